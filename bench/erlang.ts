import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../peers/counter.erl", import.meta.url));
const LIMIT_MS = 60_000;
const COMMON = "-noshell -setcookie bench -start_epmd false -erl_epmd_port 4370";
/** Lets the kernel gather small messages. */
const PLAIN = "-kernel dist_nodelay false";
const TLS = "-proto_dist inet_tls -ssl_dist_opt server_certfile cert.pem server_keyfile key.pem";

export const hasErlang = (): boolean => spawnSync("erl", ["+V"]).status === 0;

/** Messages a second from a process on one Erlang node to a process on another. */
export async function measureErlang(isEncrypted: boolean): Promise<number> {
  const cwd = mkdtempSync(join(tmpdir(), "ariba-bench-"));
  const nodes: ChildProcess[] = [];
  const lastLineOf = (name: string, args: string, isLast: (line: string) => boolean): Promise<string> => {
    const line = `-name ${name}@127.0.0.1 ${COMMON} ${isEncrypted ? TLS : PLAIN} ${args}`;
    const node = spawn("erl", line.split(" "), { cwd, timeout: LIMIT_MS, stdio: ["ignore", "pipe", "inherit"] });
    nodes.push(node);
    return new Promise((resolve, reject) => {
      node.stdout.on("data", (chunk) => `${chunk}`.split("\n").filter(isLast).map(resolve));
      node.once("close", () => reject(new Error(`Erlang's ${name} stopped before it had a result.`)));
    });
  };
  try {
    execFileSync("erlc", [SOURCE], { cwd });
    const request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=bench";
    if (isEncrypted) execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
    await lastLineOf("receiver", "-s counter serve", (line) => line === "ready");
    return Number(await lastLineOf("sender", "-dist_listen false -s counter measure", (line) => Number(line) > 0));
  } finally {
    await Promise.all(nodes.filter((node) => node.kill("SIGKILL")).map((node) => once(node, "exit")));
    rmSync(cwd, { recursive: true });
  }
}
