// DNS queries that, unlike the system's lookup, occupy no thread and can be cancelled.
import dns from "node:dns";
import { canonicalAddress, onAbort } from "@ariba/core";
import { codeOf, reasonOf } from "../underlay/socket-errors.ts";

const PATIENCE = { timeout: 2000, tries: 2 };
const NO_SUCH_RECORD: readonly string[] = [dns.NOTFOUND, dns.NODATA];
const NO_ANSWER: readonly string[] = [dns.TIMEOUT, dns.CONNREFUSED];

/** Whether the servers that the application has set with `dns.setServers` are asked before the system's. */
type Servers = "application" | "system";

/** The A and AAAA records of a name, exactly as it is written. Fails only if neither query finds any. */
export async function resolveAddresses(
  name: string,
  signal: AbortSignal,
  servers: Servers = "application",
): Promise<string[]> {
  const answers = await Promise.allSettled([
    queryDns(signal, servers, (resolver) => resolver.resolve4(name)),
    queryDns(signal, servers, (resolver) => resolver.resolve6(name)),
  ]);
  const addresses = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
  const failure = answers.find((answer) => answer.status === "rejected");
  if (failure && addresses.length === 0) throw failure.reason;
  return addresses.map(canonicalAddress);
}

/** Gives `[]` if there is no such record. Each query has a resolver of its own, since cancelling ends all of one. */
export async function queryDns<T>(
  signal: AbortSignal,
  servers: Servers,
  query: (resolver: dns.promises.Resolver) => Promise<T[]>,
): Promise<T[]> {
  signal.throwIfAborted();
  const resolver = new dns.promises.Resolver(PATIENCE);
  const abort = onAbort(signal, () => resolver.cancel());
  try {
    // The process has other servers than the system if the application chose them, or if the system's have changed.
    const [chosen, present] = [dns.promises.getServers(), resolver.getServers()];
    if (servers === "application" && chosen.join() !== present.join()) {
      resolver.setServers([...new Set([...chosen, ...present])]);
    }
    return await query(resolver);
  } catch (error) {
    if (NO_SUCH_RECORD.includes(codeOf(error))) return [];
    throw new Error(NO_ANSWER.includes(codeOf(error)) ? "no name server answered" : reasonOf(error), { cause: error });
  } finally {
    abort.cancel();
  }
}
