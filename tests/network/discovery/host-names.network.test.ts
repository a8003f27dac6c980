import { describe, expect, it } from "vitest";
import { Lab } from "../lab/index.ts";
import { replaceInEtc, startNetwork, WITH_OTHER_SOURCE } from "./name-service.ts";

const RESOLVER = new URL("resolver.fixture.ts", import.meta.url);

async function expectBothToFind(resolver, wanted) {
  for (const [name, addresses] of Object.entries(wanted)) {
    const found = [await resolver.call("byNode", name), await resolver.call("bySystem", name)];
    expect(found, name).toEqual([addresses, addresses]);
  }
}

describe("a host name means what it means to the system", () => {
  it("by the hosts file, search domains and ndots, with no child process", async () => {
    await using lab = await Lab.create();
    const search = "search farm.svc.test svc.test";
    const sources = "files mdns4_minimal [NOTFOUND=return] dns";
    const { server, client } = await startNetwork(lab, "files dns", `${search}\noptions ndots:5`);
    const resolver = await client.drive(RESOLVER);
    // The system's lookup does not follow this either.
    await resolver.call("setServers", ["127.0.0.1"]);
    await expectBothToFind(resolver, {
      localhost: ["127.0.0.1", "::1"],
      bARN: ["192.0.2.50"],
      "both.test": ["192.0.2.50"],
      hub: ["192.0.2.60"],
      shed: ["192.0.2.64"],
      "hub.other": ["192.0.2.61"],
      "hub.other.": ["192.0.2.62"],
      "far.test": ["2001:db8::65"],
    });
    await replaceInEtc(client, { "resolv.conf": `nameserver ${server.address}\n${search}` });
    await expectBothToFind(resolver, { hub: ["192.0.2.60"], "hub.other": ["192.0.2.62"] });
    await replaceInEtc(client, { "nsswitch.conf": "hosts: dns files" });
    await expectBothToFind(resolver, { "both.test": ["192.0.2.63"], barn: ["192.0.2.50"] });
    await replaceInEtc(client, { "nsswitch.conf": `hosts: ${sources}` });
    expect(await resolver.call("byNode", "hub")).toEqual(["192.0.2.60"]);
    expect(await resolver.call("countChildren")).toBe(0);
  });

  it("by its other sources and rules, with one child process, or without if none can start", async () => {
    await using lab = await Lab.create();
    const { client } = await startNetwork(lab, WITH_OTHER_SOURCE, "search farm.svc.test");
    const [plain, embedded, upgraded] = await Promise.all(
      [1, 2, 3].map(() => client.drive(RESOLVER, { LOCALDOMAIN: "other.svc.test" })),
    );
    await embedded.call("setExecPath", "/bin/cat");
    await upgraded.call("setExecPath", "/run/removed/node");
    for (const resolver of [plain, embedded, upgraded]) {
      await expectBothToFind(resolver, { hub: ["192.0.2.61"], "0x7f.1": ["127.0.0.1"] });
      expect(await resolver.call("byNode", "absent.test")).toBe("no such host name");
      expect(await resolver.call("countChildren")).toBe(resolver === plain ? 1 : 0);
    }
  });
});

it("the child process ends with a parent that is killed, also in the middle of a lookup", async () => {
  await using lab = await Lab.create();
  const { client, nameServer } = await startNetwork(lab, WITH_OTHER_SOURCE, "options timeout:30 attempts:5");
  const resolver = await client.drive(RESOLVER);
  resolver.call("byNode", "slow.test").catch(() => {});
  await lab.waitFor("it to be asked for", () => nameServer.notices.includes("slow.test"));
  const udpSockets = () => client.run(["ss", "-Huan"]);
  expect(await udpSockets()).toContain(":53");
  await resolver.program.kill();
  await expect.poll(udpSockets, { timeout: 10_000 }).toBe("");
});
