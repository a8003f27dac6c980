import type { Host, Lab } from "../lab/index.ts";

export const NAME_SERVER = new URL("name-server.fixture.ts", import.meta.url);
const HOSTS = "127.0.0.1 localhost\n::1 localhost\n192.0.2.50\tBarn both.test # shed\n# 192.0.2.51 barn";
const ZONE = {
  "hub.farm.svc.test": "192.0.2.60",
  "hub.other.svc.test": "192.0.2.61",
  "hub.other": "192.0.2.62",
  "both.test": "192.0.2.63",
  "shed.svc.test": "192.0.2.64",
  "far.test": "2001:db8::65",
};
/** The system passes over a source that is not installed, and a node cannot know that it would. */
export const WITH_OTHER_SOURCE = "files other dns";

/** Replaces files in /etc, for all hosts of the lab: its mounts are its own, and its hosts share them. */
export async function replaceInEtc(host: Host, files: Record<string, string>): Promise<void> {
  const script = 'file=$(mktemp -p /run); printf "%s\\n" "$1" >"$file"; mount --bind "$file" "/etc/$0"';
  await Promise.all(Object.entries(files).map(([name, text]) => host.run(["sh", "-ec", script, name, text])));
}

/** A host that runs a name server with `ZONE`, and one that looks names up in these `sources` of nsswitch.conf. */
export async function startNetwork(lab: Lab, sources: string, resolvConf = "") {
  const network = await lab.network("192.0.2.0/24");
  const [server, client] = [await lab.host(network), await lab.host(network)];
  await replaceInEtc(client, {
    hosts: HOSTS,
    "host.conf": "multi on",
    "nsswitch.conf": `hosts: ${sources}`,
    "resolv.conf": `nameserver ${server.address}\n${resolvConf}`,
  });
  const nameServer = await server.drive(NAME_SERVER);
  const records = Object.entries(ZONE).map(([name, data]) => ({ type: data.includes(":") ? "AAAA" : "A", name, data }));
  await nameServer.call("listen", server.address, records);
  return { server, client, nameServer };
}
