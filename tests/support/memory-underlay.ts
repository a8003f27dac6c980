import { Duplex } from "node:stream";

/** Two ends of a stream, each with datagrams. */
function createEnds() {
  const receivers = [];
  const ends = [0, 1].map((own) => ({
    duplex: new Duplex({
      read() {},
      write(chunk, _, done) {
        queueMicrotask(() => {
          ends[1 - own].duplex.push(chunk);
          done();
        });
      },
      final(done) {
        ends[1 - own].duplex.push(null);
        done();
      },
      destroy(error, done) {
        if (!this.writableFinished) ends[1 - own].duplex.destroy();
        done(error);
      },
    }),
    datagrams: {
      maxBytes: 1000,
      send: (bytes) => queueMicrotask(() => receivers[1 - own]?.(bytes)),
      onReceive: (receiver) => {
        receivers[own] = receiver;
      },
    },
  }));
  return ends;
}

/** The factory of an underlay that needs no socket and no timer. All that it makes share one range of ports. */
export function memoryUnderlay() {
  const listeners = new Map();
  let lastPort = 40_000;
  return (host) => {
    let own = [];
    return {
      async listen(addresses) {
        for (const { addr, port } of addresses) {
          if (listeners.has(port)) throw Object.assign(new Error("taken"), { code: "EADDRINUSE" });
          own.push({ addr, port: port || ++lastPort });
          listeners.set(own.at(-1).port, host);
        }
      },
      endpoints: () => own,
      async dial(remote, signal) {
        signal.throwIfAborted();
        if (!listeners.has(remote.port)) throw new Error("connection refused");
        const [near, far] = createEnds();
        const local = own[0] ?? { addr: remote.addr, port: ++lastPort };
        listeners.get(remote.port).accept({ ...far, local: remote, remote: local });
        return { ...near, local, remote };
      },
      observe: async () => own[0],
      async close() {
        for (const { port } of own) listeners.delete(port);
        own = [];
      },
    };
  };
}

/** The same with paths for addresses. `dials` lists every path that was dialled. */
export function memoryPaths(pathScope, isSameHost) {
  const listeners = new Map();
  const dials = [];
  const factory = (host) => {
    let own = [];
    return {
      pathScope,
      async listen(addresses) {
        own = addresses;
        for (const { path } of own) listeners.set(path, host);
      },
      endpoints: () => own,
      async dial(at) {
        dials.push(at.path);
        if (!listeners.has(at.path)) throw new Error("connection refused");
        const [near, far] = createEnds().map((end) => ({ ...end, local: at, remote: at, isSameHost }));
        listeners.get(at.path).accept(far);
        return near;
      },
      async close() {},
    };
  };
  return { factory, dials };
}

/** `factory` with the methods that `change` gives in place of its own. */
export function withMethods(factory, change) {
  return (host) => {
    const underlay = factory(host);
    return { ...underlay, ...change(underlay, host) };
  };
}

/** `factory`, where each stream goes through `change`, which alters it or gives another. */
export function withEachStream(factory, change) {
  const pass = (stream, role) => change(stream, role) ?? stream;
  return withMethods(
    (host) => factory({ ...host, accept: (stream) => host.accept(pass(stream, "acceptor")) }),
    (underlay) => ({ dial: async (...request) => pass(await underlay.dial(...request), "dialler") }),
  );
}
