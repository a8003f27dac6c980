// What a join is compared with: either end of bare TLS 1.3 handshakes, in which both show an Ed25519 certificate.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect, createSecureContext, createServer, type TLSSocket } from "node:tls";
import { LOOPBACK } from "../contender.ts";
import { cpuMs, serve, weigh } from "./process.ts";
import { inTurns, JOINS_AT_ONCE } from "./spovnet.ts";

const REQUEST = "req -x509 -newkey ed25519 -nodes -subj /CN=bench -keyout - -config /dev/null";
const pem = execFileSync("openssl", REQUEST.split(" "), { stdio: "pipe" });
const TLS = { key: pem, cert: pem, ca: [], ciphers: "TLS_AES_128_GCM_SHA256", minVersion: "TLSv1.3" as const };

const commands = {
  async listen(port: number): Promise<void> {
    // The one byte tells the client that the server is through with the handshake too.
    const greet = (socket: TLSSocket): unknown => socket.on("error", () => {}).write("!");
    const server = createServer({ ...TLS, requestCert: true, rejectUnauthorized: false }, greet);
    await once(server.listen(port, LOOPBACK), "listening");
  },
  /** The sockets stay open, as those of leaves do. */
  dial(port: number, count: number): Promise<void> {
    const options = { host: LOOPBACK, port, secureContext: createSecureContext(TLS), rejectUnauthorized: false };
    return inTurns(count, JOINS_AT_ONCE, async () => {
      const socket = connect(options);
      await once(socket, "data");
      socket.on("error", () => {});
    });
  },
  cpuMs,
  weigh,
};

export type BareTls = typeof commands;
serve(commands);
