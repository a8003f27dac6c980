import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, constants, createSecureServer, createServer, type Http2ServerResponse } from "node:http2";
import { isIP } from "node:net";
import { buffer, text } from "node:stream/consumers";
import tls from "node:tls";
import { describe, expect, it } from "vitest";
import { event, overEachCarrier, TLS_CLIENT, TLS_SERVER } from "./carriers.ts";

overEachCarrier("HTTP/2", ({ serve, codes }) => {
  describe.each(["http", "https"])("as %s", (scheme) => {
    async function start(handler) {
      const server = scheme === "https" ? createSecureServer(TLS_SERVER, handler) : createServer(handler);
      const socket = (await serve(server))();
      const createConnection = () =>
        scheme === "https" ? tls.connect({ ...TLS_CLIENT, socket, ALPNProtocols: ["h2"] }) : socket;
      const client = connect(`${scheme}://test`, { createConnection });
      const errors = [];
      client.on("error", ({ code }) => errors.push(code));
      server.on("sessionError", ({ code }) => errors.push(`server: ${code}`));
      const [[session]] = await Promise.all([once(server, "session"), once(client, "localSettings")]);
      // Node sends no GOAWAY while an earlier write is under way, so the settings must be over and done with.
      await new Promise((resolve) => session.ping(resolve));
      const closed = Promise.all([event(client, "close"), event(session, "close")]);
      return { server, session, client, socket, errors, closed };
    }

    it("carries many requests at once, and closes at both ends", async () => {
      const { client, closed, errors } = await start((request, response) => request.pipe(response));
      const bodies = Array.from({ length: 10 }, () => randomBytes(100_000));
      const echoes = await Promise.all(bodies.map((body) => buffer(client.request({ ":method": "POST" }).end(body))));
      expect(Buffer.concat(echoes).equals(Buffer.concat(bodies))).toBe(true);
      client.close();
      await closed;
      expect(errors).toEqual([]);
    });

    it("tells the server the client's address", async () => {
      const { client, socket } = await start((request, response) => response.end(request.socket.remoteAddress));
      expect(isIP(socket.localAddress)).not.toBe(0);
      expect(await text(client.request())).toBe(socket.localAddress);
    });

    it("holds back a response that is not read, and lets others pass", async () => {
      const body = randomBytes(1_000_000);
      let held: Http2ServerResponse;
      const { client } = await start(({ url }, response) => {
        held ??= response;
        if (url === "/") response.end("small");
        else response.write(body, () => response.end());
      });
      const large = client.request({ ":path": "/large" });
      await once(large, "response");
      expect([await text(client.request()), held.writableEnded]).toEqual(["small", false]);
      expect((await buffer(large)).equals(body)).toBe(true);
    });

    it("finishes a request that is under way after GOAWAY, and then closes", async () => {
      const { server, session, client, closed, errors } = await start();
      const answer = text(client.request());
      const [stream] = await once(server, "stream");
      session.close();
      expect((await once(client, "goaway"))[0]).toBe(constants.NGHTTP2_NO_ERROR);
      stream.respond();
      stream.end("late");
      expect(await answer).toBe("late");
      await closed;
      expect(errors).toEqual([]);
    });

    it("tells the client why the server destroyed the session", async () => {
      const { session, client, closed } = await start();
      const goaway = event(client, "goaway");
      session.destroy(constants.NGHTTP2_ENHANCE_YOUR_CALM);
      expect(await goaway).toBe(constants.NGHTTP2_ENHANCE_YOUR_CALM);
      await closed;
    });

    it("cancels one request, and goes on", async () => {
      const { server, client } = await start();
      const request = client.request();
      const [stream] = await once(server, "stream");
      request.close(constants.NGHTTP2_CANCEL);
      await once(stream, "close");
      expect(stream.rstCode).toBe(constants.NGHTTP2_CANCEL);
      expect(await new Promise((resolve) => client.ping(resolve))).toBe(null);
    });

    it("fails the session when the socket below is reset", async () => {
      const { socket, errors, closed } = await start();
      socket.resetAndDestroy();
      await closed;
      expect(errors).toEqual([`server: ${codes.reset}`]);
    });
  });
});
