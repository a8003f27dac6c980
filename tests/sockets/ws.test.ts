import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { event, HUGE_BYTES, LARGE_BYTES, overEachCarrier } from "./carriers.ts";

overEachCarrier("a WebSocket", ({ serve }) => {
  async function open(server) {
    const dial = await serve(server);
    return new WebSocket("ws://test/", { createConnection: () => dial() });
  }

  async function start(options = {}) {
    const server = createServer();
    const acceptor = new WebSocketServer({ server, ...options });
    const near = await open(server);
    const [[far]] = await Promise.all([once(acceptor, "connection"), once(near, "open")]);
    return { near, far };
  }

  it("carries a large frame, and a ping behind it", async () => {
    const { near, far } = await start();
    const data = randomBytes(LARGE_BYTES);
    far.on("message", (message) => far.send(message));
    near.send(data);
    near.ping("there?");
    const [[echo], [pong]] = await Promise.all([once(near, "message"), once(near, "pong")]);
    expect([echo.equals(data), `${pong}`]).toEqual([true, "there?"]);
  });

  it.each(["near", "far"])("gives both ends the code and reason with which the %s one closes", async (who) => {
    const ends = await start();
    ends[who].close(4001, "done");
    const closes = await Promise.all([once(ends.near, "close"), once(ends.far, "close")]);
    expect(closes.map(String)).toEqual(["4001,done", "4001,done"]);
  });

  it.each([
    ["near", "far"],
    ["far", "near"],
  ])("delivers what the %s end sent before terminate(), and closes with 1006", async (sender, receiver) => {
    const ends = await start();
    const heard = Promise.all([once(ends[receiver], "message"), once(ends[receiver], "close")]);
    ends[sender].send("last words");
    ends[sender].terminate();
    const [[message], [code]] = await heard;
    expect([`${message}`, code]).toEqual(["last words", 1006]);
  });

  it("closes with 1009 after a frame that is too large", async () => {
    const { near, far } = await start({ maxPayload: 1000 });
    far.on("error", () => {});
    near.send(Buffer.alloc(1_000_000));
    expect(await event(near, "close")).toBe(1009);
  });

  it("shows in bufferedAmount that the other end does not read", async () => {
    const { near, far } = await start();
    far.pause();
    near.send(Buffer.alloc(HUGE_BYTES));
    // A message the other way shows that the sockets have had their turn.
    far.send("still here");
    await once(near, "message");
    expect(near.bufferedAmount).toBeGreaterThan(0);
  });

  it("is refused with the 401 that is written just before destroy()", async () => {
    const server = createServer().on("upgrade", (_request, socket) => {
      socket.write("HTTP/1.1 401 Unauthorized\r\n\r\n");
      socket.destroy();
    });
    expect((await event(await open(server), "error")).message).toBe("Unexpected server response: 401");
  });

  it("is refused with the status that verifyClient gives", async () => {
    const server = createServer();
    new WebSocketServer({ server, verifyClient: (_info, answer) => answer(false, 403) });
    expect((await event(await open(server), "error")).message).toBe("Unexpected server response: 403");
  });
});
