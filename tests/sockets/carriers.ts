// What the tests in this folder run over. They are written for sockets, and TCP shows that what they expect is right.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { ServiceID } from "@ariba/node";
import { authorityCertificate, generatePrivateKey, memberCertificate, systemNetwork } from "@ariba/transport/system";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { createMember } from "../support/spovnet.ts";

const privateKey = generatePrivateKey();
const validity = { from: new Date(), to: new Date(Date.now() + 3_600_000) };
const authority = { privateKey, certificate: authorityCertificate(privateKey, "authority", validity) };
export const TLS_SERVER = {
  key: privateKey.export({ type: "pkcs8", format: "pem" }),
  cert: memberCertificate(privateKey, "server", validity, authority).toString(),
};
export const TLS_CLIENT = { rejectUnauthorized: false };

/** Fits into the buffers on the way, but not into those of the reader's own streams. */
export const BUFFERED_BYTES = 600_000;
/** Makes the writer of a stream wait. */
export const LARGE_BYTES = 1_500_000;
/** Does not fit into the kernel's buffers either. */
export const HUGE_BYTES = 12_000_000;

/** Unlike `once`, it does not reject at an error. */
export const event = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 5 });

/** Notes the events of a socket's life, in order. `closed` gives them. */
export function follow(socket) {
  const events = [];
  for (const name of ["end", "timeout"]) socket.on(name, () => events.push(name));
  socket.on("error", ({ code }) => events.push(code));
  return { events, closed: event(socket, "close").then(() => events) };
}

function tcp() {
  return {
    codes: { reset: "ECONNRESET", refused: "ECONNREFUSED", brokenPipe: /^(EPIPE|ECONNRESET)$/ },
    async listen(server) {
      await once(server.listen(0, "127.0.0.1"), "listening");
      const { port } = server.address();
      return (options) => connect({ host: "127.0.0.1", port, ...options });
    },
    async settle() {},
  };
}

/** A device opens the streams: to the hub, or through the hub to another device. */
function streams(isRelayed) {
  const members = ["hub", "client", "device"]
    .slice(0, isRelayed ? 3 : 2)
    .map((name) => createMember(name, systemNetwork));
  const [hub, client] = members;
  const host = isRelayed ? members[2] : hub;
  let services = 0;
  beforeAll(async () => {
    await hub.connect({ listen_on: ["127.0.0.1:0"] });
    const config = { listen_on: [], bootstrap: { direct: hub.node.getEndpoints() } };
    for (const member of members.slice(1)) await member.connect(config);
  });
  afterAll(async () => {
    for (const { node } of members.toReversed()) await node.leave();
  });
  const relayCounts = new Set();
  return {
    codes: { reset: "ABORTED", refused: "NO_SUCH_SERVICE", brokenPipe: /^(LINK_CLOSED|ABORTED)$/ },
    /** As docs/reference/streams.md has it. */
    async listen(server) {
      const service = ServiceID(++services);
      const guard = host.node.acceptStreams(service, (stream) => {
        relayCounts.add(host.node.getLinkProperties(stream.link).relays.length);
        server.emit("connection", stream);
      });
      server.once("close", () => guard.cancel()).emit("listening");
      return () => client.node.openStream(host.id, service);
    },
    async settle() {
      await eventually(() => members.flatMap(({ node }) => node.inspect().links)).toEqual([]);
      const logs = members.flatMap(({ logs }) => logs.splice(0));
      expect(logs.filter(({ level, message }) => level === "error" || /a stream failed/.test(message))).toEqual([]);
      expect([...relayCounts].filter((count) => count !== Number(isRelayed))).toEqual([]);
    },
  };
}

const CARRIERS = { TCP: tcp, "direct streams": () => streams(false), "relayed streams": () => streams(true) };

/**
 * Declares the same tests for each carrier. `serve(server)` gives a function that opens a socket to the server, and
 * `pair()` gives both ends of a half-open one. `codes` are the carrier's names for errors, which is all that differs.
 */
export function overEachCarrier(subject, declare) {
  describe.each(Object.keys(CARRIERS))(`${subject} over %s`, (name) => {
    const { codes, listen, settle } = CARRIERS[name]();

    async function serve(server) {
      const sockets = [];
      server.on("connection", (socket) => sockets.push(socket));
      const dial = await listen(server);
      onTestFinished(async () => {
        server.close();
        for (const socket of sockets) socket.on("error", () => {}).destroy();
        await settle();
      });
      return (options) => {
        sockets.push(dial(options));
        return sockets.at(-1);
      };
    }

    async function pair() {
      const server = createServer({ allowHalfOpen: true });
      const near = (await serve(server))({ allowHalfOpen: true });
      const [[far]] = await Promise.all([once(server, "connection"), once(near, "connect")]);
      return { near, far };
    }

    declare({ serve, pair, codes });
  });
}
