// Scenarios that tcp-namespace.test.ts runs, each in a network of its own. Takes a scenario's name and its input as
// JSON, and prints its result as JSON. The process ends only if the scenario left nothing open.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { syncBuiltinESMExports } from "node:module";
import { createServer, type ListenOptions, Server } from "node:net";
import os from "node:os";
import { type AribaError, formatEndpoint, type Logger, messageOf, parseEndpoint } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import type { DuplexPipe } from "./duplex-pipe.ts";
import { hostAddresses } from "./host-addresses.ts";
import { tcpUnderlay } from "./tcp.ts";

interface Input {
  listen?: string[];
  /** Endpoints that another program holds. */
  taken?: string[];
  dial?: string[];
  /** Arguments of `ip`, run after listening. */
  change?: string[];
  fault?: keyof typeof faults;
}

/** What a namespace cannot bring about. */
const faults = {
  kernelWithoutIpv6(): void {
    const listen = Server.prototype.listen as (options: ListenOptions) => Server;
    Server.prototype.listen = function (this: Server, options: ListenOptions): Server {
      if (!options.host?.includes(":")) return listen.call(this, options);
      process.nextTick(() => this.emit("error", Object.assign(new Error("listen failed"), { code: "EAFNOSUPPORT" })));
      return this;
    } as Server["listen"];
  },
  hiddenInterfaces(): void {
    os.networkInterfaces = () => {
      throw new Error("uv_interface_addresses failed");
    };
    syncBuiltinESMExports();
  },
};

const ignore = (): void => {};
const logger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore, child: () => logger };
const underlay = tcpUnderlay({
  ...systemEnvironment,
  platform: process.platform,
  hostAddresses: () => hostAddresses(logger),
  logger,
  accept: ({ pipe, local, remote }) => void (pipe as DuplexPipe).duplex.end(`${remote.addr} to ${local.addr}`),
});

/** What the acceptor saw of the stream, or why there was none. */
async function dial(endpoint: string): Promise<string> {
  try {
    const { pipe } = await underlay.dial(parseEndpoint(endpoint), new AbortController().signal);
    return (await (pipe as DuplexPipe).duplex.toArray()).join("");
  } catch (error) {
    return messageOf(error);
  }
}

async function take(endpoint: string): Promise<Server> {
  const { addr, port } = parseEndpoint(endpoint);
  const server = createServer().listen({ host: addr, port });
  await once(server, "listening");
  return server.unref();
}

const scenarios: Record<string, (input: Input) => Promise<unknown>> = {
  async listen(input) {
    if (input.fault) faults[input.fault]();
    for (const endpoint of input.taken ?? []) await take(endpoint);
    try {
      await underlay.listen((input.listen ?? []).map(parseEndpoint));
    } catch (error) {
      return { code: (error as AribaError).code, message: messageOf(error) };
    }
    if (input.change) {
      underlay.endpoints();
      execFileSync("ip", input.change);
    }
    const endpoints = underlay.endpoints().map(formatEndpoint);
    const dialled: string[] = [];
    for (const endpoint of input.dial ?? []) dialled.push(await dial(endpoint));
    await underlay.close();
    return { endpoints, dialled };
  },

  async dialUnusedPort({ dial: [endpoint = ""] = [] }) {
    const dialled = await dial(endpoint);
    return { dialled, sockets: execFileSync("ss", ["-Htan"], { encoding: "utf8" }).trim() };
  },

  async abortDial({ dial: [endpoint = ""] = [] }) {
    const controller = new AbortController();
    const attempt = underlay.dial(parseEndpoint(endpoint), controller.signal).catch(messageOf);
    await new Promise(setImmediate);
    const sockets = (): string => execFileSync("ss", ["-Htan"], { encoding: "utf8" }).split(" ")[0] ?? "";
    const before = sockets();
    controller.abort(new Error("gave up"));
    return { before, reason: await attempt, after: sockets() };
  },
};

const [name = "", input = "{}"] = process.argv.slice(2);
console.log(JSON.stringify(await scenarios[name]?.(JSON.parse(input))));
