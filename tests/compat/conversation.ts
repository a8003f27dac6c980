// What the recording of a conversation and its replay have in common.

import { fileURLToPath } from "node:url";
import { createNode, ServiceID } from "@ariba/node";
import { systemPlatform } from "@ariba/node/system";
import { Ports } from "@ariba/ports";
import { systemNetwork } from "@ariba/transport/system";
import protobuf from "protobufjs";
import { credential } from "../support/fixtures.ts";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const schema = protobuf.loadSync(fromRoot("packages/transport/src/wire/transport.proto"));
const CONTROL = [schema.lookupType("PathControl"), schema.lookupType("LinkControl")];

export const CONVERSATIONS = fromRoot("compat/wire/conversations");
export const [CHAT, GAME, NEWS, FILES] = [1, 2, 3, 4].map(ServiceID);

/** A stored key and constant "random" bytes give a node the same run id each time. */
export function createFixedNode(byte, environment) {
  return createNode({
    ...systemPlatform,
    ...environment,
    random: { bytes: (size) => Buffer.alloc(size, byte), fraction: Math.random },
  });
}

export const configFor = (overlay) => ({
  spovnet_name: "orchard",
  overlay,
  secret_file: credential("orchard.secret"),
  failure_timeout_ms: 600_000,
});

/** The node that is dialled. `heard` has what its application got. */
export async function startBob(overlay) {
  let skippedMs = 0;
  const clock = { ...systemNetwork.clock, now: () => performance.now() + skippedMs };
  const node = createFixedNode(0, { ...systemNetwork, clock });
  const heard = { chat: [], game: [], news: [], file: [], port: [] };
  const noteIn = (list) => (message, _, link) => list.push(`${node.getNodeName(link)}: ${message.text()}`);
  node.bind({ onMessage: noteIn(heard.chat), onLinkDown: () => heard.chat.push("down") }, CHAT);
  node.bind({ onMessage: noteIn(heard.game) }, GAME);
  node.bind({ onMessage: (message) => heard.news.push(message.text()) }, NEWS);
  node.acceptStreams(FILES, (stream) => {
    stream.on("error", () => {});
    stream.on("data", (bytes) => heard.file.push(String(bytes))).on("end", () => heard.file.push("end"));
  });
  const ports = new Ports(node);
  ports.define("counter", (...args) => {
    heard.port.push(args);
    ports.receive(ports.self, (...message) => heard.port.push(message));
  });
  await node.connect({
    ...configFor(overlay),
    node_name: "bob",
    key_file: credential("node.key"),
    listen_on: ["127.0.0.1:0"],
  });
  // A broadcast that is older than a node is not for it, however fast the replay runs.
  skippedMs = 1000;
  return { node, heard };
}

/** The whole frames at the start of `stream`. Those of the control channels come with their `message`. */
export function framesOf(stream) {
  const frames = [];
  const reader = protobuf.Reader.create(stream);
  while (reader.pos < reader.len) {
    const start = reader.pos;
    let channel: number;
    let content: Uint8Array;
    try {
      channel = reader.uint32();
      content = reader.bytes();
    } catch {
      break;
    }
    frames.push({ channel, bytes: stream.subarray(start, reader.pos), message: CONTROL[channel]?.decode(content) });
  }
  return frames;
}
