import { PortID, Ports } from "@ariba/ports";
import { Packr } from "msgpackr";
import { keyOfGroup } from "../../../../packages/ports/src/groups/rosters.ts";
import { decodeRecord, encodeRecord, Op, PORTS_SERVICE } from "../../../../packages/ports/src/wire/records.ts";
import type { Mutator } from "../mutator.ts";
import type { Round } from "../round.ts";
import { type Script, type Stage, serviceTarget, type Talk } from "../service.ts";

const packr = new Packr({ useRecords: false, variableMapSize: true });
const escaped = (kind: string, content: unknown) => ({ "~": [kind, content] });
/** As they are on the wire. */
const VALUES = [
  ...[1, -1.5, "text", null, true, Buffer.from("bytes"), [1, [2]], { a: 1, b: { c: [] } }, { toString: 1, valueOf: 1 }],
  ...[escaped("undefined", null), escaped("-0", null), escaped("date", 1e12), escaped("bigint", "-ff")],
  ...[escaped("buffer", Buffer.from("ab")), escaped("utf16", Buffer.of(0, 0xd8)), escaped("set", [1, "a"])],
  ...[escaped("map", [1, 2, {}, []]), escaped("object", ["__proto__", { a: 1 }, "toJSON", 2, "constructor", null])],
];

function spoilt(mutator: Mutator, record: unknown[], share: number): Uint8Array {
  const changed = mutator.chance(share) ? mutator.repeatedly(record, (input) => mutator.value(input, VALUES)) : record;
  const bytes = Buffer.from(packr.pack(changed));
  return mutator.chance(share / 4) ? mutator.bytes(bytes) : bytes;
}

/** What is decoded can be sent on, and then arrives as it was. */
export function portRecords(round: Round): void {
  const { mutator } = round;
  const encode = ({ values }) => Buffer.from(encodeRecord(Op.send, "", values));
  while (!round.isOver) {
    const input = spoilt(mutator, [Op.send, "name", ...mutator.some(4, () => mutator.pick(VALUES))], 1);
    const record = round.attempt(input, decodeRecord);
    const passedOn = record && encode(record);
    if (record && !encode(decodeRecord(passedOn)).equals(passedOn)) round.fail("it changes when it is passed on");
  }
}

function write({ arena, mutator, members, expect }: Stage): Script {
  const ports = new Ports(arena.victim, { maxMonitors: 20, maxSpawnedPorts: 20 });
  const victim = arena.victim.getNodeId();
  const tags = new Map(members.map(({ identity }) => [identity, mutator.noise(10).toString("hex")]));
  const standIn = (tag: string): string => "0".repeat(28) + tag;
  /** Of the victim's latest ports. */
  const names: string[] = [];
  const keep = (name: string): string => {
    if (names.push(name) > 16) names.shift();
    return name;
  };
  let serial = 0;
  ports.define("worker", () => ports.receive(ports.self, () => {}));
  ports.register(ports.port(), "service");
  // The victim asks the first member who is in a group, and takes its word.
  expect(arena.victim.dht.put(keyOfGroup("group"), members[0].identity.node));
  const group = ports.group("group");
  group.watch(() => {});
  const subscribers: string[] = [];

  const values = () => mutator.some(2, () => mutator.pick(VALUES));
  const records = (tag: string, own: string) => {
    const port = () =>
      `${mutator.pick([own, own, victim, standIn(tag), standIn("f".repeat(20))])}#${mutator.pick(["reply", "other", ...names])}`;
    const spawned = (by: string, number: number) => `${by}-${number.toString(36)}`;
    const requests = [
      () => ["lookup", "service", port(), ...values()],
      () => ["relay", port(), ...values()],
      () => ["time", port()],
      () => [mutator.pick(["group_members", "group_watch"]), "group", port()],
    ];
    return [
      () => [Op.send, mutator.pick(names), "tag", ...values()],
      () => [
        Op.send,
        subscribers.at(-1) ?? "none",
        ...mutator.pick([
          ["members", [port()]],
          ["joined", port()],
          ["left", port()],
        ]),
      ],
      () => [Op.send, "", ...mutator.pick(requests)()],
      () => [mutator.pick([Op.send, Op.watch]), spawned(mutator.pick([...tags.values()]), serial + 2), ...values()],
      () => [Op.spawn, keep(spawned(tag, ++serial)), victim, "worker", ...values()],
      () => [
        mutator.pick([Op.kill, Op.watch, Op.watch, Op.unwatch, Op.tie, Op.untie]),
        mutator.pick(names),
        ...values(),
      ],
      () => [Op.down, mutator.pick(["reply", "other", ""]), ...values()],
    ];
  };
  const replyTo = (bytes: Uint8Array) => {
    const { values: request } = decodeRecord(bytes);
    const name = PortID.is(request.at(-1)) && (request.at(-1) as string).split("#")[1];
    if (name && request[0] === "group_watch") subscribers.push(name);
    return name && [Op.send, name, ...(request[0] === "group_members" ? [[`${victim}#a`]] : values())];
  };
  const asked: unknown[][] = [];
  return {
    provoke() {
      const remote = `${mutator.pick(members).identity.node}#other`;
      const local = ports.port(mutator.chance(0.5) ? () => {} : { tag() {} });
      keep(local.split("#")[1]);
      if (mutator.chance(0.5)) ports.monitor(remote, local);
      if (mutator.chance(0.05)) expect(group.members());
      if (mutator.chance(0.1)) ports.spawn(remote, "worker");
      if (mutator.chance(0.2)) ports.link(local, remote);
      if (mutator.chance(0.2)) expect(ports.call(remote, ["tag"], { timeoutMs: 500 }));
    },
    say({ self, link, isAsked, heard }: Talk) {
      const tag = tags.get(self);
      // The victim's own links carry nothing back.
      if (isAsked) asked.push(...heard.splice(0).map(replyTo).filter(Boolean));
      if (isAsked) return mutator.chance(0.002) ? spoilt(mutator, [Op.send, ""], 0.5) : undefined;
      if (link.outbox.messages === 0) return spoilt(mutator, [Op.hello, tag, standIn(tag)], 0.1);
      return spoilt(mutator, asked.pop() ?? mutator.pick(records(tag, self.node))(), 0.5);
    },
  };
}

/** Each member can have one link at a time. */
export const ports = serviceTarget({ services: [PORTS_SERVICE], members: 4, links: 1, burst: 12, write });
