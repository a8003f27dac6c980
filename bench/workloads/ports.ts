import { Node } from "ariba";
import { type PortID, Ports } from "ariba/ports";
import { found, join } from "../contenders/ariba.ts";
import { rateOf, type Workload } from "../workload.ts";

interface Counter {
  add: [n: number, text: string];
  total: [reply: PortID<[count: number]>];
}

const TEXT = "sixteen bytes ok";

export const PORTS: Record<string, Workload> = {
  ports: {
    async serve(_, { host }) {
      const node = new Node();
      const ports = new Ports(node);
      const address = await found(node, "receiver", host);
      let count = 0;
      const counter = ports.port<Counter>({
        add: (n, text) => {
          if (n === count && text === TEXT) count++;
        },
        total: (reply) => ports.send(reply, count),
      });
      ports.register(counter, "counter");
      return address;
    },

    async measure(_, address) {
      const node = new Node();
      const ports = new Ports(node);
      await join(node, "sender", address);
      const counter = (await ports.lookup<Counter>(node.generateNodeId("receiver"), "counter")) as PortID<Counter>;
      ports.monitor(counter, (...reason) => console.error("The counter died:", reason));
      let sent = 0;
      const fill = (): void => {
        while (ports.send(counter, "add", sent++, TEXT));
      };
      return rateOf({
        async burst() {
          const before = sent;
          fill();
          await ports.drain(counter);
          return sent - before;
        },
        count: async () => (await ports.call(counter, ["total"]))[0],
      });
    },
  },
};
