// A supervisor that spawns a pool of workers on other nodes, and replaces each one that dies.
import { runRole } from "../roles.ts";
import { host } from "./host.ts";
import { supervise } from "./supervisor.ts";

await runRole("worker-pool", { host, supervisor: supervise });
