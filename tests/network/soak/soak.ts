// `pnpm soak [MINUTES] [OVERLAY]`: 20 real processes in the lab, under kills, freezes and cuts.
import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Journal } from "../../support/traffic/journal.ts";
import { now } from "../lab/calls.ts";
import { Lab } from "../lab/index.ts";
import { within } from "../lab/watch.ts";
import { probeInCalm } from "./calm.ts";
import { judgeGrowth, judgeSoak, MAX_OWN_GROWTH } from "./judge.ts";
import { Member } from "./member.ts";

const KINDS = ["public", "public", "private", "port-keeping", "port-randomising"];
const NAMES = Array.from({ length: 20 }, (_, index) => `n${index}`);
/** The first so many are never killed, so that a leak has the whole time to show in them. */
const SURVIVORS = 10;
const T = 10_000;
const [TROUBLE_EVERY_MS, SAMPLE_EVERY_MS, ENDING_LIMIT_MS] = [6000, 15_000, 180_000];

const [minutes, overlay = "onehop"] = [Number(process.argv[2] ?? 30), process.argv[3]];
if (!(minutes >= 1)) {
  console.error("Usage: pnpm soak [MINUTES] [OVERLAY]");
  process.exit(2);
}

const pick = (items) => items[randomInt(items.length)];
const journal = new Journal(T);
const troubles = { kills: 0, freezes: 0, cuts: 0, "blocked pairs": 0 };
await using lab = await Lab.create();

async function populate() {
  const internet = await lab.network("198.51.100.0/24");
  const members = [];
  for (const [index, node_name] of NAMES.entries()) {
    const kind = KINDS[index % KINDS.length];
    const host = await lab.host(kind.startsWith("port") ? await lab.nat(internet, kind) : internet);
    const listen_on = kind === "private" ? [] : ["0.0.0.0:5000", "udp://0.0.0.0:5000"];
    const bootstrap = { direct: members.slice(0, 2).map((hint) => hint.host.endpoint(5000)) };
    const config = { spovnet_name: "soak", secret: "the secret of the soak", node_name, overlay, listen_on, bootstrap };
    members.push(new Member(host, { ...config, failure_timeout_ms: T }, NAMES, journal));
    // The last one comes too late for the first broadcasts.
    if (members.length === NAMES.length) await sleep(T / 2);
    await members.at(-1).start();
  }
  return members;
}

/** Each lasts for up to 3 T, so links outlive some and fail in others. */
async function makeTrouble(members) {
  const victim = pick(members.filter(({ isInTrouble }) => !isInTrouble));
  const kind = pick(Object.keys(troubles).slice(members.indexOf(victim) < SURVIVORS ? 1 : 0));
  const ms = randomInt(3 * T);
  troubles[kind]++;
  victim.isInTrouble = true;
  if (kind === "kills") {
    await victim.kill();
    await sleep(ms / 3);
    await victim.start();
  } else if (kind === "freezes") {
    await victim.freeze(ms);
  } else if (kind === "cuts") {
    await (await lab.outage(victim.host, ms + 1)).over;
  } else {
    const block = await lab.block(victim.host, pick(members.filter((other) => other !== victim)).host);
    await sleep(ms);
    await block.lift();
  }
  victim.isInTrouble = false;
}

async function every(ms, endsAt, act) {
  const acts = [];
  for (await sleep(ms); lab.now() < endsAt; await sleep(ms)) acts.push(act());
  return Promise.all(acts);
}

function weigh(members) {
  for (const member of members) member.report();
  return Promise.all(members.slice(0, SURVIVORS).map((member) => member.weigh()));
}

async function end(members) {
  await probeInCalm(members, journal, { neighbors: overlay === "onehop" ? members.length - 1 : 1, sleep });
  await Promise.all(members.map((member) => member.leave()));
  return true;
}

const members = await populate();
console.error(`${members.length} members have joined.`);
journal.troubleBeganAt = now() + TROUBLE_EVERY_MS;
const endsAt = lab.now() + 60_000 * minutes;
const [samples] = await Promise.all([
  every(SAMPLE_EVERY_MS, endsAt, () => weigh(members)),
  every(TROUBLE_EVERY_MS, endsAt, () => makeTrouble(members)),
]);
const hasEnded = await within(ENDING_LIMIT_MS, end(members));
for (const member of members) member.report();
const verdicts = judgeSoak(journal);
const histories = NAMES.slice(0, SURVIVORS).map((_, index) => samples.map((weights) => weights[index]));
const growth = judgeGrowth(histories);
const survivors = histories.map((own, index) => ({ name: NAMES[index], ...judgeGrowth([own], MAX_OWN_GROWTH) }));
const faults = [
  ...verdicts.flatMap((verdict) => verdict.faults),
  ...growth.faults,
  ...survivors.flatMap(({ name, faults }) => faults.map((fault) => `${name}: ${fault}`)),
  ...(hasEnded ? [] : ["the members did not all heal and leave"]),
];

console.log(
  Object.entries(troubles)
    .map(([kind, count]) => `${count} ${kind}`)
    .join(", "),
);
for (const { kind, counts } of verdicts.filter(({ counts }) => counts.tried > 0)) {
  const messages = counts.arrived > 0 ? ` ${counts.arrived} messages arrived, and ${counts.lost} did not.` : "";
  console.log(`${kind}: ${counts.worked} of ${counts.tried} worked.${messages}`);
}
console.log();
console.log(
  "| Mean of a survivor | In each quarter | Last to second | Highest of any one |\n| --- | --- | --- | --- |",
);
for (const [index, row] of growth.rows.entries()) {
  const means = row.quarters.map((mean) => mean.toFixed(1)).join(", ");
  const highest = Math.max(...survivors.map(({ rows }) => rows[index].growth));
  console.log(`| ${row.measure} | ${means} | ${row.growth.toFixed(2)} | ${highest.toFixed(2)} |`);
}
console.log(`\n${faults.length} faults\n${faults.slice(0, 50).join("\n")}`);
process.exitCode = faults.length === 0 ? 0 : 1;
