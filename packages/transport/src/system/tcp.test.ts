import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { EventEmitter, getEventListeners, once } from "node:events";
import { createServer, Server, Socket } from "node:net";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { needIpv6Loopback } from "../../../../tests/support/namespace.ts";
import { tlsKey } from "../../../../tests/support/tls.ts";
import { systemNetwork } from "./network.ts";
import { tcpUnderlay } from "./tcp.ts";

const at = (addr, port = 0) => ({ category: "TCPIP", addr, port });
const closed = (duplex) => new Promise((resolve) => duplex.once("close", resolve));
const never = () => new AbortController().signal;

function start(accept) {
  const arrivals = new EventEmitter();
  const accepted = [];
  const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn(), child: () => logger };
  const keep = (stream) => {
    accepted.push(stream);
    arrivals.emit("stream", stream);
  };
  const underlay = tcpUnderlay({ ...systemNetwork, logger, accept: accept ?? keep });
  onTestFinished(async () => {
    for (const { duplex } of accepted) duplex.destroy();
    await underlay.close();
  });
  async function pair(signal = never()) {
    const [dialler, [acceptor]] = await Promise.all([
      underlay.dial(underlay.endpoints()[0], signal),
      once(arrivals, "stream"),
    ]);
    onTestFinished(() => void dialler.duplex.destroy());
    return { dialler, acceptor };
  }
  return { underlay, logger, accepted, pair };
}

async function listening(addr = "127.0.0.1", accept = undefined) {
  const started = start(accept);
  await started.underlay.listen([at(addr)]);
  return started;
}

function spyOn(prototype, method) {
  const spy = vi.spyOn(prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe("a TCP stream", () => {
  it.for(["127.0.0.1", "::1"])("on %s carries bytes both ways and knows both ends", async (addr, context) => {
    if (addr === "::1") needIpv6Loopback(context);
    const { underlay, pair } = await listening(addr);
    const { dialler, acceptor } = await pair();
    expect(underlay.endpoints()).toEqual([acceptor.local]);
    expect([dialler.remote, dialler.local]).toEqual([acceptor.local, acceptor.remote]);
    expect(dialler.local.addr).toBe(addr);
    acceptor.duplex.pipe(acceptor.duplex);
    dialler.duplex.end("there and back");
    expect((await dialler.duplex.toArray()).join("")).toBe("there and back");
  });

  it("keeps what arrives until it is read", async () => {
    const { dialler, acceptor } = await (await listening()).pair();
    const sent = randomBytes(1 << 20);
    dialler.duplex.end(sent);
    await vi.waitUntil(() => acceptor.duplex.readableLength > 0, 60_000);
    expect(Buffer.concat(await acceptor.duplex.toArray()).equals(sent)).toBe(true);
  });

  it("hands TLS a greeting that came before TLS took over", async () => {
    const { dialler, acceptor } = await (await listening()).pair();
    const key = tlsKey();
    const dialling = key.secure(dialler.duplex, "dialler");
    await vi.waitUntil(() => acceptor.duplex.readableLength > 0, 60_000);
    const [secured] = await Promise.all([tlsKey().secure(acceptor.duplex, "acceptor"), dialling]);
    expect(secured.remoteKey).toEqual(key.publicKey);
  });

  it.each([
    ["dialler", "acceptor"],
    ["acceptor", "dialler"],
  ])("that the %s resets closes at the %s, with no error handler of the owner's", async (actor, survivor) => {
    const ends = await (await listening()).pair();
    ends[actor].duplex.resetAndDestroy();
    await closed(ends[survivor].duplex);
    expect(ends[survivor].duplex.errored).toMatchObject({ code: "ECONNRESET" });
  });

  it("outlives the signal of its dial and the underlay", async () => {
    const { underlay, pair } = await listening();
    const controller = new AbortController();
    const { dialler, acceptor } = await pair(controller.signal);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort();
    await underlay.close();
    dialler.duplex.end("still here");
    expect((await acceptor.duplex.toArray()).join("")).toBe("still here");
  });
});

describe("a dial", () => {
  it("says that it was refused, and lets go of its signal", async () => {
    const { underlay, pair } = await listening();
    // The source port of an open stream is one on which nobody can be listening.
    const { dialler } = await pair();
    const signal = never();
    await expect(underlay.dial(dialler.local, signal)).rejects.toThrow(/^connection refused$/);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  it("opens no socket for a signal that is aborted already, nor for a host name", async () => {
    const { underlay } = await listening();
    const [endpoint] = underlay.endpoints();
    const connect = spyOn(Socket.prototype, "connect");
    await expect(underlay.dial(endpoint, AbortSignal.abort(new Error("too late")))).rejects.toThrow("too late");
    await expect(underlay.dial({ ...endpoint, addr: "localhost" }, never())).rejects.toThrow("not an IP address");
    expect(connect).not.toHaveBeenCalled();
  });
});

describe("listening", () => {
  it("on nothing gives no endpoints", async () => {
    const { underlay } = start();
    await underlay.listen([]);
    expect(underlay.endpoints()).toEqual([]);
  });

  it("on a taken port names the endpoint and the cure, and closes what it had opened", async () => {
    const other = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void other.close());
    await once(other, "listening");
    const { port } = other.address();
    // The first entry has to succeed whichever ports are free, so it is steered to one of the system's choice.
    const realListen = Server.prototype.listen;
    const listen = spyOn(Server.prototype, "listen").mockImplementationOnce(function (options) {
      return realListen.call(this, { ...options, port: 0 });
    });
    const { underlay } = start();
    await expect(underlay.listen([at("127.0.0.1", 1), at("127.0.0.1", port)])).rejects.toMatchObject({
      code: "ADDRESS_IN_USE",
      message: expect.stringMatching(`tcp://127.0.0.1:${port}: the port is taken.*listen_on`),
    });
    expect(listen.mock.contexts.map((server) => server.listening)).toEqual([false, false]);
    expect(underlay.endpoints()).toEqual([]);
  });

  it.each(["under way", "done"])("stops with close when listen is %s", async (moment) => {
    const listen = spyOn(Server.prototype, "listen");
    const { underlay } = start();
    const started = underlay.listen([at("127.0.0.1")]);
    if (moment === "done") await started;
    await underlay.close();
    expect(new Set(listen.mock.contexts.map((server) => server.listening))).toEqual(new Set([false]));
    await started;
    expect(underlay.endpoints()).toEqual([]);
  });

  it("logs an error of the server and goes on", async () => {
    const listen = spyOn(Server.prototype, "listen");
    const { logger, pair } = await listening();
    listen.mock.contexts.at(-1).emit("error", Object.assign(new Error("accept EMFILE"), { code: "EMFILE" }));
    expect(logger.warn.mock.calls).toMatchObject([
      [{ reason: "too many open files" }, expect.stringContaining("accept")],
    ]);
    expect((await pair()).acceptor.duplex.destroyed).toBe(false);
  });

  it("closes a socket that was reset while it waited to be accepted", async ({ skip }) => {
    skip(process.platform !== "linux", "other systems drop such a socket themselves");
    const listen = spyOn(Server.prototype, "listen");
    const { underlay, accepted } = await listening();
    const arrival = once(listen.mock.contexts.at(-1), "connection");
    // This process is blocked meanwhile, so it accepts only after the reset.
    const reset = "const s = net.connect(+process.argv[1], '127.0.0.1', () => s.resetAndDestroy())";
    spawnSync(process.execPath, ["-e", reset, String(underlay.endpoints()[0].port)]);
    const [socket] = await arrival;
    expect(socket.destroyed).toBe(true);
    expect(accepted).toEqual([]);
  });

  it("closes a stream that its host fails to take over", async () => {
    const { underlay, logger } = await listening("127.0.0.1", () => {
      throw new Error("no room");
    });
    await closed((await underlay.dial(underlay.endpoints()[0], never())).duplex);
    expect(logger.error.mock.calls).toMatchObject([
      [{ err: { message: "no room" } }, expect.stringContaining("take over")],
    ]);
  });
});
