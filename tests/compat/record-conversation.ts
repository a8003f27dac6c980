// Usage: tsx tests/compat/record-conversation.ts. Records what Alice says to Bob on each overlay, as a fixture of the
// version in package.json. It never replaces a recording.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Ports } from "@ariba/ports";
import { credential } from "../support/fixtures.ts";
import { withTlsSockets } from "../support/tls.ts";
import {
  CHAT,
  CONVERSATIONS,
  configFor,
  createFixedNode,
  FILES,
  framesOf,
  GAME,
  NEWS,
  startBob,
} from "./conversation.ts";

/** It gives Alice the lower run id, and so the even channels. */
const ALICE_BYTE = 1;

/** An environment that adds to `written` whatever goes into TLS. */
function tapped(written) {
  return withTlsSockets((socket) => {
    const write = socket.write.bind(socket);
    socket.write = (bytes) => {
      written.push(Buffer.from(bytes));
      return write(bytes);
    };
  });
}

async function talk(alice, bob) {
  const chat = alice.establishLink(bob, CHAT);
  for (const text of ["hello", "", "long ".repeat(40)]) alice.sendMessage(text, chat);
  await alice.dropLink(chat);
  const game = alice.establishLink(bob, GAME, { reliable: false });
  await sleep(200);
  alice.sendMessage("move", game);
  alice.sendBroadcastMessage("to all", NEWS, { scope: "spovnet" });
  alice
    .openStream(bob, FILES)
    .on("error", () => {})
    .end("content");
  await alice.dht.put("colour", "red", { ttlSeconds: 3600 });
  const ports = new Ports(alice);
  ports.send(ports.spawn(bob, "counter", 7), "add", new Map([["apples", 2n]]));
  await sleep(500);
}

/** Leaves out all that answers Bob, since a later Bob need not say the same things. */
function isUnprompted({ channel, message }) {
  if (channel === 0) return ["hello", "attach", "resume"].includes(message.kind);
  if (channel === 1) return message.link % 2 === 0 && message.kind !== "credit" && !Number(message.close?.delivered);
  return channel % 2 === 0;
}

function describe({ channel, message }) {
  if (channel === 0) return message.kind;
  if (channel > 1) return channel === 2 ? "a message of an unreliable link" : `bytes of link ${channel}`;
  return `${message.kind} link ${message.link}${message.open ? ` to service 0x${message.open.service.toString(16)}` : ""}`;
}

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
for (const overlay of ["onehop", "chord", "kademlia"]) {
  const written = [];
  const [alice, { node: bob }] = [createFixedNode(ALICE_BYTE, tapped(written)), await startBob(overlay)];
  await alice.connect({
    ...configFor(overlay),
    node_name: "alice",
    key_file: credential("dialler.key"),
    listen_on: [],
    bootstrap: { direct: bob.getEndpoints() },
  });
  await talk(alice, bob.getNodeId());
  const frames = framesOf(Buffer.concat(written))
    .filter(isUnprompted)
    .map((frame) => ({ what: describe(frame), hex: frame.bytes.toString("hex").replace(/0{3000}$/, " 00*1500") }));
  await alice.leave();
  await bob.leave();
  const text = `${JSON.stringify({ overlay, frames }, undefined, 2)}\n`;
  writeFileSync(join(CONVERSATIONS, `${version}-${overlay}.json`), text, { flag: "wx" });
}
