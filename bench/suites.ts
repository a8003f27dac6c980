import type { ContenderName } from "./contenders/index.ts";
import { hasErlang, measureErlang } from "./erlang.ts";
import { measure, type Setting } from "./measure.ts";

export type Trial = readonly [label: string, run: (copy?: URL) => Promise<number>];

/** Trials that take turns. Ratios are to the first. */
export interface Suite {
  readonly title: string;
  readonly trials: readonly Trial[];
}

const PEERS: ContenderName[] = ["hyperdht", "secret-stream", "libp2p", "iroh"];

const by = (contenders: ContenderName[], workload: string, setting?: Setting): Trial[] =>
  contenders.map((contender) => [contender, (copy) => measure(contender, workload, { ...setting, copy })]);
const of = (...workloads: string[]): Trial[] =>
  workloads.map((workload) => [workload, (copy) => measure("ariba", workload, { copy })]);

/** V8 would grow it by up to 100 MB, whatever is being measured. */
export const FIXED_YOUNG_HEAP: Setting = { flags: ["--max-semi-space-size=1"] };

const erlang: Trial[] = [
  ["Erlang", () => measureErlang(false)],
  ["Erlang, TLS", () => measureErlang(true)],
];

export const SUITES: Record<string, Suite> = {
  small: { title: "64-byte messages, messages/s", trials: by(["floor", "ariba", ...PEERS], "small") },
  large: {
    title: "64 KiB messages, MB/s",
    trials: by(["floor", "ariba", "ariba, SharedBuffer", "ariba, UDP", ...PEERS], "large"),
  },
  "round-trip": { title: "Round trip of 64 bytes, µs", trials: by(["floor", "ariba", ...PEERS], "round-trip") },
  relay: {
    title: "64 KiB through a relay, MB/s",
    trials: by(["nested TLS", "ariba, relayed", "libp2p, relayed"], "large"),
  },
  ports: {
    title: hasErlang() ? "Ports, messages/s" : "Ports, messages/s (install erlang-base and erlang-ssl to compare)",
    trials: [...(hasErlang() ? erlang : []), ...by(["ariba"], "ports")],
  },
  "beside-bulk": {
    title: "99th-percentile round trip beside a bulk link, ms",
    trials: by(["ariba"], "beside-bulk", { wire: "shaped" }),
  },
  distant: { title: "One link at 100 ms, Mbit/s", trials: by(["bare TCP", "ariba"], "shaped", { wire: "distant" }) },
  start: { title: "From process start to the first message, ms", trials: by(["libp2p", "ariba"], "start") },
  "idle-connection": {
    title: "An idle connection's end, KB",
    trials: by(["ariba"], "connection memory", FIXED_YOUNG_HEAP),
  },
  "idle-link": { title: "An idle link's end, KB", trials: by(["ariba"], "link memory") },
  links: {
    title: "Cost of a message by links, ns",
    trials: of("100 links", "10,000 links, 100 busy", "10,000 links, all busy"),
  },
  connections: {
    title: "Cost of a message by connections, ns",
    trials: of("1 connection", "200 connections, 1 busy", "200 connections, all busy"),
  },
};
