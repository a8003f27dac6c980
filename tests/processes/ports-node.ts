// A private node on which "adder" can be spawned. With "caller" it spawns one on that node, and prints what it hears.
import { loadConfig, Node } from "ariba";
import { Ports } from "ariba/ports";

const [role, file] = process.argv.slice(2);
const node = new Node();
const ports = new Ports(node);
ports.define("adder", (base) => {
  ports.receive(ports.self, {
    add: (number, reply) => ports.send(reply, base + number),
    fail: (text) => Promise.reject(new Error(text)),
  });
});
await node.connect((await loadConfig(file)).ariba);
console.log("joined");

if (role === "caller") {
  const print = (...values) => console.log(JSON.stringify(values));
  const [first, second] = [40, 0].map((base) => ports.spawn(node.generateNodeId("host"), "adder", base));
  ports.monitor(first, print);
  ports.monitor(second, (kind) => {
    print(kind);
    return node.leave();
  });
  print(
    await ports.call(first, ["add", 2]),
    node.inspect().links.map(({ relays }) => relays.length),
  );
  // The host is killed at the next line of output. If the spawns were unconfirmed by then, there would be a warning.
  await ports.flush(first);
  ports.send(first, "fail", "out of cheese");
}
