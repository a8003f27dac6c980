import { Program } from "../../scripts/program.ts";

const MAIN = new URL("../../samples/pingpong/main.ts", import.meta.url);
/** Below the limit at which the test kills this process, which would leave the nodes running. */
const LIMIT_MS = 50_000;

/** Starts a pingpong node that does not outlive this process. If it hangs it is killed, which fails whatever waits. */
export function startPingPong(configFile: string): Program {
  const program = new Program(MAIN, [configFile]);
  process.on("exit", () => program.kill());
  setTimeout(() => program.kill(), LIMIT_MS).unref();
  return program;
}
