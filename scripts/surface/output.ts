import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runCommand } from "@ariba/cli";

type Result = Record<string, unknown>;

/** The routes that docs/reference/command.md names. The others serve the page, and may change with it. */
const ROUTES = ["/", "/healthz", "/metrics"];

/** Runs commands with `--json`, and notes the keys of each kind of line that they print. */
class Shell {
  readonly shapes = new Set<string>();
  readonly #stopping = new AbortController();
  readonly #running: Promise<number>[] = [];

  /** Gives the first result. The command may run on. */
  start(command: string, ...args: string[]): Promise<Result> {
    return new Promise((resolve, reject) => {
      let errors = "";
      const stdout = (line: string): void => {
        const result = JSON.parse(line);
        const kind = result.event ? `, on "${result.event}"` : "";
        this.shapes.add(`ariba ${command} --json${kind}: ${shapeOf(result)}`);
        resolve(result);
      };
      const console = { stdout, stderr: (text: string) => (errors += text), signal: this.#stopping.signal };
      const ended = runCommand([...command.split(" "), "--json", ...args], console);
      this.#running.push(ended);
      ended.then(() => reject(new Error(`ariba ${command} printed no result: ${errors}`)), reject);
    });
  }

  async run(command: string, ...args: string[]): Promise<Result> {
    const result = await this.start(command, ...args);
    await this.#running.at(-1);
    return result;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#running);
  }
}

const shapeOf = (value: object): string =>
  Array.isArray(value) ? `[${shapeOf(value[0])}]` : `{ ${Object.keys(value).sort().join(", ")} }`;

/** What programs read: the keys in `--json`, the status routes and the metrics. It runs a spovnet on loopback. */
export async function reportOutput(): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), "ariba-surface-"));
  const shell = new Shell();
  // With certificates, since one metric is about them.
  const nodeNamed = async (name: string, config: object): Promise<string[]> => {
    const { authority, cert, key } = await shell.run("cert issue", name, "--dir", folder);
    const ariba = { spovnet_name: "surface", certificates: { authority, cert, key }, ...config };
    writeFileSync(`${cert}.json`, JSON.stringify({ ariba }));
    return ["--config", `${cert}.json`];
  };
  try {
    await shell.run("secret");
    await shell.run("secret", join(folder, "secret"));
    await shell.run("cert init", "--dir", folder);
    const hubFlags = await nodeNamed("hub", { listen_on: ["127.0.0.1:0"] });
    const hub = await shell.start("run", "--status", "127.0.0.1:0", ...hubFlags);
    const guest = (name: string) => nodeNamed(name, { listen_on: [], bootstrap: { direct: hub.endpoints } });
    await shell.run("peers", ...(await guest("peers")));
    await shell.run("ping", "hub", "--count", "1", ...(await guest("ping")));
    await shell.run("send", "hub", "devnull", ...(await guest("send")));
    await shell.start("expose", "80", new URL(String(hub.status)).host, ...(await guest("expose")));
    await shell.start("forward", "0", "expose", "80", ...(await guest("forward")));
    const status = await reportStatus(String(hub.status));
    return [...[...shell.shapes].sort(), "", ...status];
  } finally {
    await shell.stop();
    rmSync(folder, { recursive: true });
  }
}

async function reportStatus(url: string): Promise<string[]> {
  const lines: string[] = [];
  for (const route of ROUTES) {
    const response = await fetch(new URL(route, url));
    await response.text();
    lines.push(`GET ${route}: ${response.status} ${response.headers.get("content-type")}`);
  }
  const scrape = async (): Promise<string> => (await fetch(new URL("/metrics", url))).text();
  let text = await scrape();
  // A round-trip time takes a moment to be measured, and labels show only in samples.
  for (let tries = 0; tries < 100 && /^# TYPE .*\n$/m.test(text); tries++) text = await sleep(50).then(scrape);
  const metrics = [...text.matchAll(/^# TYPE (\S+) (\S+)\n(.*)/gm)].map(([, name, type, sample = ""]) => {
    const labels = sample.match(/\w+(?==")/g)?.sort() ?? [];
    return `${name}{${labels.join(",")}} ${type}`;
  });
  return [...lines, "", ...metrics.sort()];
}
