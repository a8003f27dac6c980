import { ID_BYTES } from "@ariba/core";
import type { LanSocket } from "@ariba/transport";
import type { BootstrapModuleFactory } from "../bootstrap-module.ts";
import { type Dialect, type Heard, lanTagOf, type Presence, readPorts, type Voice } from "./dialect.ts";
import { Beacon } from "./generated/beacon.js";
import { LanModule, type LanSettings } from "./lan-module.ts";

const MAGIC = Buffer.from("ariba");
/** No answer is longer, so a node sends no more than whoever asked it did. */
const QUESTION_BYTES = 256;

/** Finds members by UDP broadcast on IPv4, and by multicast to all nodes of the link on IPv6. */
export function broadcastModule(settings: LanSettings): BootstrapModuleFactory {
  return (host) => new LanModule(host, settings, async () => broadcastDialect(lanTagOf(host.spovnet)));
}

export function broadcastDialect(tag: string): Dialect {
  return {
    channels: { ipv4: { port: 5634 }, ipv6: { port: 5636, group: "ff02::1" } },
    askEveryMs: 2000,
    answerGapMs: 250,
    createVoice: (socket, presence) => createVoice(socket, presence, Buffer.from(tag, "hex")),
  };
}

function createVoice(socket: LanSocket, { run: ownRun, ports }: Presence, tag: Buffer): Voice {
  const run = Buffer.from(ownRun, "hex");
  const send = (content: Beacon.$Properties): void =>
    socket.send(Buffer.concat([MAGIC, Beacon.encode({ tag, ...content }).finish()]));
  return {
    ask: (audience) =>
      send({ question: { everyone: audience === "everyone", padding: new Uint8Array(QUESTION_BYTES) } }),
    answer: () => send({ answer: { run, ports: [...ports] } }),
    sayGoodbye: () => send({ goodbye: { run } }),
    hear: (bytes) => read(bytes, tag),
  };
}

function read(bytes: Uint8Array, tag: Buffer): Heard[] {
  const beacon = decode(bytes);
  if (!beacon || !tag.equals(beacon.tag)) return [];
  const { question, answer, goodbye } = beacon;
  if (question && bytes.length >= QUESTION_BYTES) {
    return [{ kind: "question", audience: question.everyone ? "everyone" : "speakers" }];
  }
  const runBytes = (answer ?? goodbye)?.run;
  if (runBytes?.length !== ID_BYTES) return [];
  const run = Buffer.from(runBytes).toString("hex");
  return [answer ? { kind: "answer", run, ports: readPorts(answer.ports ?? []) } : { kind: "goodbye", run }];
}

function decode(bytes: Uint8Array): Beacon | undefined {
  try {
    return MAGIC.equals(bytes.subarray(0, MAGIC.length)) ? Beacon.decode(bytes.subarray(MAGIC.length)) : undefined;
  } catch {
    return undefined;
  }
}
