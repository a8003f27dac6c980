// Shows that the checks can fail, and for faults that today's nodes alone would never show.
import { rejects } from "node:assert/strict";
import { describe, expect, inject, it } from "vitest";
import { plant, renumber, replace } from "./breaks.ts";
import { load } from "./build.ts";
import { runChain, runChecks } from "./checks.ts";

const pairing = inject("pairings").at(-1);
const layout = { overlay: "onehop", hub: "released", access: "certificates", credentials: pairing.credentials };
const check = (name?) => (versions) => runChecks(versions, layout, name);
const chain = (versions) => runChain(versions, layout.overlay);

/** What is broken, how, what has to notice, and what it says. That is never just that it ran out of patience. */
const BREAKS = [
  // The nodes seek another way for the whole failure timeout, so these two go first.
  [
    "the relay's Extend.route is renumbered",
    renumber("Extend", "route"),
    check("reliable links"),
    /route of the circuit/,
  ],
  ["the relay's Query.target is renumbered", renumber("Query", "target"), chain, /Cannot reach/],
  ["NodeRecord.certificate is renumbered", renumber("NodeRecord", "certificate"), check(), /^joining: .*certificate/],
  ["Open.tag is renumbered", renumber("Open", "tag"), check("unreliable links"), /wrong kind of link/],
  [
    "datagrams have other keys",
    replace("EXPORTER-ariba-datagrams", "EXPORTER-ariba-packets"),
    check("unreliable links"),
    /-udp: No message of 100 bytes/,
  ],
  ["the DHT's KeyEntry.value is renumbered", renumber("KeyEntry", "value"), check("the DHT"), /reads .* in place of/],
  [
    "keys are hashed in another way",
    replace('hashes, "data"', 'hashes, "datum"'),
    check("owners of keys"),
    /other owners/,
  ],
  ["a broadcast's Part.payload is renumbered", renumber("Part", "payload"), check("broadcasts"), /got other messages/],
  [
    "two ops of ports are swapped",
    replace(/spawn: 2,\s+watch: 3,/g, "spawn: 3, watch: 2,"),
    check("ports"),
    /malformed port message/,
  ],
];

// Loading blocks the process, so it is over before any node runs.
const released = load(pairing.released);
const builds = BREAKS.map(([name, edit, ...rest]) => [name, load(plant(pairing.today, edit)), ...rest]);
const withAll = load(plant(pairing.today, ...BREAKS.map(([, edit]) => edit)));

describe.concurrent("with a break in today's wire format", () => {
  it.each(builds)(`nodes of ${pairing.version} show that %s`, async (_, today, run, complaint) => {
    await rejects(run({ released, today }), { message: complaint });
  });

  it("nodes that all have every one of the breaks pass all checks", async () => {
    await Promise.all([check(), chain].map((run) => run({ released: withAll, today: withAll })));
  });
});

it("a break that changes nothing is an error", () => {
  expect(() => plant(pairing.today, renumber("Open", "noSuchField"))).toThrow("no longer in the build");
});
