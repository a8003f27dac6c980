import { DuplexPipe, systemNetwork } from "@ariba/transport/system";

/** A fresh key whose `secure` runs a node's TLS from Duplex to Duplex. `toPipe` says how TLS gets to see the raw one. */
export function tlsKey(toPipe = (duplex) => new DuplexPipe(duplex.on("error", () => {}))) {
  const key = systemNetwork.security.createRunKey();
  const secure = systemNetwork.encryption(key);
  return {
    publicKey: key.publicKey,
    secure: (raw, role) => secure(toPipe(raw), role).then((session) => ({ ...session, duplex: session.pipe.duplex })),
  };
}

/** The real environment, in which `onSecured` sees the TLS socket of each path before anything is written to it. */
export function withTlsSockets(onSecured) {
  const encryption = (key) => {
    const secure = systemNetwork.encryption(key);
    return async (raw, role) => {
      const session = await secure(raw, role);
      onSecured(session.pipe.duplex);
      return session;
    };
  };
  return { ...systemNetwork, encryption };
}
