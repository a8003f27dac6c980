import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";
import { connect, createServer } from "node:tls";
import { describe, expect, it } from "vitest";
import { event, eventually, follow, overEachCarrier, TLS_CLIENT, TLS_SERVER } from "./carriers.ts";

overEachCarrier("TLS", ({ serve, codes }) => {
  describe.each(["TLSv1.2", "TLSv1.3"])("as %s", (maxVersion) => {
    async function start() {
      const server = createServer({ ...TLS_SERVER, maxVersion });
      const socket = (await serve(server))();
      const near = connect({ ...TLS_CLIENT, socket });
      const [[far]] = await Promise.all([once(server, "secureConnection"), once(near, "secureConnect")]);
      // Whatever follows the handshake, such as session tickets, comes before this.
      await Promise.all([new Promise((resolve) => far.write("ready", resolve)), once(near, "data")]);
      return { near: near.pause(), far, socket };
    }

    it.each(["near", "far"])("closes at both ends when the %s one ends", async (who) => {
      const ends = await start();
      const lives = [ends.near, ends.far].map((end) => follow(end.resume()).closed);
      ends[who].end("bye");
      expect(await Promise.all(lives)).toEqual([["end"], ["end"]]);
      await eventually(() => ends.socket.closed).toBe(true);
    });

    it.each(["destroy", "destroySoon"])("delivers what was written before %s(), and ends", async (method) => {
      const { near, far } = await start();
      const life = follow(near);
      far.write("last words");
      far[method]();
      await once(far, "close");
      const [data] = await once(near.resume(), "data");
      expect([`${data}`, await life.closed]).toEqual(["last words", ["end"]]);
    });

    it("keeps an answer for a reader that has ended its side and starts late", async () => {
      const { near, far } = await start();
      const answer = randomBytes(5000);
      far.once("data", () => far.end(answer));
      near.end("question");
      await once(far, "close");
      for (let turn = 0; turn < 10; turn++) await nextTurn();
      expect((await buffer(near)).equals(answer)).toBe(true);
    });

    it("can be half-open", async () => {
      const { near, far } = await start();
      far.allowHalfOpen = true;
      near.end();
      await once(far.resume(), "end");
      far.write("one ", () => far.end("two"));
      expect(await text(near)).toBe("one two");
    });

    it("fails when it goes on writing to an end that has closed", async () => {
      const { near, far } = await start();
      near.allowHalfOpen = true;
      const life = follow(near.resume());
      far.destroy();
      await once(near, "end");
      await eventually(() => near.destroyed || void near.write("anybody?")).toBe(true);
      expect(await life.closed).toEqual(["end", expect.stringMatching(/^(EPIPE|ECONNRESET)$/)]);
    });

    it("is an error, and no end, when the socket below is reset", async () => {
      const { far, socket } = await start();
      const life = follow(far.resume());
      socket.resetAndDestroy();
      expect(await life.closed).toEqual([codes.reset]);
    });
  });

  it("closes at the server when the client does not trust it", async () => {
    const server = createServer(TLS_SERVER);
    const near = connect({ socket: (await serve(server))() });
    const closed = once(server, "connection").then(([socket]) => event(socket, "close"));
    expect((await event(near, "error")).code).toMatch(/CERT|SIGNATURE/);
    await closed;
  });

  it("gives up on a client that never shakes hands", async () => {
    const server = createServer({ ...TLS_SERVER, handshakeTimeout: 10 });
    (await serve(server))().on("error", () => {});
    expect((await event(server, "tlsClientError")).code).toBe("ERR_TLS_HANDSHAKE_TIMEOUT");
  });
});
