import { createNode } from "@ariba/node";
import { CountedStream, numbered, SimulatedNetwork } from "@ariba/testing";
import { expect } from "vitest";
import { CHAT, record } from "./spovnet.ts";

export const shout = ({ node }, payload, service = CHAT) =>
  node.sendBroadcastMessage(payload, service, { scope: "spovnet" });

/** Records a member's links, and checks all that arrives on any of them as one counted stream for each origin. */
export function listen(member, listener = {}) {
  const streams = new Map();
  const from = ({ id }) => streams.get(id) ?? streams.set(id, new CountedStream()).get(id);
  const onMessage = (message, remote) => from({ id: remote }).take(message.bytes());
  return { ...record(member, { ...listener, onMessage }, { counted: true }), from };
}

export function expectAll(audience, origin, count) {
  const got = audience.map(({ from, errors }) => [from(origin).count, from(origin).faults, errors()]);
  expect(got).toEqual(audience.map(() => [count, [], []]));
}

/** Sends as fast as it is allowed to. */
export async function stream(member, count, size) {
  for (let index = 0; index < count; index++) {
    if (!shout(member, numbered(index, size))) await member.node.drain("spovnet");
  }
}

/** An overlay that links to a node's bootstrap hints and nobody else, so that a test decides who passes on to whom. */
function fixedLinks(host) {
  const links = new Set();
  const joins = new Map();
  return {
    join: (contact) => new Promise((resolve) => joins.set(host.openLink(contact), resolve)),
    findClosest: async (key) => {
      const all = [host.self(), ...[...links].map(({ contact }) => contact)];
      return [...all.filter(({ node }) => node === key), ...all.filter(({ node }) => node !== key)];
    },
    onLinkUp: (link) => {
      links.add(link);
      host.neighborUp(link.contact);
      joins.get(link)?.();
    },
    onLinkDown: (link) => {
      links.delete(link);
      if (![...links].some(({ contact }) => contact.run === link.contact.run)) host.neighborDown(link.contact, false);
    },
  };
}

/** A member that is not connected yet, and will link to those in `via`. */
export function addLinked(network, name, via, { config, host: hostOptions, adapt = (same) => same } = {}) {
  const host = network.addHost(hostOptions);
  const logs = [];
  const logger = { child: () => logger, debug: () => {} };
  for (const level of ["info", "warn", "error"]) logger[level] = (_, message) => logs.push({ level, message });
  const node = createNode(adapt(host.environment), { logger, overlays: { fixed: fixedLinks } });
  const undelivered = [];
  node.bind({ onLeaveFailed: (_, error) => undelivered.push(error) });
  const connect = () =>
    node.connect({
      spovnet_name: "test",
      node_name: name,
      overlay: "fixed",
      listen_on: [`${host.address}:5000`],
      bootstrap: { direct: via.map((other) => `${other.host.address}:5000`) },
      ...config,
    });
  const complaints = () =>
    logs.flatMap(({ level, message }) => (level === "info" || /spovnet is open/.test(message) ? [] : message));
  return { name, id: node.generateNodeId(name), node, host, logs, complaints, undelivered, connect };
}

/** `graph` names each member's links to earlier ones, and `options` go by name. */
export async function startGraph(graph, options = {}, networkOptions = {}) {
  const network = new SimulatedNetwork({ seed: 1, splitBytes: false, ...networkOptions });
  const members = {};
  for (const [name, via] of Object.entries(graph)) {
    const hints = via.map((other) => members[other]);
    members[name] = addLinked(network, name, hints, options[name]);
    await network.run(members[name].connect());
  }
  await network.advance(500);
  return { network, ...members };
}

export const PAIR = { alice: [], bob: ["alice"] };
export const LINE = { ...PAIR, carol: ["bob"] };
/** Dave is two hops from Alice, through Bob and through Carol. */
export const DIAMOND = { ...PAIR, carol: ["alice"], dave: ["bob", "carol"] };
