import { createNode, ServiceID } from "@ariba/node";
import { systemNodeEnvironment, systemPlatform } from "@ariba/node/system";
import { CountedStream, SimulatedNetwork } from "@ariba/testing";
import { onTestFinished } from "vitest";
import { isOneSpovnet } from "./views.ts";

export const CHAT = ServiceID(111);
export const OTHER = ServiceID(222);
/** The default `failure_timeout_ms`. */
export const T = 10_000;

/** A node that is not connected yet. Its log is in `logs`, and what its node listener hears in `events`. */
export function createMember(name, network, defaults = {}) {
  const environment = { ...systemPlatform, ...network };
  const logs = [];
  const logger = { child: () => logger };
  for (const level of ["debug", "info", "warn", "error"]) {
    logger[level] = (fields, message) => logs.push({ ...fields, level, message });
  }
  const node = createNode(environment, { logger });
  const events = [];
  const methods = ["JoinCompleted", "JoinFailed", "LeaveCompleted", "LeaveFailed", "NodeJoin", "NodeLeave"];
  const note = (method) => [method, (...args) => events.push({ method, args })];
  node.bind(Object.fromEntries(methods.map((method) => note(`on${method}`))));
  const connect = (config = {}, options = {}) =>
    node.connect({ spovnet_name: "test", node_name: name, ...defaults, ...config }, options);
  return { name, id: node.generateNodeId(name), node, environment, logs, events, connect };
}

/** A member on a new simulated host, which bootstraps from `via`. `adapt` may wrap the host's environment. */
export function addMember(network, name, { via, config, host: hostOptions, adapt = (same) => same } = {}) {
  const host = network.addHost(hostOptions);
  const bootstrap = { direct: via?.node.getEndpoints() ?? [] };
  return { ...createMember(name, adapt(host.environment, name), { bootstrap, ...config }), host };
}

/** Joins one member for each name through the first, and gives them by name. `configs` and `host` go by name. */
export async function startSpovnet(names, { config, configs = {}, host, adapt, ...networkOptions } = {}) {
  const network = new SimulatedNetwork({ seed: 1, ...networkOptions });
  const members = [];
  for (const name of names) {
    const member = addMember(network, name, {
      via: members[0],
      config: { ...config, ...configs[name] },
      host: host?.(name),
      adapt,
    });
    await network.run(member.connect());
    members.push(member);
  }
  await network.until(() => isOneSpovnet(config?.overlay ?? "onehop", members));
  await network.advance(500);
  return { network, members, ...Object.fromEntries(members.map((member) => [member.name, member])) };
}

/** A member on real sockets, on loopback, which leaves when the test is over. */
export function realMember(name, config = {}, environment = systemNodeEnvironment) {
  const member = createMember(name, environment, { listen_on: ["127.0.0.1:0"], ...config });
  onTestFinished(() => member.node.leave());
  return member;
}

/**
 * Binds a listener that notes every call, by link, and then passes it to `listener`. With `counted`, messages go to
 * each link's `stream` and are not kept.
 */
export function record({ node }, listener = {}, { service = CHAT, counted = false } = {}) {
  const byId = new Map();
  const of = (id) => {
    if (!byId.has(id)) byId.set(id, { id, calls: [], messages: [], stream: new CountedStream() });
    return byId.get(id);
  };
  const note = (method, link, remote) => {
    const heard = Object.assign(of(link), { remote });
    if (!counted || method !== "onMessage" || heard.calls.at(-1) !== method) heard.calls.push(method);
    return heard;
  };
  const bound = { ...listener };
  for (const method of ["onLinkUp", "onLinkChanged", "onLinkFail", "onLinkDown"]) {
    bound[method] = (link, remote, ...rest) => {
      const heard = note(method, link, remote);
      if (method === "onLinkFail") heard.error = rest[0];
      if (method === "onLinkDown") heard.isDown = true;
      return listener[method]?.(link, remote, ...rest);
    };
  }
  bound.onMessage = (message, remote, link) => {
    const heard = note("onMessage", link, remote);
    if (counted) heard.stream.take(message.bytes());
    else heard.messages.push(message);
    return listener.onMessage?.(message, remote, link);
  };
  node.bind(bound, service);
  const links = () => [...byId.values()];
  return {
    listener: bound,
    of,
    links,
    texts: () => links().flatMap(({ messages }) => messages.map((message) => message.text())),
    errors: () => links().flatMap(({ error }) => error ?? []),
  };
}

/** Alice and Bob with a link that is up. `near` and `far` are what each has heard of it. */
export async function startLinked({ listeners = {}, counted, ...options } = {}) {
  const spovnet = await startSpovnet(["alice", "bob"], options);
  const { network, alice, bob } = spovnet;
  const atAlice = record(alice, listeners.alice, { counted });
  const atBob = record(bob, listeners.bob, { counted });
  const near = atAlice.of(alice.node.establishLink(bob.id, CHAT));
  await network.until(() => near.calls.length > 0);
  return { ...spovnet, atAlice, atBob, near, far: atBob.links()[0] };
}

/** An environment whose underlays dial only what `allows`, and show each stream to `onStream`. */
export function withStreams(environment, { allows = () => true, onStream = () => {} }) {
  const show = (stream) => {
    onStream(stream);
    return stream;
  };
  const wrap = (create) => (host) => {
    const underlay = create({ ...host, accept: (stream) => host.accept(show(stream)) });
    const dial = underlay.dial.bind(underlay);
    underlay.dial = async (endpoint, signal) => {
      if (!allows(endpoint)) throw new Error("network unreachable");
      return show(await dial(endpoint, signal));
    };
    return underlay;
  };
  return { ...environment, underlays: environment.underlays.map(wrap) };
}

/** Shows what has become of a promise: `state` is pending, resolved or rejected, the last with `error`. */
export function watch(promise) {
  const seen = { state: "pending" };
  promise.then(
    () => Object.assign(seen, { state: "resolved" }),
    (error) => Object.assign(seen, { state: "rejected", error }),
  );
  return seen;
}

export function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  return undefined;
}
