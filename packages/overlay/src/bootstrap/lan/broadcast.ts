import { concatBytes, equalBytes, fromHex, ID_BYTES, toHex, toUtf8, tryOr } from "@ariba/core";
import type { LanSocket } from "@ariba/transport";
import type { BootstrapModuleFactory } from "../bootstrap-module.ts";
import { Beacon } from "./generated/beacon.js";
import { LanModule, type LanSettings } from "./lan-module.ts";
import {
  type LanMessage,
  type LanMessenger,
  type LanProtocol,
  lanTagOf,
  type Presence,
  readPorts,
} from "./protocol.ts";

const MAGIC = toUtf8("ariba");
/** A question is padded to the size of the longest answer, so that a forged one cannot amplify traffic. */
const QUESTION_BYTES = 256;

/** Finds members by UDP broadcast on IPv4, and by multicast to all nodes of the link on IPv6. */
export function broadcastModule(settings: LanSettings): BootstrapModuleFactory {
  return (host) =>
    new LanModule(host, settings, async () => broadcastProtocol(lanTagOf(settings.hashes, host.spovnet)));
}

export function broadcastProtocol(tag: string): LanProtocol {
  return {
    channels: { ipv4: { port: 5634 }, ipv6: { port: 5636, group: "ff02::1" } },
    askEveryMs: 2000,
    answerGapMs: 250,
    createMessenger: (socket, presence) => createMessenger(socket, presence, fromHex(tag)),
  };
}

function createMessenger(socket: LanSocket, { run: ownRun, ports }: Presence, tag: Uint8Array): LanMessenger {
  const run = fromHex(ownRun);
  const send = (content: Beacon.$Properties): void =>
    socket.send(concatBytes([MAGIC, Beacon.encode({ tag, ...content }).finish()]));
  return {
    ask: (audience) =>
      send({ question: { everyone: audience === "everyone", padding: new Uint8Array(QUESTION_BYTES) } }),
    answer: () => send({ answer: { run, ports: [...ports] } }),
    sayGoodbye: () => send({ goodbye: { run } }),
    hear: (bytes) => read(bytes, tag),
  };
}

function read(bytes: Uint8Array, tag: Uint8Array): LanMessage[] {
  if (!equalBytes(MAGIC, bytes.subarray(0, MAGIC.length))) return [];
  const beacon = tryOr(() => Beacon.decode(bytes.subarray(MAGIC.length)), undefined);
  if (!beacon || !equalBytes(tag, beacon.tag)) return [];
  const { question, answer, goodbye } = beacon;
  if (question && bytes.length >= QUESTION_BYTES) {
    return [{ kind: "question", audience: question.everyone ? "everyone" : "speakers" }];
  }
  const runBytes = (answer ?? goodbye)?.run;
  if (runBytes?.length !== ID_BYTES) return [];
  const run = toHex(runBytes);
  return [answer ? { kind: "answer", run, ports: readPorts(answer.ports ?? []) } : { kind: "goodbye", run }];
}
