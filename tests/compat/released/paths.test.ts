// A node of today names endpoints with a path in its record, its Hello and its cache. A release knows none of them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, it } from "vitest";
import { scratchFolder } from "../../support/scratch.ts";
import { newPath, unixUnderlay } from "../../support/unix-underlay.ts";
import { load } from "./build.ts";
import { eventually, OVERLAYS, Spovnet, TCP } from "./spovnet.ts";

const underlays = { unix: unixUnderlay };
const onTcp = ({ node }) => node.getEndpoints().filter(({ category }) => category === "TCPIP");

/** Sends a message each way, and gives the properties of the link that `from` opened. */
async function talk(spovnet, from, to) {
  const service = spovnet.newService();
  const heard = [];
  from.node.bind({ onMessage: (message) => heard.push(message.text()) }, service);
  to.node.bind({ onMessage: (message, _remote, link) => to.node.sendMessage(`${message.text()} back`, link) }, service);
  const link = from.node.establishLink(to.id, service);
  from.node.sendMessage("hello", link);
  await eventually(() => expect(heard).toEqual(["hello back"]));
  return from.node.getLinkProperties(link);
}

describe.each(inject("pairings"))("a node of $version", (pairing) => {
  const [released, today] = [load(pairing.released), load(pairing.today)];
  const startHub = (spovnet, path) =>
    spovnet.join(today, "hub", { listen_on: [`unix:${path}`, TCP], advertise: [`unix:${newPath()}`] }, underlays);

  it.each(OVERLAYS)("on %s talks over TCP and relays to nodes that listen on paths", async (overlay) => {
    await using spovnet = new Spovnet(overlay);
    const path = newPath();
    const hub = await startHub(spovnet, path);
    const config = { listen_on: [`unix:${newPath()}`], bootstrap: { direct: [`unix:${path}`] } };
    const local = await spovnet.join(today, "local", config, underlays);
    // It listens nowhere, or the node on a path would dial it.
    const old = await spovnet.join(released, "old", { listen_on: [], bootstrap: { direct: onTcp(hub) } });
    expect(await talk(spovnet, old, hub)).toMatchObject({ underlay: "tcp", direct: true });
    expect(await talk(spovnet, old, local)).toMatchObject({ underlay: "tcp", relays: [hub.id] });
    expect(await talk(spovnet, local, old)).toMatchObject({ direct: false, relays: [hub.id] });
    expect(spovnet.problems).toEqual([]);
  });

  it("joins by a cache file that also has paths", async () => {
    await using spovnet = new Spovnet("onehop");
    const hub = await startHub(spovnet, newPath());
    const bootstrap = { cache_file: join(scratchFolder(), "members") };
    const writer = await spovnet.join(today, "writer", {
      listen_on: [],
      bootstrap: { ...bootstrap, direct: onTcp(hub) },
    });
    await eventually(() => expect(writer.node.getNeighborNodes()).toEqual([hub.id]));
    await writer.node.leave();
    const [{ endpoints }] = JSON.parse(readFileSync(bootstrap.cache_file, "utf8")).members;
    expect(endpoints.map(({ category }) => category)).toEqual(["unix", "TCPIP", "unix"]);
    const old = await spovnet.join(released, "old", { listen_on: [], bootstrap });
    expect(await talk(spovnet, old, hub)).toMatchObject({ underlay: "tcp", direct: true });
    expect(spovnet.problems).toEqual([]);
  });
});
