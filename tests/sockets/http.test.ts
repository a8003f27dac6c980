import { randomBytes } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { isIP } from "node:net";
import { buffer, text } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";
import tls from "node:tls";
import { describe, expect, it, onTestFinished } from "vitest";
import { BUFFERED_BYTES, event, eventually, LARGE_BYTES, overEachCarrier, TLS_CLIENT, TLS_SERVER } from "./carriers.ts";

const hello = (_request, response) => response.end("hello");
const GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";

async function readSlowly(response) {
  const chunks = [];
  for await (const chunk of response) await nextTurn(chunks.push(chunk));
  return Buffer.concat(chunks);
}

overEachCarrier("HTTP/1.1", ({ serve, codes }) => {
  describe.each(["http", "https"])("as %s", (scheme) => {
    const isSecure = scheme === "https";

    /** `sockets` are the server's, and `errors` are those that the requests and the server were told of. */
    async function start(handler, options = {}) {
      const server = (isSecure ? https : http).createServer({ ...TLS_SERVER, ...options }, handler);
      const [sockets, errors] = [[], []];
      server.on(isSecure ? "secureConnection" : "connection", (socket) => {
        sockets.push(socket.on("error", ({ code }) => errors.push(`server: ${code}`)));
      });
      const dial = await serve(server);
      const open = () => (isSecure ? tls.connect({ ...TLS_CLIENT, socket: dial() }) : dial());
      const agent = Object.assign(new http.Agent({ keepAlive: true }), { createConnection: open });
      onTestFinished(() => agent.destroy());
      const request = (more) => http.request({ agent, ...more }).on("error", ({ code }) => errors.push(code));
      const get = async (more) => (await once(request(more).end(), "response"))[0];
      const pooled = () => Object.values(agent.freeSockets).flat();
      const closed = () => eventually(() => sockets.every(({ closed }) => closed)).toBe(true);
      return { server, sockets, errors, agent, open, request, get, pooled, closed };
    }

    it("carries large bodies both ways, and reuses its connection", async () => {
      const { request, sockets, errors } = await start((incoming, response) => incoming.pipe(response));
      for (const body of [randomBytes(LARGE_BYTES), randomBytes(10)]) {
        const [response] = await once(request({ method: "POST" }).end(body), "response");
        expect((await buffer(response)).equals(body)).toBe(true);
      }
      expect([sockets.length, errors]).toEqual([1, []]);
    });

    it("tells the server the client's address", async () => {
      const { get } = await start(({ socket }, response) =>
        response.end(`${socket.remoteAddress} ${socket.remotePort}`),
      );
      const response = await get();
      const { localAddress, localPort } = response.socket;
      expect(isIP(localAddress)).not.toBe(0);
      expect(await text(response)).toBe(`${localAddress} ${localPort}`);
    });

    it.each([
      ["its keep-alive time has passed", {}, () => {}],
      ["server.close()", {}, (server) => server.close()],
      ["a response with Connection: close", { connection: "close" }, () => {}],
    ])("finishes a download to a slow reader when the server closes after %s", async (_, headers, act) => {
      const body = randomBytes(BUFFERED_BYTES);
      let sent: Promise<unknown>;
      const { server, get, errors, closed } = await start(
        (_request, response) => {
          sent = once(response.end(body), "finish");
        },
        { keepAliveTimeout: 1 },
      );
      const response = await get({ headers });
      await sent;
      act(server);
      // A server that has ended its socket may wait until the reader's node has it all.
      if (!headers.connection) await closed();
      expect((await readSlowly(response)).equals(body)).toBe(true);
      await closed();
      expect(errors).toEqual([]);
    });

    it("takes a connection that the server has closed out of the pool", async () => {
      const { server, get, pooled, sockets, errors } = await start(hello);
      await text(await get());
      await eventually(() => pooled().length).toBe(1);
      const [idle] = pooled();
      server.closeIdleConnections();
      expect(await event(idle, "close")).toBe(false);
      expect([await text(await get()), sockets.length, errors]).toEqual(["hello", 2, []]);
    });

    it("closes the connections of an agent that is destroyed, with no error at the server", async () => {
      const { agent, get, pooled, closed, errors } = await start(hello);
      await text(await get());
      await eventually(() => pooled().length).toBe(1);
      agent.destroy();
      await closed();
      expect(errors).toEqual([]);
    });

    it("answers a request that is under way at server.close(), and takes no new connection", async () => {
      const { server, get } = await start();
      const answered = get();
      const [, response] = await once(server, "request");
      server.close();
      await nextTurn();
      await expect(get()).rejects.toMatchObject({ code: codes.refused });
      response.end("late");
      expect(await text(await answered)).toBe("late");
    });

    it("answers headers that are too large with 431", async () => {
      const { get } = await start(hello, { maxHeaderSize: 1000 });
      const response = await get({ headers: { long: "x".repeat(2000) } });
      expect([response.statusCode, await text(response)]).toEqual([431, ""]);
    });

    it("answers what is no HTTP with 400", async () => {
      const socket = (await start(hello)).open();
      socket.write("no request\r\n\r\n");
      expect(await text(socket)).toMatch(/^HTTP\/1.1 400 /);
    });

    it.each([
      ["headersTimeout", "GET / HTTP/1.1\r\n", { headersTimeout: 20, requestTimeout: 0 }],
      ["requestTimeout", "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n", { requestTimeout: 20 }],
    ])("answers with 408 after %s", async (_, half, options) => {
      const { server, open } = await start(() => {}, { ...options, connectionsCheckingInterval: 10 });
      // The time-outs start when the half has arrived, so that the answer cannot cross it.
      const { headersTimeout, requestTimeout } = server;
      Object.assign(server, { headersTimeout: 0, requestTimeout: 0 });
      const socket = open();
      socket.write(half);
      const [accepted] = await once(server, isSecure ? "secureConnection" : "connection");
      await eventually(() => accepted.bytesRead).toBe(half.length);
      Object.assign(server, { headersTimeout, requestTimeout });
      expect(await text(socket)).toMatch(/^HTTP\/1.1 408 /);
    });

    it("answers pipelined requests in order, also when the client reads late", async () => {
      // Node's HTTPS server drops a client whose pipelined requests make it pause, also over TCP.
      const padding = "x".repeat(isSecure ? 10 : 30_000);
      const { open } = await start(({ url }, response) => response.end(`<${url}>${padding}`));
      const paths = Array.from({ length: 50 }, (_, index) => `/${index}`);
      const socket = open();
      for (const path of paths) await nextTurn(socket.write(GET.replace("/", path)));
      socket.write(GET.replace("Host", "Connection: close\r\nHost"));
      expect((await text(socket)).match(/(?<=<).*?(?=>)/g)).toEqual([...paths, "/"]);
    });

    it("gives a client that has ended its side a response that runs to the end of the socket", async () => {
      const body = "x".repeat(100_000);
      const socket = (await start((_request, response) => response.end(body))).open();
      socket.end("GET / HTTP/1.0\r\n\r\n");
      expect(`${await readSlowly(socket)}`.split("\r\n\r\n")[1].length).toBe(body.length);
    });

    it("tells the server of an upload that is aborted", async () => {
      const { server, request } = await start();
      const upload = request({ method: "POST" });
      upload.write("half");
      const [incoming] = await once(server, "request");
      upload.destroy();
      await expect(text(incoming)).rejects.toMatchObject({ code: "ECONNRESET" });
    });

    it("tells the server of a download that is aborted", async () => {
      const { server, get, closed } = await start();
      const answered = get();
      const [, response] = await once(server, "request");
      response.write(Buffer.alloc(LARGE_BYTES));
      (await answered).destroy();
      await once(response, "close");
      await closed();
      expect(response.writableFinished).toBe(false);
    });

    it("fails a request with ECONNRESET when the server hangs up, which is when clients try again", async () => {
      const { get } = await start(({ socket }) => socket.destroy());
      await expect(get()).rejects.toMatchObject({ code: "ECONNRESET", message: "socket hang up" });
    });

    it("fails a response that is cut short", async () => {
      const { server, get, errors } = await start();
      const answered = get();
      const [, response] = await once(server, "request");
      response.write("half");
      const body = text(await answered);
      response.destroy();
      await expect(body).rejects.toMatchObject({ code: "ECONNRESET" });
      expect(errors).toEqual([]);
    });

    it("times out a request that gets no answer", async () => {
      const { server, request, closed } = await start();
      const waiting = request().end();
      await once(server, "request");
      await once(waiting.setTimeout(10), "timeout");
      waiting.destroy();
      await closed();
    });

    it("upgrades, and then carries bytes both ways until one side ends", async () => {
      const { server, request, closed, errors } = await start();
      server.on("upgrade", (_request, socket) => {
        socket.write("HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: echo\r\n\r\n");
        socket.once("data", (data) => socket.end(data));
      });
      const [, socket] = await once(request({ headers: { connection: "upgrade", upgrade: "echo" } }).end(), "upgrade");
      socket.write("echo");
      const [[data]] = await Promise.all([once(socket, "data"), once(socket, "close")]);
      await closed();
      expect([`${data}`, errors]).toEqual(["echo", []]);
    });
  });
});
