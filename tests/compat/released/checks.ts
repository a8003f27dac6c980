// What has to work between two versions. Each check tries both ways, and uses only the API of the oldest release.
import { deepStrictEqual as equal, ok, rejects } from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { AribaError, LinkID, NodeID, ServiceID } from "ariba";
import { joinChain } from "./chain.ts";
import { type Cast, eventually, joinAll, type Layout, type Member, SIDES, Spovnet, type Versions } from "./spovnet.ts";

type Check = (cast: Cast, spovnet: Spovnet) => Promise<unknown>;

/** In the order in which they run. */
const CHECKS = {
  "reliable links": onEachRoute(reliableLink),
  "dialling back": onEachRoute(reliableLink, routesToPrivateNodes),
  "unreliable links": onEachRoute(unreliableLink),
  "failing links": onEachRoute(failingLinks),
  streams: onEachRoute(stream),
  broadcasts,
  ports: onEachRoute(ports),
  "the DHT": dht,
  groups,
  "owners of keys": owners,
  leaving,
} satisfies Record<string, Check>;
export type CheckName = keyof typeof CHECKS;

/** Starts a spovnet of both versions, and runs the checks in it. The error begins with the name of the one that failed. */
export async function runChecks(versions: Versions, layout: Layout, only?: CheckName): Promise<void> {
  await using spovnet = new Spovnet(layout.overlay);
  const cast = await spovnet.step("joining", () => joinAll(spovnet, versions, layout));
  for (const [name, check] of Object.entries(CHECKS)) {
    if (only !== undefined && only !== name) continue;
    await spovnet.step(name, async () => {
      await check(cast, spovnet);
      // Nodes get round many a misunderstanding by trying again, or by asking another.
      equal(spovnet.problems.length, 0, "It worked, but not without complaint.");
    });
  }
}

/** Each version in turn seeks a route, passes the search on, answers it, and is the first relay and the second. */
export async function runChain(versions: Versions, overlay: string): Promise<void> {
  await using spovnet = new Spovnet(overlay);
  const { members, reset } = await spovnet.step("joining", () => joinChain(spovnet, versions));
  const [first, second, third, last] = members;
  const relayed = { from: first, to: last, way: { direct: false, relays: [second.id, third.id] } };
  await spovnet.step("a chain of relays", async () => {
    for (const route of andBack(relayed)) await reliableLink(route, spovnet);
  });
  const direct = { from: second, to: third, way: directOn("segment1") };
  await spovnet.step("resuming", () => resuming([direct, relayed], spovnet, reset));
}

/** Two members of different versions, and the way that a link between them has to take. */
interface Route {
  readonly from: Member;
  readonly to: Member;
  readonly way: { readonly direct: boolean; readonly relays: NodeID[]; readonly underlay?: string };
}

const reversed = ({ from, to, way }: Route): Route => ({
  from: to,
  to: from,
  way: { ...way, relays: way.relays.toReversed() },
});
const andBack = (route: Route): Route[] => [route, reversed(route)];
const directOn = (underlay: string) => ({ direct: true, relays: [], underlay });

function routesOf({ hub, released, today }: Cast): Route[] {
  return [
    { from: released.tcp, to: today.tcp, way: directOn("tcp") },
    { from: released.udp, to: today.udp, way: directOn("udp") },
    { from: released.private, to: today.private, way: { direct: false, relays: [hub.id] } },
  ].flatMap(andBack);
}

/** A private node cannot be dialled, so a link to it begins relayed, until it is invited to dial back. */
function routesToPrivateNodes({ released, today }: Cast): Route[] {
  return [
    { from: released.tcp, to: today.private, way: directOn("tcp") },
    { from: today.tcp, to: released.private, way: directOn("tcp") },
  ];
}

function onEachRoute(check: (route: Route, spovnet: Spovnet) => Promise<void>, routes = routesOf): Check {
  const tryRoute = (route: Route, spovnet: Spovnet) =>
    check(route, spovnet).catch((cause) => {
      throw new Error(`from ${route.from.label} to ${route.to.label}: ${cause.message}`, { cause });
    });
  return (cast, spovnet) => Promise.all(routes(cast).map((route) => tryRoute(route, spovnet)));
}

/** Binds the service, and keeps all that its listener hears. */
function listen({ node }: Member, service: ServiceID) {
  const heard = {
    up: [] as LinkID[],
    down: [] as LinkID[],
    failures: [] as AribaError[],
    messages: [] as { remote: NodeID; bytes: Buffer }[],
  };
  node.bind(
    {
      onLinkUp: (link) => heard.up.push(link),
      onLinkDown: (link) => heard.down.push(link),
      onLinkFail: (_link, _remote, error) => heard.failures.push(error),
      onMessage: (message, remote) => heard.messages.push({ remote, bytes: Buffer.from(message.bytes()) }),
    },
    service,
  );
  return heard;
}

/** Opens a link, and gives its two ends once both see it take the route's way. */
async function openLink(route: Route, spovnet: Spovnet, reliable = true) {
  const { from, to } = route;
  const service = spovnet.newService();
  const [here, there] = [listen(from, service), listen(to, service)];
  const link = from.node.establishLink(to.id, service, { reliable });
  await eventually(() => ok(here.failures.length > 0 || here.up.length + there.up.length === 2, "No link came up."));
  if (here.failures.length > 0) throw here.failures[0];
  const ends = [
    { ...from, ...here, link, way: route.way },
    { ...to, ...there, link: there.up[0], way: reversed(route).way },
  ];
  for (const end of ends) {
    equal(end.node.getLinkProperties(end.link).reliable, reliable, `${end.label} has the wrong kind of link.`);
    await eventually(() => {
      const { direct, relays, underlay } = end.node.getLinkProperties(end.link);
      equal({ direct, relays, ...(direct && { underlay }) }, end.way);
    });
  }
  return ends;
}

const bothWays = <T>([a, b]: T[]): [T, T][] => [
  [a, b],
  [b, a],
];
const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString();
/** Compares without a diff, which for this many bytes would take minutes. */
const sameBytes = (got: Buffer[], sent: Buffer[]): boolean =>
  got.length === sent.length && got.every((bytes, index) => bytes.equals(sent[index]));

/** More than a link's first credit window, so the receiver has to grant more. */
const LARGE = randomBytes(300_000);

async function reliableLink(route: Route, spovnet: Spovnet): Promise<void> {
  const ends = await openLink(route, spovnet);
  const sent = [0, 1, 127, 128, 20_000, LARGE.length, 5].map((size) => LARGE.subarray(0, size));
  for (const [sender, receiver] of bothWays(ends)) {
    equal(receiver.node.getNodeName(receiver.link), sender.node.getNodeName());
    for (const bytes of sent) sender.node.sendMessage(bytes, sender.link);
    await sender.node.flush(sender.link);
    const got = receiver.messages.map(({ bytes }) => bytes);
    ok(sameBytes(got, sent), `${receiver.label} got other messages than were sent.`);
    equal(new Set(receiver.messages.map(({ remote }) => remote)), new Set([sender.id]));
  }
  for (const relay of spovnet.members.filter(({ id }) => route.way.relays.includes(id))) {
    const between = relay.node.inspect().circuits.filter(({ route }) => ends.every(({ id }) => route.includes(id)));
    const carried = between.reduce((sum, { bytes }) => sum + bytes, 0);
    ok(carried > 2 * LARGE.length, `${relay.label} has relayed only ${carried} bytes.`);
  }
  await route.from.node.dropLink(ends[0].link);
  for (const { down, failures, link } of ends) {
    await eventually(() => equal(down, [link]));
    equal(failures, []);
  }
}

/** The sockets break while messages are under way in both directions, and none is lost or repeated. */
async function resuming(routes: Route[], spovnet: Spovnet, reset: () => void): Promise<void> {
  const ends = (await Promise.all(routes.map((route) => openLink(route, spovnet)))).flat();
  const sent = [Buffer.from("first"), LARGE, LARGE, Buffer.from("last")];
  for (const { node, link } of ends) for (const bytes of sent) node.sendMessage(bytes, link);
  while (ends.every(({ messages, down }) => messages.length + down.length === 0)) await nextTurn();
  ok(
    ends.every(({ messages }) => messages.length < sent.length),
    "The messages were through before the reset.",
  );
  reset();
  await Promise.all(ends.map(({ node, link }) => node.flush(link)));
  for (const { label, messages } of ends) {
    const got = messages.map(({ bytes }) => bytes);
    ok(sameBytes(got, sent), `${label} got other messages than were sent.`);
  }
}

async function unreliableLink(route: Route, spovnet: Spovnet): Promise<void> {
  const ends = await openLink(route, spovnet, false);
  for (const [sender, receiver] of bothWays(ends)) {
    // On UDP the first travels as a packet of its own, and the second in the stream.
    for (const sent of [randomBytes(100), randomBytes(3000)]) {
      const hasArrived = () => receiver.messages.some(({ bytes }) => bytes.equals(sent));
      // Some may be dropped. A round trip follows each, so a slow machine does not use the tries up.
      for (let tries = 0; !hasArrived(); tries++) {
        ok(tries < 30, `No message of ${sent.length} bytes reached ${receiver.label}.`);
        sender.node.sendMessage(sent, sender.link);
        sender.node.sendMessage("", receiver.id, sender.version.PING_SERVICE);
        await sender.node.flush(receiver.id, sender.version.PING_SERVICE);
        await sleep(10);
      }
    }
  }
}

async function failingLinks(route: Route, spovnet: Spovnet): Promise<void> {
  const [here, there] = await openLink(route, spovnet);
  here.node.abortLink(here.link, "out of apples");
  await eventually(() => equal(there.down, [there.link]));
  equal(there.failures[0]?.code, "ABORTED");
  ok(there.failures[0].message.includes("out of apples"), "The reason for the abort is lost.");

  const [unbound, refusing] = [spovnet.newService(), spovnet.newService()];
  there.node.bind({ onLinkRequest: () => false }, refusing);
  for (const [service, code] of [
    [unbound, "NO_SUCH_SERVICE"],
    [refusing, "LINK_REFUSED"],
  ] as const) {
    listen(here, service);
    here.node.sendMessage("anybody there?", there.id, service);
    await rejects(here.node.flush(there.id, service), { code });
  }
}

/** The answer comes after the end of the request, so each direction has to end by itself. */
async function stream({ from, to }: Route, spovnet: Spovnet): Promise<void> {
  const service = spovnet.newService();
  const served = new Promise((resolve) => {
    to.node.acceptStreams(service, (incoming) =>
      resolve(buffer(incoming).then((request) => finished(incoming.end(request.reverse())))),
    );
  });
  const outgoing = from.node.openStream(to.id, service).end(LARGE);
  const [answer] = await Promise.all([buffer(outgoing), finished(outgoing), served]);
  ok(answer.reverse().equals(LARGE), "The answer is not the request reversed.");
}

/** A small message comes with its offer. A large one is asked for, and is cut into parts. */
async function broadcasts(_: Cast, spovnet: Spovnet): Promise<void> {
  const { members } = spovnet;
  const service = spovnet.newService();
  const listeners = members.map((member) => ({ ...member, ...listen(member, service) }));
  const sent: Buffer[] = [];
  for (const bytes of [Buffer.from("first"), LARGE.subarray(0, 100_000), Buffer.from("last")]) {
    sent.push(bytes);
    for (const { node } of members) node.sendBroadcastMessage(bytes, service, { scope: "spovnet" });
    for (const { label, id, messages, failures } of listeners) {
      await eventually(() => equal(messages.length, sent.length * (members.length - 1), `${label} misses some.`));
      equal(failures, []);
      for (const origin of members.filter((member) => member.id !== id)) {
        const got = messages.filter(({ remote }) => remote === origin.id).map(({ bytes }) => bytes);
        ok(sameBytes(got, sent), `${label} got other messages than ${origin.label} sent.`);
      }
    }
  }
}

/** One of each kind that a port message can hold. */
const VALUES = [
  ...[null, true, 7, -1.5, 2 ** 40, "grüß", [1, [2]], { a: { b: 1 } }, Uint8Array.of(1, 2)],
  ...[undefined, -0, -(2n ** 70n), new Date(1e12), Buffer.of(3), new Set([1]), new Map([[1, 2]]), "\ud800", { "~": 1 }],
];

async function ports({ from, to }: Route, spovnet: Spovnet): Promise<void> {
  const [here, there] = [from.ports, to.ports];
  const name = `echo ${spovnet.newService()}`;
  const endOf = (ports, port) => new Promise((resolve) => ports.monitor(port, (...reason) => resolve(reason)));
  const notes = [];
  const serve = (...first) => ({
    note: (value) => notes.push(value),
    echo: (...values) => there.send(values.pop(), ...first, ...values),
    stop: (...reason) => there.kill(there.self, ...reason),
  });

  const echo = there.port(serve());
  there.register(echo, name);
  equal(await here.lookup(to.id, name), echo);
  const echoEnded = endOf(here, echo);
  for (const value of VALUES) here.send(echo, "note", value);
  equal(await here.call(echo, ["echo", ...VALUES]), VALUES);
  equal(notes, VALUES);
  here.kill(echo, "killed", 1);
  equal(await echoEnded, ["killed", 1]);
  equal(await endOf(here, echo), ["no_such_port"]);

  there.define(name, (...args) => there.receive(there.self, serve(...args)));
  const child = here.spawn(to.id, name, "argument");
  const childEnded = endOf(here, child);
  equal(await here.call(child, ["echo", 2]), ["argument", 2]);
  here.send(child, "stop", "done", 3);
  equal(await childEnded, ["done", 3]);

  const [local, remote] = [here.port(() => {}), there.port(() => {})];
  const remoteEnded = endOf(there, remote);
  here.link(local, remote);
  here.kill(local, "linked");
  equal(await remoteEnded, ["linked"]);
}

async function dht({ released, today }: Cast, { members }: Spovnet): Promise<void> {
  async function expectEverywhere(key: string, values: string[]): Promise<void> {
    async function expectAt({ node, label }: Member): Promise<void> {
      const [got, wanted] = [(await node.dht.get(key)).map(textOf), values].map((list) => JSON.stringify(list));
      ok(got === wanted, `${label} reads ${got} in place of ${wanted}.`);
    }
    await Promise.all(members.map(expectAt));
  }
  async function writeInTurn(first: Member, second: Member): Promise<void> {
    const key = `begun by ${first.label}`;
    await first.node.dht.put(key, "apple");
    await second.node.dht.put(key, "pear", { ttlSeconds: 600 });
    await expectEverywhere(key, ["apple", "pear"]);
    await second.node.dht.remove(key, "apple");
    await expectEverywhere(key, ["pear"]);
    await first.node.dht.put(key, "plum", { replace: true });
    await expectEverywhere(key, ["plum"]);
    await second.node.dht.remove(key);
    await expectEverywhere(key, []);

    let seen: string[];
    using _watch = first.node.dht.watch(key, (values) => (seen = values.map(textOf)));
    await eventually(() => equal(seen, []));
    const meeting = second.node.dht.meet(key, "apple", () => {});
    await eventually(() => equal(seen, ["apple"]));
    meeting.cancel();
    await eventually(() => equal(seen, []));
  }
  await Promise.all([writeInTurn(released.tcp, today.private), writeInTurn(today.udp, released.private)]);
}

async function groups({ released, today }: Cast): Promise<void> {
  const joiners = [released.private, today.private, released.tcp, today.tcp].map(({ ports }) => ({
    ports,
    group: ports.group("pickers"),
    port: ports.port(() => {}),
    seen: undefined,
  }));
  for (const joiner of joiners) joiner.group.watch((members) => (joiner.seen = members));
  async function expectMembers(present: typeof joiners): Promise<void> {
    const expected = present.map(({ port }) => port).sort();
    for (const joiner of joiners) {
      equal(await joiner.group.members(), expected);
      await eventually(() => equal(joiner.seen, expected));
    }
  }
  await Promise.all(joiners.map(({ group, port }) => group.join(port)));
  await expectMembers(joiners);
  for (const { group, port } of joiners.slice(0, 2)) await group.leave(port);
  await expectMembers(joiners.slice(2));
  for (const { ports, port } of joiners.slice(2)) ports.kill(port);
  await expectMembers([]);
}

const KEYS = Array.from({ length: 12 }, (_, index) => `key ${index}`);

async function owners(cast: Cast, { members }: Spovnet): Promise<void> {
  const labelOf = (id: NodeID) => members.find((member) => member.id === id)?.label;
  const ask = ({ node }: Member) => Promise.all(KEYS.map((key) => node.findResponsibleNode(key).then(labelOf)));
  // Once the nodes of each version agree among themselves the overlay has settled, and a difference is no passing one.
  const [released, today] = await eventually(async () => {
    const answers = await Promise.all(SIDES.map((side) => Promise.all(Object.values(cast[side]).map(ask))));
    for (const [first, ...others] of answers) for (const other of others) equal(other, first);
    return answers.map(([first]) => first);
  });
  ok(today.join() === released.join(), `The versions name other owners: ${today} and ${released}`);
  equal(await ask(cast.hub), today);
  ok(new Set(today).size > 2, `Too few members own keys: ${today}`);
}

/** All but the hub leave in turn, those of its own version first. Their last words arrive, and their keys stay. */
async function leaving(cast: Cast, spovnet: Spovnet): Promise<void> {
  const { hub } = cast;
  await Promise.all(KEYS.map((key) => hub.node.dht.put(key, key)));
  const service = spovnet.newService();
  const heard = listen(hub, service);
  const sides = hub.label.startsWith(SIDES[0]) ? SIDES : SIDES.toReversed();
  for (const { node, id, label } of sides.flatMap((side) => Object.values(cast[side]))) {
    node.sendMessage(label, hub.id, service);
    await node.leave();
    equal(heard.messages.at(-1), { remote: id, bytes: Buffer.from(label) });
    await eventually(() => ok(!hub.node.getNeighborNodes().includes(id), `${label} is still a neighbour.`));
  }
  equal(heard.failures, []);
  for (const key of KEYS) equal((await hub.node.dht.get(key)).map(textOf), [key]);
}
