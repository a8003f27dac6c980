// A DNS server that knows the records which it is given, and keeps silent about names that start with "slow".
import createMdns from "multicast-dns";
import { notify, serve } from "../lab/calls.ts";

const NO_SUCH_NAME = 3;

serve({
  listen(address: string, records: createMdns.FullPacket["answers"]) {
    const server = createMdns({ multicast: false, port: 53, bind: address });
    server.on("query", ({ id, questions }, asker) => {
      const [{ name, type }] = questions as [(typeof questions)[number]];
      notify(name);
      if (name.startsWith("slow")) return;
      const named = records.filter((record) => record.name === name);
      const answers = named.filter((record) => record.type === type);
      server.respond({ id, questions, answers, flags: named.length > 0 ? 0 : NO_SUCH_NAME }, asker);
    });
    return new Promise<void>((resolve) => server.on("ready", resolve));
  },
});
