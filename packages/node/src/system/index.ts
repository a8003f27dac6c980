// What a node needs from Node.js: its environment there, config files, and the tools of a process.
import { hostname } from "node:os";
import { systemDiscovery } from "@ariba/overlay/system";
import { systemNetwork } from "@ariba/transport/system";
import type { NodeEnvironment, NodePlatform } from "../environment.ts";
import { setDefaultEnvironment } from "../node.ts";
import { readCredentials, readSecret } from "./config/credentials.ts";
import { stderrLogger } from "./stderr-logger.ts";
import { StreamOnLink } from "./streams/stream-on-link.ts";

export { readCertificates, readCredentials, readPrivateKey, readSecret } from "./config/credentials.ts";
export { type LoadOptions, loadConfig } from "./config/load-config.ts";
export { loadLazily } from "./config/text-file.ts";
export { onFirstSignal, STOP_SIGNALS, type StartupService, StartupWrapper } from "./startup-wrapper.ts";
export { type LossListener, lossyWriter } from "./stderr-logger.ts";

/** Simulated hosts use it too: only their network is virtual. */
export const systemPlatform: NodePlatform = {
  defaultLogger: stderrLogger,
  hostName: hostname,
  readSecret,
  readCredentials,
  createStream: (link, run) => new StreamOnLink(link, run),
};

export const systemNodeEnvironment: NodeEnvironment = {
  ...systemNetwork,
  discovery: systemDiscovery,
  ...systemPlatform,
};

// Every entry point on Node.js loads this file.
setDefaultEnvironment(systemNodeEnvironment);
