import { constants, hkdfSync, type KeyObject } from "node:crypto";
import type { Duplex } from "node:stream";
import { connect, createSecureContext, type SecureContext, TLSSocket, type TlsOptions } from "node:tls";
import { AribaError } from "@ariba/core";
import type { Pipe } from "../../pipe.ts";
import type { Encryption, Role, SecureSession } from "../../security.ts";
import { reasonOf } from "../../underlay/socket-errors.ts";
import { DuplexPipe, duplexOn } from "../duplex-pipe.ts";
import { selfSignedCertificate } from "./certificate.ts";
import { type Ed25519Key, rawPublicKey } from "./keys.ts";

const ALPN = "ariba";
/**
 * The dialler's ALPN list, as a DataView. Node keeps a copy of it with each socket, and would put that of an array or a
 * Buffer into its shared pool, of which each socket then keeps up to 64 KiB alive.
 */
const ALPN_OFFER = new DataView(Uint8Array.of(ALPN.length, ...Buffer.from(ALPN)).buffer);
/** In order of preference: AES-128 is the fastest where the processor has AES instructions. */
const CIPHERS = "TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256:TLS_AES_256_GCM_SHA384";
/**
 * Named, since a host's own list may start with P-384, which triples the cost of a handshake. OpenSSL 3.5 adds ML-KEM.
 * Its stars send a key share for both groups, so an older end costs no further round trip.
 */
const GROUPS = /^([0-2]\.|3\.[0-4]\.)/.test(process.versions.openssl) ? "X25519" : "*X25519MLKEM768/*X25519";
const EXPORTER_LABEL = "EXPORTER-ariba";
const EXPORTED_BYTES = 32;
const CLOSED_EARLY = "connection closed during the TLS handshake";

/** TLS 1.3, with the run's key in a self-signed certificate. It takes the keys that `systemSecurity` makes. */
export const tlsEncryption: Encryption = (key) => {
  const context = createContext((key as Ed25519Key).privateKey);
  return (raw, role) => secure(context, raw, role);
};

/** The TLS settings for all pipes of one key, in both roles. */
function createContext(privateKey: KeyObject): SecureContext {
  if (!TLSSocket.prototype.exportKeyingMaterial) {
    const text = "No node can run here: this runtime lacks exportKeyingMaterial in node:tls. Use Node or Bun.";
    throw new AribaError("INVALID_CONFIG", text);
  }
  return createSecureContext({
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
    cert: selfSignedCertificate(privateKey),
    // No authority counts here, and an empty list spares loading Node's own.
    ca: [],
    minVersion: "TLSv1.3",
    maxVersion: "TLSv1.3",
    ciphers: CIPHERS,
    honorCipherOrder: true,
    ecdhCurve: GROUPS,
    // Tickets then only point into a session cache, and there is none: every stream proves its key afresh.
    secureOptions: constants.SSL_OP_NO_TICKET,
  });
}

function secure(context: SecureContext, raw: Pipe, role: Role): Promise<SecureSession> {
  return new Promise<SecureSession>((resolve, reject) => {
    // TLS would wait for ever for an `end` or a `close` that is already past.
    if (raw.isClosed || raw.isEnded) throw new Error(CLOSED_EARLY);

    const tls = startTls(context, duplexBeneath(raw), role);
    const fail = (error: Error): void => {
      reject(new Error(describe(error), { cause: error }));
      tls.destroy(error);
    };
    // After the handshake Node only reports a bad record and leaves the socket open. On an acceptor that belongs to no
    // tls.Server, it reports it as `_tlsError` alone.
    tls.on("error", fail).on("_tlsError", fail);
    // Node would stay half-open if `raw` allows it, and else wait for writes that the other end may never read.
    // This goes first because a dialler's own listener would report an orderly end as a reset.
    tls.prependOnceListener("end", () => tls.destroy());
    tls.once("close", () => reject(new Error(CLOSED_EARLY)));
    const finish = (): void => {
      try {
        if (!tls.destroyed) resolve(toSecureSession(tls));
      } catch (error) {
        fail(error as Error);
      }
    };
    // This event comes from inside OpenSSL, and whoever awaits the promise would run in there too. Destroying `raw` and
    // then `tls` at that point frees the session that OpenSSL is using, which crashes the process.
    tls.once(role === "dialler" ? "secureConnect" : "secure", () => setImmediate(finish));
  }).catch((error: unknown) => {
    raw.destroy();
    throw error;
  });
}

/** `rejectUnauthorized` concerns only who signed a certificate, and when. TLS has the key in it proven regardless. */
function startTls(secureContext: SecureContext, socket: Duplex, role: Role): TLSSocket {
  const options = { secureContext, rejectUnauthorized: false };
  return role === "dialler"
    ? connect({ ...options, socket, ALPNProtocols: ALPN_OFFER })
    : new TLSSocket(socket, { ...options, isServer: true, requestCert: true, ALPNCallback: chooseAlpn } as TlsOptions);
}

/** The acceptor's choice is a callback for the same reason as `ALPN_OFFER`: Node would keep a list in a pooled Buffer. */
const chooseAlpn = ({ protocols }: { protocols: string[] }): string | undefined =>
  protocols.find((name) => name === ALPN);

/**
 * A Duplex is used as it is, so that TLS reads and writes a socket's handle natively. The exception is a TLS socket:
 * stacked natively on one, the upper socket never emits `close` if TCP goes first.
 */
function duplexBeneath(raw: Pipe): Duplex {
  return raw instanceof DuplexPipe && !(raw.duplex instanceof TLSSocket) ? raw.duplex : duplexOn(raw);
}

function toSecureSession(tls: TLSSocket): SecureSession {
  if (tls.alpnProtocol !== ALPN) throw new Error("the other end speaks TLS, but not ariba");
  const key = tls.getPeerX509Certificate()?.publicKey;
  if (!key) throw new Error("the other end presented no certificate");
  if (key.asymmetricKeyType !== "ed25519") throw new Error("the other end's certificate holds no Ed25519 key");
  // The exporter is gone once the socket is destroyed, which the other end can bring about at any moment. Taking one
  // secret now and deriving from it keeps `exportKey` from ever failing.
  const secret = tls.exportKeyingMaterial(EXPORTED_BYTES, EXPORTER_LABEL, Buffer.alloc(0));
  return {
    pipe: new DuplexPipe(tls),
    remoteKey: rawPublicKey(key),
    exportKey: (label) => new Uint8Array(hkdfSync("sha256", secret, "", label, EXPORTED_BYTES)),
  };
}

/** OpenSSL's messages hold addresses and source lines; its `reason` is the part for people. */
function describe(error: Error & { reason?: unknown }): string {
  return typeof error.reason === "string" ? `TLS handshake failed: ${error.reason}` : reasonOf(error);
}
