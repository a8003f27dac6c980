import type { PortID, Ports } from "ariba/ports";
import { HOSTS, WORKER, type Worker } from "./protocol.ts";

const WORKERS = 4;
const LIMIT = 1_000_000;
const JOB_SIZE = 20_000;
/** Keeps a worker that dies at once from being replaced in a tight loop. */
const RESPAWN_MS = 200;

/** Counts the primes below a million on a pool of workers. It replaces a worker that dies, and repeats its job. */
export function supervise(ports: Ports, show: (line: string) => void, stop: () => void): void {
  const supervisor = ports.port();
  const jobs = Array.from({ length: LIMIT / JOB_SIZE }, (_, index) => index * JOB_SIZE);
  const hostOf = new Map<PortID<Worker>, PortID>();
  const idle = new Set<PortID<Worker>>();
  let hosts: PortID[] = [];
  let jobsLeft = jobs.length;
  let primes = 0;

  const loadOf = (host: PortID): number => [...hostOf.values()].filter((other) => other === host).length;

  function fillPool(): void {
    while (hostOf.size < WORKERS && hosts.length > 0) {
      const host = hosts.reduce((best, other) => (loadOf(other) < loadOf(best) ? other : best));
      const worker = ports.spawn<Worker>(host, WORKER, supervisor);
      const monitor = ports.monitor(worker, (...reason) => {
        show(`a worker died (${reason[0]}), and will be replaced`);
        hostOf.delete(worker);
        idle.delete(worker);
        ports.after(RESPAWN_MS, fillPool);
      });
      ports.attach(supervisor, monitor);
      hostOf.set(worker, host);
      idle.add(worker);
    }
    dealJobs();
  }

  function dealJobs(): void {
    for (const worker of idle) {
      const from = jobs.shift();
      if (from === undefined) return;
      idle.delete(worker);
      void runJob(worker, from);
    }
  }

  async function runJob(worker: PortID<Worker>, from: number): Promise<void> {
    try {
      const [count] = await ports.call(worker, ["count", from, from + JOB_SIZE]);
      primes += count;
      show(`${--jobsLeft} jobs left`);
      if (hostOf.has(worker)) idle.add(worker);
    } catch {
      jobs.push(from);
    }
    if (jobsLeft > 0) return dealJobs();
    show(`${primes} primes below ${LIMIT}`);
    ports.kill(supervisor, "done");
    stop();
  }

  ports.group(HOSTS).watch((members) => {
    hosts = members;
    show(`${hosts.length} hosts`);
    fillPool();
  });
}
