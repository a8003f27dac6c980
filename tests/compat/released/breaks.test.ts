// Shows that the checks can fail, and for a fault that today's nodes alone would never show.
import { describe, expect, inject, it } from "vitest";
import { plant, renumber, replace } from "./breaks.ts";
import { load } from "./build.ts";
import { runChecks } from "./checks.ts";

/** What is broken, how, the check that has to notice, and what it says. None is noticed merely by running out of time. */
const BREAKS = [
  ["Hello.proof is renumbered", renumber("Hello", "proof"), "reliable links", /^joining: .*secret/],
  ["Open.tag is renumbered", renumber("Open", "tag"), "unreliable links", /wrong kind of link/],
  [
    "datagrams have other keys",
    replace("EXPORTER-ariba-datagrams", "EXPORTER-ariba-packets"),
    "unreliable links",
    /-udp: No message of 100 bytes/,
  ],
  ["the relay's Extend.route is renumbered", renumber("Extend", "route"), "reliable links", /the route of the circuit/],
  ["the DHT's KeyEntry.value is renumbered", renumber("KeyEntry", "value"), "the DHT", /reads .* in place of/],
  ["keys are hashed in another way", replace('hash("data"', 'hash("datum"'), "owners of keys", /other owners/],
  ["a broadcast's Part.payload is renumbered", renumber("Part", "payload"), "broadcasts", /got other messages/],
  [
    "two ops of ports are swapped",
    replace(/spawn: 2,\s+watch: 3,/g, "spawn: 3, watch: 2,"),
    "ports",
    /malformed port message/,
  ],
];

const pairing = inject("pairings").at(-1);

describe.concurrent(`with nodes of ${pairing.version}, the checks notice`, () => {
  const layout = { overlay: "onehop", hub: "released", access: "a secret", credentials: pairing.credentials };

  // Loading blocks the process, so it is over before any node runs.
  const released = load(pairing.released);
  const builds = BREAKS.map(([name, edit, ...rest]) => [name, load(plant(pairing.today, edit)), ...rest]);

  it.each(builds)("that %s", async (_, broken, check, complaint) => {
    await runChecks({ released: broken, today: broken }, layout, check);
    await expect(runChecks({ released, today: broken }, layout, check)).rejects.toThrow(complaint);
  });
});

it("a break that changes nothing is an error", () => {
  expect(() => plant(pairing.today, renumber("Open", "noSuchField"))).toThrow("no longer in the build");
});
