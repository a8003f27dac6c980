// Plays a recorded node against a present one. Only node:tls and node:crypto stand on the recorded side, so a change
// that both ends of the present code would agree on still fails here.
import { createHmac, hkdfSync } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { connect } from "node:tls";
import { expect, it, onTestFinished } from "vitest";
import { credential, fromHex, wireFixture } from "../support/fixtures.ts";
import { CONVERSATIONS, framesOf, startBob } from "./conversation.ts";

const PATIENCE = { interval: 2, timeout: 30_000 };
/** Channel 0, and a Goodbye with the code LINK_CLOSED. */
const GOODBYE = Buffer.concat([fromHex("00 0f 120d 0a0b"), Buffer.from("LINK_CLOSED")]);
/** What Alice has to hear before she goes on. */
const ANSWERS = { hello: ["hello"], attach: ["attach"], open: ["accept"], finish: ["finish", "close"] };

async function dial({ port }) {
  const [key, cert] = ["dialler.key", "dialler.pem"].map((name) => readFileSync(credential(name)));
  const socket = connect({ host: "127.0.0.1", port, key, cert, ALPNProtocols: ["ariba"], rejectUnauthorized: false });
  onTestFinished(() => void socket.destroy());
  await once(socket, "secureConnect");
  const chunks = [];
  socket.setNoDelay().on("data", (chunk) => chunks.push(chunk));
  socket.on("error", () => {});
  const exported = socket.exportKeyingMaterial(32, "EXPORTER-ariba", Buffer.alloc(0));
  const bound = Buffer.from(hkdfSync("sha256", exported, "", "EXPORTER-ariba-secret", 32));
  const stretched = fromHex(wireFixture("transport").secret.stretched);
  return {
    socket,
    proofOf: (role) => createHmac("sha256", stretched).update(bound).update(role).digest(),
    received: () => framesOf(Buffer.concat(chunks)).flatMap(({ message }) => message ?? []),
  };
}

it.each(readdirSync(CONVERSATIONS))("a node takes and delivers the conversation %s", async (file) => {
  const { overlay, frames } = wireFixture(`conversations/${basename(file, ".json")}`);
  const { node, heard } = await startBob(overlay);
  const { socket, proofOf, received } = await dial(node.getEndpoints()[0]);
  onTestFinished(() => {
    socket.end(GOODBYE);
    return node.leave();
  });

  for (const { what, hex } of frames) {
    const [{ bytes, message }] = framesOf(fromHex(hex));
    // The proof holds for one TLS session only. It is a view of `bytes`.
    message?.hello?.proof.set(proofOf("dialler"));
    // Channels are used again, so only what comes from now on can be about a link.
    const from = message?.link ? received().length : 0;
    socket.write(bytes);
    const kinds = ANSWERS[message?.kind];
    if (!kinds) continue;
    const isAnswer = ({ kind, link }) =>
      kind === "goodbye" || (link === message.link && [...kinds, "close"].includes(kind));
    const answer = () => received().slice(from).find(isAnswer);
    await expect.poll(answer, PATIENCE).toBeDefined();
    expect(answer().kind, `The answer to "${what}" was ${JSON.stringify(answer())}`).toBeOneOf(kinds);
  }

  expect(received()[0].hello.proof).toEqual(proofOf("acceptor"));
  await expect
    .poll(() => ({ ...heard, neighbors: node.getNeighborNodes(), stored: node.inspect().dht.values }), PATIENCE)
    .toEqual({
      chat: ["alice: hello", "alice: ", `alice: ${"long ".repeat(40)}`, "down"],
      game: ["alice: move"],
      news: ["to all"],
      file: ["content", "end"],
      port: [[7], ["add", new Map([["apples", 2n]])]],
      neighbors: [node.generateNodeId("alice")],
      stored: 1,
    });
  expect(received().filter(({ goodbye, close }) => goodbye || close?.code)).toEqual([]);
});
