// Takes two config files. Starts pingpong on the first, and on the second 3 s after the first is up. Prints as JSON
// what the first had printed by then, and in the end. Only for namespaces.
import { setTimeout as sleep } from "node:timers/promises";
import { startPingPong } from "./pingpong.ts";

const [earlyConfig = "", lateConfig = ""] = process.argv.slice(2);

const early = startPingPong(earlyConfig);
await early.line(/^listening on/);
// The delay is the scenario, not a wait for something to happen.
await sleep(3000);
const alone = [...early.lines];
const late = startPingPong(lateConfig);
await Promise.all([early.line(/^pong from/), late.line(/^pong from/)]);
const statuses = [await early.pressEnter(), await late.pressEnter()];
console.log(JSON.stringify({ alone, early: early.lines, late: late.lines, statuses }));
