import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { overlayCompliance } from "./overlay.ts";

describe.each([...BUILT_IN_OVERLAYS])("%s", (_, create) => {
  for (const { name, run } of overlayCompliance(create)) it(name, run);
});

/** OneHop, with some of its methods, or of its host's, replaced. */
const broken =
  ({ host: hostFaults = () => ({}), overlay: faults = () => ({}) }) =>
  (host) => {
    const sound = BUILT_IN_OVERLAYS.get("onehop")({ ...host, ...hostFaults(host) });
    const replaced = faults(sound, host);
    return new Proxy(sound, { get: (_, method) => replaced[method] ?? sound[method]?.bind(sound) });
  };

const answering = (change) =>
  broken({
    overlay: (sound) => {
      const seen = new Map();
      return {
        findClosest: async (key, count) => change(await sound.findClosest(key, count), { key, count, sound, seen }),
      };
    },
  });

/** It goes on naming the first record that it found for an id. */
const stale = answering((found, { key, seen }) => {
  if (found[0].node === key && !seen.has(key)) seen.set(key, found[0]);
  return seen.has(key) ? [seen.get(key), ...found.slice(1)] : found;
});

const FAULTS = [
  ["names its own node", "must name n0 once", answering((found, { count }) => Array(count).fill(found[0]))],
  ["takes in nodes", "does not find", broken({ overlay: () => ({ join: async () => {} }) })],
  ["finds each member", "an old record", broken({ overlay: () => ({ onRecordChanged() {} }) })],
  ["gives as many", "different members", answering((found) => found.slice(0, 3))],
  ["reports neighbours", "no neighbour", broken({ host: () => ({ neighborUp() {} }) })],
  [
    "hands the keys",
    "keep their order",
    answering((found, { sound }) =>
      sound
        .findClosest(found[0].node, 99)
        .then((all) => (all.length % 2 ? [found[0], ...found.slice(1).reverse()] : found)),
    ),
  ],
  ["drops a member", "neighbour that is gone", broken({ host: () => ({ neighborDown() {} }) })],
  ["takes a restarted", "an old record", stale],
  [
    "leaves one of two",
    "both are members",
    broken({
      overlay: (sound, host) => ({
        join: async (contact) => (host.clock.now() > 20_000 ? undefined : sound.join(contact)),
      }),
    }),
  ],
  [
    "becomes one again",
    "does not find",
    broken({ host: (host) => ({ neighborDown: (contact) => host.neighborDown(contact, false) }) }),
  ],
];

describe("the overlay suite", () => {
  it("has a fault for each of its checks below", () => {
    const names = overlayCompliance(stale).map(({ name }) => name);
    expect(names).toEqual(FAULTS.map(([start]) => expect.stringMatching(`^${start}`)));
  });

  it.each(FAULTS)('fails an overlay in "%s", and says "%s"', async (start, complaint, create) => {
    const { run } = overlayCompliance(create, { size: start.includes("two") ? 24 : 6 }).find(({ name }) =>
      name.startsWith(start),
    );
    const error = await run().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "PLUGIN_FAILED", message: expect.stringContaining(complaint) });
    expect(error.message).toContain("ARIBA_SEED=1");
  });

  it("fails an overlay whose timer throws", async () => {
    const create = (host) => {
      host.clock.after(1, () => JSON.parse("{"));
      return BUILT_IN_OVERLAYS.get("onehop")(host);
    };
    await expect(overlayCompliance(create)[0].run()).rejects.toThrow("the overlay failed in a timer");
  });
});
