// An application that uses each entry point, and all that the package loads lazily. The install test bundles it.
import { writeFileSync } from "node:fs";
import { loadConfig, Node } from "ariba";
import { Ports } from "ariba/ports";
import { simulate } from "ariba/testing";

async function main(): Promise<void> {
  const common = "<spovnet_name>demo</spovnet_name><bootstrap><mdns>true</mdns></bootstrap>";
  const listen = "<listen_on><a>127.0.0.1:5000</a><a>udp://127.0.0.1:5000</a></listen_on>";
  writeFileSync("hub.xml", `<ariba>${common}${listen}</ariba>`);
  writeFileSync("guest.json", '{ "ariba": { "spovnet_name": "demo", "listen_on": [] } } // a private node');
  const [hub, guest] = [new Node(), new Node()];
  const [hubPorts, guestPorts] = [new Ports(hub), new Ports(guest)];
  await hub.connect((await loadConfig("hub.xml")).ariba);
  // The guest has only this way in: UDP, if the hub has it.
  const bootstrap = { direct: hub.getEndpoints().slice(-1) };
  await guest.connect((await loadConfig("guest.json", { overrides: { bootstrap } })).ariba);
  const echo = hubPorts.port({ echo: (text, reply) => hubPorts.send(reply, text) });
  const [reply] = await guestPorts.call(echo, ["echo", "hello"]);
  const simulated = await simulate({ nodes: 1 }, (simulation) => simulation.member("n0").node);
  console.log(`${reply} over ${bootstrap.direct[0].category}, ${simulated instanceof Node}`);
  await guest.leave();
  await hub.leave();
}

void main();
