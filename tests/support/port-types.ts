// Compiled by ports.test.ts and never run. A line that must not compile says so, and is an error if it does.
import type { NodeID } from "ariba";
import { ANY, type PortID, type Ports } from "ariba/ports";

interface Counter {
  add: [amount: number];
  get: [reply: PortID<[total: number]>];
  name: [upper: boolean, reply: PortID<[name: string]>];
}

export async function typed(ports: Ports, node: NodeID): Promise<[number, string]> {
  const counter = ports.port<Counter>({ add: (amount) => amount.toFixed(), get: (reply) => ports.send(reply, 1) });
  ports.receive(counter, { name: (upper, reply) => ports.send(reply, upper ? "A" : "a"), add: undefined });
  ports.receive<Counter>(ports.self, { add: (amount) => amount.toFixed() });
  ports.send(counter, "add", 1);
  ports.after(5, counter, "add", 1);
  ports.monitor(counter, ports.spawn<Counter>(node, "counter"));
  for (const member of await ports.group<Counter>("counters").members()) ports.send(member, "add", 1);
  // @ts-expect-error
  ports.send(counter, "add", "1");
  // @ts-expect-error
  ports.send(counter, "add");
  // @ts-expect-error
  ports.send(counter, "subtract", 1);
  // @ts-expect-error
  ports.receive(counter, { add: (amount: string) => amount });
  // @ts-expect-error
  ports.receive(counter, { subtract: () => {} });
  // @ts-expect-error
  ports.receive(counter, { get: (reply) => ports.send(reply, "one") });
  // @ts-expect-error
  await ports.call(counter, ["add", 1]);
  // @ts-expect-error
  await ports.call(counter, ["name"]);
  // @ts-expect-error
  (await ports.call(counter, ["get"]))[0].toUpperCase();
  // @ts-expect-error
  ports.send(counter, "get", ports.port<[text: string]>());
  // @ts-expect-error
  await ports.group<Counter>("counters").join(ports.port<{ stop: [] }>());
  // @ts-expect-error
  ports.send("a string", 1);
  const [total] = await ports.call(counter, ["get"]);
  const [name] = await ports.call(counter, ["name", true], { timeoutMs: 5 });
  return [total, name];
}

export async function untyped(ports: Ports, node: NodeID): Promise<unknown[]> {
  const port = ports.port((text: string, reply: PortID) => ports.send(reply, text));
  ports.receive(port, { add: (amount: number) => amount, log: console.log });
  ports.receive(port, ["add", ANY], (...message) => message.length);
  ports.define("child", (parent: PortID) => ports.monitor(parent));
  ports.monitor(port, (kind: string) => kind);
  ports.monitor(port, ports.self, "down");
  ports.attach(
    ports.self,
    setInterval(() => {}, 1),
  );
  ports.send(node, "devnull", 1);
  ports.kill(ports.self, "done");
  return ports.call(ports.spawn(node, "child", port), ["anything", 1]);
}
