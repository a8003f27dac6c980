// The test's side of probe.fixture.ts.
import { expect } from "vitest";

const PROBE = new URL("./probe.fixture.ts", import.meta.url);
/** How long a dial that is expected to vanish is given. */
const SILENCE_MS = 400;

export async function probeOn(lab, networks, options) {
  const host = await lab.host(networks, options);
  const remote = await host.drive(PROBE);
  return {
    host,
    call: (...args) => remote.call(...args),
    send: (...args) => remote.call("send", ...args),
    texts: () => remote.notices.map(({ text }) => text),
    hear: (wanted) => lab.waitFor(`the packet "${wanted}"`, () => remote.notices.find(({ text }) => text === wanted)),
    expectAnswer: async (to) => expect(await remote.call("dial", to, 20_000)).toBe("ok"),
    expectSilence: async (to) => expect(await remote.call("dial", to, SILENCE_MS)).toBe("silence"),
  };
}

export async function twoProbes(lab, prefix = "198.51.100.0/24") {
  const network = await lab.network(prefix);
  return [await probeOn(lab, network), await probeOn(lab, network), network];
}
