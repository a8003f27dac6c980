import { setTimeout as sleep } from "node:timers/promises";
import type { PortID, Ports } from "ariba/ports";
import { HOSTS, WORKER, type Worker } from "./protocol.ts";

/** Makes a job slow enough to watch, and to kill a host in the middle of. */
const JOB_MS = 200;

function isPrime(number: number): boolean {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return number >= 2;
}

/** Lets supervisors spawn workers on this node. */
export async function host(ports: Ports, show: (line: string) => void): Promise<void> {
  ports.define(WORKER, (supervisor: PortID) => {
    // The worker dies with its supervisor, so none is left behind.
    ports.monitor(supervisor);
    ports.attach(ports.self, () => show("a worker has ended"));
    ports.receive<Worker>(ports.self, {
      count: async (from, to, reply) => {
        await sleep(JOB_MS);
        ports.send(reply, Array.from({ length: to - from }, (_, index) => from + index).filter(isPrime).length);
      },
    });
    show("a worker has started");
  });
  await ports.group(HOSTS).join(ports.port());
  show("offering to run workers");
}
