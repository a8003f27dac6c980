// Looks up host names both as a node does and as the system does.
import { setServers } from "node:dns";
import { lookup } from "node:dns/promises";
import { readdirSync, readFileSync } from "node:fs";
import { systemNetwork } from "@ariba/transport/system";
import { serve } from "../lab/calls.ts";

/** /proc is the machine's, so ids differ from those that this process knows. */
function countChildren(): number {
  const [own] = readFileSync("/proc/self/stat", "utf8").split(" ");
  const isChild = (id: string): boolean => {
    try {
      return readFileSync(`/proc/${id}/status`, "utf8").includes(`\nPPid:\t${own}\n`);
    } catch {
      return false;
    }
  };
  return readdirSync("/proc").filter(isChild).length;
}

serve({
  byNode: (name: string) =>
    systemNetwork.lookup(name).then(
      (found) => found.sort(),
      (error: Error) => error.message,
    ),
  bySystem: async (name: string) => (await lookup(name, { all: true })).map(({ address }) => address).sort(),
  countChildren,
  setServers,
  setExecPath(path: string) {
    process.execPath = path;
  },
});
