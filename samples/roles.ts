import { AribaError, loadConfig, Node } from "ariba";
import { Ports } from "ariba/ports";
import { safe } from "./terminal.ts";

/** One part of a sample. It runs until the process is told to stop, or until it calls `stop`. */
export type Role = (ports: Ports, show: (line: string) => void, stop: () => void) => unknown;

/** Runs `SAMPLE ROLE CONFIG_FILE`: joins the spovnet, plays the role, and leaves on SIGINT or SIGTERM. */
export async function runRole(sample: string, roles: Record<string, Role>): Promise<void> {
  const [name = "", file, ...extra] = process.argv.slice(2);
  const role = new Map(Object.entries(roles)).get(name);
  if (!role || file === undefined || extra.length > 0) {
    console.error(`Usage: pnpm ${sample} ${Object.keys(roles).join("|")} CONFIG_FILE`);
    process.exit(2);
  }
  const show = (line: string): void => console.log(safe(line));
  const node = new Node();
  const ports = new Ports(node);
  const stop = (): void => {
    void Promise.all([ports.close(), node.leave()]).then(() => process.stdin.destroy());
  };
  try {
    await node.connect((await loadConfig(file)).ariba);
    for (const { addr, port } of node.getEndpoints()) show(`listening on ${addr} port ${port}`);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, stop);
    await role(ports, show, stop);
  } catch (error) {
    if (!(error instanceof AribaError)) throw error;
    console.error(safe(`${error.code}: ${error.message}`));
    process.exit(1);
  }
}
