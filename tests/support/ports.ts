import { Ports } from "@ariba/ports";
import { SimulatedNetwork } from "@ariba/testing";
import { addMember, startSpovnet } from "./spovnet.ts";

export const withPorts = (member, options = undefined) =>
  Object.assign(member, { ports: new Ports(member.node, options) });

/** As `startSpovnet`, and each member has `ports`. */
export async function startPorts(names, { ports = undefined, ...options } = {}) {
  const spovnet = await startSpovnet(names, options);
  for (const member of spovnet.members) withPorts(member, ports);
  return spovnet;
}

/** One member with ports that has not connected. */
export function alone() {
  const network = new SimulatedNetwork({ seed: 1 });
  return { network, ...withPorts(addMember(network, "alone")) };
}

/** Crashes a member, and connects a new run of it on another host. */
export async function restart(network, member, via, config = undefined) {
  member.host.crash();
  const next = withPorts(addMember(network, member.name, { via, config }));
  await network.run(next.connect());
  return next;
}

/** A port that keeps its messages in `got`. */
export function collector({ ports }) {
  const got = [];
  return { got, port: ports.port((...message) => void got.push(message)) };
}

/** The reasons with which a monitor on `port` has fired. */
export function reasonsOf({ ports }, port) {
  const reasons = [];
  ports.monitor(port, (...reason) => reasons.push(reason));
  return reasons;
}

export const warningsOf = ({ logs }) =>
  logs
    .filter(({ level, message }) => /warn|error/.test(level) && !/spovnet is open/.test(message))
    .map((l) => l.message);
