// Takes a node's config and a list of endpoints, both as JSON. A private node joins through each endpoint and sends
// that endpoint as a message. Prints as JSON where the node listened and what it heard. Only for namespaces.
import { Node, ServiceID } from "ariba";

const SERVICE = ServiceID(111);
const [config, endpoints] = process.argv.slice(2).map((argument) => JSON.parse(argument));
const common = { spovnet_name: "listen", secret: config.secret };
const heard: string[] = [];

const node = new Node();
node.bind({ onMessage: (message) => heard.push(message.text()) }, SERVICE);
await node.connect({ ...common, ...config });
for (const endpoint of endpoints) {
  const visitor = new Node();
  await visitor.connect({ ...common, listen_on: [], bootstrap: { direct: [endpoint] } });
  visitor.sendMessage(endpoint, node.getNodeId(), SERVICE);
  await visitor.leave();
}
const listening = node.getEndpoints().map(({ addr, port }) => `${addr} ${port}`);
await node.leave();
console.log(JSON.stringify({ listening, heard }));
