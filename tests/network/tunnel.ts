import { createInterface } from "node:readline";
import { expect } from "vitest";
import { Lab } from "./lab/index.ts";

async function firstLine(program, pattern) {
  const printed = new Promise((resolve) =>
    createInterface(program.stdout).on("line", (line) => pattern.test(line) && resolve(line)),
  );
  const line = await Promise.race([printed, program.ended.then(() => undefined)]);
  if (line === undefined) throw new Error(`It ended before it printed ${pattern}:\n${program.log.join("\n")}`);
  return line;
}

async function bytesThrough(host) {
  return Number(/eth0: *(\d+)/.exec(await host.run(["cat", "/proc/net/dev"]))[1]);
}

/** Two downloads from behind one NAT to behind another, with the `ariba` command at `bin`. The second loses its direct path. */
export async function downloadThroughNats(bin: string): Promise<void> {
  await using lab = await Lab.create();
  const internet = await lab.network("198.51.100.0/24");
  const hub = await lab.host(internet);
  const [web, client] = [
    await lab.host(await lab.nat(internet, "port-keeping")),
    await lab.host(await lab.nat(internet, "port-keeping")),
  ];
  const ariba = (line) => [bin, ...line.split(" "), "--spovnet", "lab"];
  const hint = `--bootstrap ${hub.endpoint(5000)}`;
  const checksum = await firstLine(await web.launch(new URL("download.fixture.ts", import.meta.url), []), /./);
  await firstLine(hub.spawn(ariba("run --name hub --listen [::]:5000 --listen udp://[::]:5000")), /^running/);
  await firstLine(web.spawn(ariba(`expose 80 127.0.0.1:8000 --name web ${hint}`)), /^exposing/);
  await firstLine(client.spawn(ariba(`forward 8080 web 80 ${hint}`)), /^forwarding/);
  const curl = "curl --silent --show-error --noproxy '*' http://127.0.0.1:8080/";
  expect(await client.run(["bash", "-o", "pipefail", "-c", `${curl} | sha256sum`])).toContain(checksum);

  // The reader stops after 20 MB, until it is told to go on.
  const halting = `${curl} | { head -c 20000000; echo halfway >&2; read <&4; cat; } | sha256sum`;
  const download = client.spawn(["bash", "-o", "pipefail", "-c", `exec 4<&0; ${halting}`]);
  await lab.waitFor("the first part", async () => download.log.includes("halfway"), 60_000);
  const relayedBefore = await bytesThrough(hub);
  await lab.block(web, client);
  download.stdin.write("\n");
  expect(await firstLine(download, /./)).toContain(checksum);
  expect(await download.ended).toBe(0);
  // The hub carried only a part of the 120 MB before the cut, so the path was direct by then.
  expect(relayedBefore).toBeLessThan(100e6);
  expect((await bytesThrough(hub)) - relayedBefore).toBeGreaterThan(50e6);

  const pings = await client.run(ariba(`ping web --count 5 ${hint}`));
  expect(pings).toMatch(/^reply from web: [\d.]+ ms, relayed through hub$/m);
  expect(pings).toMatch(/^ {2}not direct: /m);
}
