// Makes a lab with processes that would run for long, prints their namespaces, and waits to be killed.
import { once } from "node:events";
import { Lab } from "./index.ts";

const lab = await Lab.create();
const host = await lab.host(await lab.nat(await lab.network("198.51.100.0/24"), "port-keeping"));
const program = host.spawn(["sh", "-c", "setsid sleep 300 & readlink /proc/self/ns/user; exec sleep 300"]);
process.stdout.write(`${await once(program.stdout, "data")}`);
