import { BUILT_IN_SERVICES, type ServiceID } from "@ariba/core";
import { type Identity, type Link, Transport } from "@ariba/transport";
import { Arena } from "./arena.ts";
import type { Mutator } from "./mutator.ts";
import type { Round, Target } from "./round.ts";

/** A member that has a real transport, and the fuzzer in place of all that stands on it. */
export interface Member {
  readonly identity: Identity;
  readonly transport: Transport;
}

/** One link between a member and the victim. */
export interface Talk {
  readonly self: Identity;
  readonly link: Link;
  /** Whether the victim opened it. */
  readonly isAsked: boolean;
  /** The victim's latest messages, for the script to take. */
  readonly heard: Uint8Array[];
}

export interface Stage {
  readonly arena: Arena;
  readonly mutator: Mutator;
  readonly members: readonly Member[];
  /** Runs that have records, and are nowhere. */
  readonly ghosts: readonly Identity[];
  /** Takes the outcome of a call to the victim, which may fail but must end. */
  expect(outcome: Promise<unknown>): void;
  /** Takes an error that the victim's application is told of. */
  check(error: unknown): void;
}

export interface Script {
  /** The next input, or undefined if there is none for this link now. */
  say(talk: Talk): Uint8Array | undefined;
  /** Has the victim do something that the members can answer. */
  provoke?(): void;
}

export interface ServiceOptions {
  readonly services: readonly ServiceID[];
  readonly overlay?: string;
  readonly members?: number;
  /** How many links each member keeps open to each service. */
  readonly links?: number;
  /** How many messages go on a link in one step. Those behind one that ends the link do not count. */
  readonly burst?: number;
  write(stage: Stage): Script | Promise<Script>;
}

const STEP_MS = 30;
const MAX_IDLE_STEPS = 500;
const LIMITS = { maxMessageBytes: 2 ** 20, maxQueuedBytes: 2 ** 24, maxLinks: 1000 };

/** Messages to a service of a real node. Refused means that the victim ended the link with an error. */
export function serviceTarget({
  services,
  overlay = "onehop",
  links = 4,
  burst = 4,
  ...options
}: ServiceOptions): Target {
  return async (round: Round) => {
    const { mutator } = round;
    const arena = await Arena.open(round, { config: { overlay } });
    const [known] = arena.contacts;
    /** Each with how many of its messages were counted. */
    const talks = new Map<Talk, number>();
    let idleSteps = 0;

    const tally = (talk: Talk, isRefused: boolean): void => {
      const { messages, unconfirmed } = talk.link.outbox;
      const arrived = messages - unconfirmed - (talks.get(talk) ?? Infinity);
      if (arrived <= 0) return;
      idleSteps = 0;
      talks.set(talk, messages - unconfirmed);
      round.count(true, arrived - Number(isRefused));
      round.count(false, Number(isRefused));
    };
    const begin = (self: Identity, isAsked: boolean, open: (handler) => Link): void => {
      const talk = { self, isAsked, heard: [], link: undefined };
      const onMessage = (message) => talk.heard.push(message.bytes()) > 16 && talk.heard.shift();
      const onEnd = (_, error) => {
        tally(talk, error !== undefined);
        talks.delete(talk);
      };
      talk.link = open({ onUp() {}, onRouteChanged() {}, onMessage, onEnd });
      if (services.includes(talk.link.service)) talks.set(talk, 0);
    };
    const members: Member[] = [];
    while (members.length < (options.members ?? 2)) {
      const onLinkRequest = (link: Link, self: Identity) =>
        begin(self, true, (handler) => link.accept(handler) ?? link);
      members.push(await addMember(round, arena, `member ${members.length}`, overlay, onLinkRequest));
    }
    const ghosts = ["ghost 0", "ghost 1", "ghost 1", undefined].map((name) => arena.identity(name));
    const calls: Promise<unknown>[] = [];
    const check = (error) => round.checkRefusal(error);
    const expect = (outcome) => void calls.push(outcome.catch(check));
    const script = await options.write({ arena, mutator, members, ghosts, expect, check });

    while (!round.isOver) {
      for (const { identity, transport } of members) {
        for (const service of services) {
          const own = [...talks.keys()].filter(
            (talk) => talk.self === identity && !talk.isAsked && talk.link.service === service,
          );
          for (let open = own.length; open < links; open++) {
            begin(identity, false, (handler) => transport.openLink(known.node, service, handler, { known }));
          }
        }
      }
      script.provoke?.();
      for (const talk of talks.keys()) {
        for (let left = burst; left > 0 && !talk.link.isClosing; left--) {
          const input = script.say(talk);
          if (input) talk.link.send(round.note(input));
        }
      }
      await arena.step(STEP_MS);
      for (const talk of talks.keys()) {
        tally(talk, false);
        if (mutator.chance(0.02)) talk.link.drop();
      }
      if (++idleSteps > MAX_IDLE_STEPS) round.fail("the victim takes no more messages");
    }
    talks.clear();
    await arena.close();
    await arena.network.run(Promise.all(calls));
  };
}

/** A link to OneHop makes the victim take `member` for a neighbour. */
export function joinOverlay({ arena }: Stage, { transport }: Member): Link {
  const [known] = arena.contacts;
  const deaf = { onUp() {}, onMessage() {}, onRouteChanged() {}, onEnd() {} };
  return transport.openLink(known.node, BUILT_IN_SERVICES.overlay, deaf, { known });
}

async function addMember(round: Round, arena: Arena, name: string, overlay: string, onLinkRequest): Promise<Member> {
  const host = arena.network.addHost();
  const identity = arena.identity(name, host.environment);
  const transport = new Transport(
    {
      environment: host.environment,
      logger: round.logger,
      identity,
      isJoined: () => true,
      isLeaving: () => false,
      nameOf: () => undefined,
      onVacated() {},
      locate: async () => undefined,
      reachThroughRelays: () => Promise.reject(new Error("it uses no relays")),
      onRecordChanged() {},
      onLinkRequest: (link) => onLinkRequest(link, identity),
      onDuplicate() {},
    },
    {
      overlay,
      secret: undefined,
      listenOn: [{ category: "TCPIP", addr: host.address, port: 5000 }],
      advertise: [],
      holePunching: false,
      failureTimeoutMs: 10_000,
      limits: LIMITS,
    },
  );
  await arena.network.run(transport.start());
  return { identity, transport };
}
