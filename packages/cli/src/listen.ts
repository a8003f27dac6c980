import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { messageOf } from "@ariba/core";

export const hostAndPort = (host: string, port: number): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;

/** Gives the port that it got. Later errors, as when file descriptors run out, go to `onError`. */
export async function listen(
  server: Server,
  host: string,
  port: number,
  onError: (error: Error) => void,
): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    throw new Error(
      `Cannot listen on ${hostAndPort(host, port)}: ${isTaken ? "the port is taken" : messageOf(error)}.`,
    );
  }
  server.on("error", onError);
  return (server.address() as AddressInfo).port;
}
