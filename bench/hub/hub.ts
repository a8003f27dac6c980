// The process of one hub.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { Node } from "ariba";
import { cpuMs, serve, weigh } from "./process.ts";
import { endpointAt, SPOVNET } from "./spovnet.ts";

const node = new Node();
const turns = monitorEventLoopDelay();

const commands = {
  /** Resolves with its node id. */
  async start(port: number, fellowPorts: number[]): Promise<string> {
    const bootstrap = { direct: fellowPorts.map(endpointAt) };
    await node.connect({ ...SPOVNET, node_name: `hub ${port}`, listen_on: [endpointAt(port)], bootstrap });
    return node.getNodeId();
  },
  cpuMs,
  weigh,
  watchTurns: (): void => void turns.enable(),
  /** The longest that a connection had to wait for this process since `watchTurns`. */
  longestTurnMs(): number {
    turns.disable();
    return turns.max / 1e6;
  },
  put: (key: string, value: string): Promise<void> => node.dht.put(key, value),
  circuits: (): number => node.inspect().circuits.length,
};

export type Hub = typeof commands;
serve(commands);
