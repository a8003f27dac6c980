// The compliance suite for overlays: its entry point, the probe that watches each node's overlay, and the checks.

import assert from "node:assert/strict";
import { AribaError, type Logger, messageOf, type NodeID, positionOfKey, ServiceID, settlesWithin } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import type { ConfigInput, Contact, NodeOptions, Overlay, OverlayFactory, OverlayHost } from "@ariba/node";
import { checkFunction, checkKeys, invalid } from "../arguments.ts";
import type { SimulatedMember } from "../simulation/member.ts";
import { simulate } from "../simulation/simulate.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { type ComplianceCheck, SILENT } from "./suite.ts";

export interface OverlayComplianceOptions {
  /** How many members the checks use: 6 or more, by default 12. A third of them are private. */
  size?: number;
  /** Default 1. `ARIBA_SEED` overrides it. */
  seed?: number;
  /** Becomes `host.options`. */
  options?: unknown;
}

const NAME = "under-test";

/**
 * The checks that every overlay should pass. They run real nodes in the simulator, so the overlay must take its timers
 * from `host.clock`. Each also fails if a method or a timer of the overlay throws.
 *
 * @example
 * for (const { name, run } of overlayCompliance(myOverlay)) test(name, run);
 */
export function overlayCompliance(create: OverlayFactory, settings: OverlayComplianceOptions = {}): ComplianceCheck[] {
  checkFunction("The overlay's factory", create);
  checkKeys("overlayCompliance", settings, ["size", "seed", "options"]);
  const { size = 12, seed = 1, options } = settings;
  if (!Number.isInteger(size) || size < 6) throw invalid("size", "a whole number, 6 or more", size);
  return Object.entries(OVERLAY_CHECKS).map(([name, { startsAlone, check }]) => ({
    name,
    async run() {
      const probe = new OverlayProbe(create);
      const simulated = {
        seed,
        nodes: startsAlone ? 1 : size,
        privateShare: 1 / 3,
        config: { spovnet_name: "compliance", overlay: NAME, plugins: { [NAME]: options } },
        nodeOptions: { overlays: { [NAME]: probe.factory }, logger: probe.logger },
      };
      try {
        await simulate(simulated, async (simulation) => {
          await check({ ...simulated, simulation, probe, size });
          if (probe.failures.length > 0) throw new Error(probe.failures[0]);
        });
      } catch (cause) {
        const earlier = probe.failures.slice(0, 1).filter((failure) => !messageOf(cause).includes(failure));
        const text = [...earlier, messageOf(cause)].join(", and then ");
        throw new AribaError("PLUGIN_FAILED", `The overlay fails the check "${name}": ${text}`, { cause });
      }
    },
  }));
}

/** Makes the overlays of one check, and keeps hold of them, since a Node shows only the closest member of a key. */
class OverlayProbe {
  readonly factory: OverlayFactory;
  readonly logger: Logger;
  /** What the nodes have logged as errors. */
  readonly failures: string[] = [];
  readonly #made: { host: OverlayHost; overlay: Overlay }[] = [];

  constructor(create: OverlayFactory) {
    this.factory = (host) => {
      const overlay = create(host);
      this.#made.push({ host, overlay });
      return overlay;
    };
    this.logger = {
      ...SILENT,
      error: (fields, message) => "err" in fields && this.failures.push(`${message}: ${messageOf(fields.err)}`),
      child: () => this.logger,
    };
  }

  hostOf(node: NodeID): OverlayHost {
    return this.#latest(node).host;
  }

  findClosest(asker: NodeID, key: NodeID, count: number): Promise<Contact[]> {
    return this.#latest(asker).overlay.findClosest(key, count);
  }

  #latest(node: NodeID): { host: OverlayHost; overlay: Overlay } {
    const made = this.#made.findLast(({ host }) => host.self().node === node && host.isJoined());
    if (!made) throw new Error(`node ${node} has not joined`);
    return made;
  }
}

interface Stage {
  readonly simulation: Simulation;
  readonly probe: OverlayProbe;
  readonly size: number;
  readonly config: ConfigInput;
  readonly nodeOptions: NodeOptions;
}

interface OverlayCheck {
  /** Whether the check starts with one member. Otherwise all have joined at once, and agree on keys. */
  readonly startsAlone?: boolean;
  check(stage: Stage): Promise<void>;
}

/** The default `failure_timeout_ms`. */
const T = 10_000;
const SETTLING_MS = 8000;
const HEALING_MS = 30_000;
const POLL_MS = 500;
const REQUIRED_COUNT = 8;
const SERVICE = ServiceID(1);
const KEYS = ["a", "b", "c"].map((key) => positionOfKey(systemHashes, key));

const running = ({ simulation }: Stage): SimulatedMember[] => simulation.members.filter((member) => member.isRunning());

/** Tries `test` until it passes. After `limitMs` it fails with the last complaint. */
async function within({ simulation }: Stage, limitMs: number, test: () => Promise<void> | void): Promise<void> {
  const deadline = simulation.now() + limitMs;
  let complaint = "a lookup gave no answer";
  while (simulation.now() < deadline) {
    const attempt = (async () => test())().then(() => undefined, messageOf);
    if (await settlesWithin(simulation.clock, Math.min(T / 2, deadline - simulation.now()), attempt)) {
      const outcome = await attempt;
      if (outcome === undefined) return;
      complaint = outcome;
    }
    await simulation.advance(POLL_MS);
  }
  throw new Error(`after ${limitMs} ms, ${complaint}`);
}

/** The names of the closest members of each key, which all of `members` must give alike. */
async function closestOf(stage: Stage, members: readonly SimulatedMember[], count: number): Promise<string[][]> {
  const ask = async ({ id }: SimulatedMember, key: NodeID): Promise<string[]> =>
    (await stage.probe.findClosest(id, key, count)).map(({ name }) => name ?? "");
  const compare = async (key: NodeID): Promise<string[]> => {
    const [first = [], ...others] = await Promise.all(members.map((member) => ask(member, key)));
    const other = others.find((names) => names.join() !== first.join());
    assert(!other, `members differ on who is closest to a key: ${first} or ${other}`);
    const stranger = first.find((name) => !members.some((member) => member.name === name));
    assert(stranger === undefined, `findClosest names ${stranger}, who is gone`);
    return first;
  };
  return Promise.all(KEYS.map(compare));
}

/** Each running member finds the current record of each by its id, and they have no neighbours but each other. */
async function assertOne(stage: Stage): Promise<void> {
  const members = running(stage);
  for (const { name, node } of members) {
    const isStranger = (id: NodeID): boolean => !members.some((member) => member.id === id);
    assert(!node.getNeighborNodes().some(isStranger), `${name} has a neighbour that is gone`);
  }
  const find = async (asker: SimulatedMember, sought: SimulatedMember): Promise<void> => {
    const [found] = await stage.probe.findClosest(asker.id, sought.id, 1);
    const { run, sequence } = stage.probe.hostOf(sought.id).self();
    assert(found?.node === sought.id, `${asker.name} does not find ${sought.name} by its id`);
    assert(found?.run === run && found.sequence === sequence, `${asker.name} finds an old record of ${sought.name}`);
  };
  await Promise.all(members.flatMap((asker) => members.map((sought) => find(asker, sought))));
  await closestOf(stage, members, 1);
}

const OVERLAY_CHECKS: Record<string, OverlayCheck> = {
  "names its own node, and only that, while it is alone": {
    startsAlone: true,
    async check(stage) {
      assert.deepEqual(
        await closestOf(stage, running(stage), 3),
        KEYS.map(() => ["n0"]),
        "it must name n0 once",
      );
    },
  },

  "takes in nodes that join one by one, each through the one before": {
    startsAlone: true,
    async check(stage) {
      for (let index = 1; index < stage.size; index++) {
        const direct = running(stage).at(-1)?.node.getEndpoints();
        await stage.simulation.join(`n${index}`, { config: { bootstrap: { direct } } });
      }
      await within(stage, SETTLING_MS, () => assertOne(stage));
    },
  },

  "finds each member by its id, with its current record": {
    async check(stage) {
      await within(stage, SETTLING_MS, () => assertOne(stage));
      stage.simulation.member("n1").host.setAddresses([stage.simulation.member("n1").host.address, "2001:db8::1"]);
      await stage.simulation.advance(2000);
      await within(stage, SETTLING_MS, () => assertOne(stage));
    },
  },

  "gives as many closest members as were asked for, in one order everywhere": {
    check: (stage) =>
      within(stage, SETTLING_MS, async () => {
        const many = await closestOf(stage, running(stage), REQUIRED_COUNT);
        const expected = Math.min(REQUIRED_COUNT, stage.size);
        assert(
          many.every((names) => names.length === expected && new Set(names).size === expected),
          `it must give ${expected} different members when asked for ${REQUIRED_COUNT}`,
        );
        const few = await closestOf(stage, running(stage), 2);
        assert.deepEqual(
          few,
          many.map((names) => names.slice(0, 2)),
          "asking for fewer must give the first of them",
        );
      }),
  },

  "reports neighbours, and keeps links that connect all members": {
    async check(stage) {
      await stage.simulation.advance(2 * T);
      const members = running(stage);
      const heard = new Set<string>();
      for (const { name, node } of members) {
        assert(node.getNeighborNodes().length > 0, `${name} has no neighbour`);
        node.bind({ onMessage: () => heard.add(name) }, SERVICE);
      }
      members.at(-1)?.node.sendBroadcastMessage("hello", SERVICE, { scope: "spovnet" });
      await within(stage, SETTLING_MS, () =>
        assert(
          heard.size === members.length - 1,
          `a broadcast has reached ${heard.size} of ${members.length - 1} others`,
        ),
      );
    },
  },

  "hands the keys of a member that leaves to the next closest": {
    async check(stage) {
      await within(stage, SETTLING_MS, () => assertOne(stage));
      const before = await closestOf(stage, running(stage), 4);
      const gone = stage.simulation.member(before[0]?.[0] ?? "");
      await gone.node.leave();
      await within(stage, T / 2, () => assertOne(stage));
      const expected = before.map((names) => names.filter((name) => name !== gone.name).slice(0, 3));
      assert.deepEqual(await closestOf(stage, running(stage), 3), expected, "the others must keep their order");
    },
  },

  "drops a member that falls silent within twice the failure timeout": {
    async check(stage) {
      const { host } = stage.simulation.member("n1");
      host.setAddresses([]);
      host.crash();
      await within(stage, 2 * T, () => assertOne(stage));
    },
  },

  "takes a restarted node for its new run": {
    async check(stage) {
      await within(stage, SETTLING_MS, () => assertOne(stage));
      await stage.simulation.member("n2").restart();
      await within(stage, SETTLING_MS, () => assertOne(stage));
    },
  },

  "leaves one of two live runs under one id": {
    async check(stage) {
      const { simulation } = stage;
      const nodes = [simulation.member("n2").node, simulation.addHost().createNode(stage.nodeOptions)];
      await simulation.advance(2 * T);
      // A member that is connected to the first run refuses the second whatever the overlay does.
      const connected = simulation
        .member("n2")
        .node.inspect()
        .paths.map(({ remote }) => remote);
      const hints = simulation.members.filter(({ name, hint }) => hint && name !== "n2");
      const direct = (hints.find(({ id }) => !connected.includes(id)) ?? hints[0])?.node.getEndpoints();
      const config = { ...stage.config, node_name: "n2", bootstrap: { direct } };
      await nodes[1]?.connect(config).catch(() => {});
      await within(stage, SETTLING_MS, () =>
        assert(nodes.filter((node) => node.isJoined()).length === 1, "both are members"),
      );
    },
  },

  "becomes one again after a partition, without its bootstrap nodes": {
    async check(stage) {
      const { simulation } = stage;
      await Promise.all(["n0", "n1"].map((name) => simulation.member(name).node.leave()));
      await within(stage, 2 * T, () => assertOne(stage));
      const [left = [], right = []] = [0, 1].map((side) => running(stage).filter((_, index) => index % 2 === side));
      const cut = simulation.cut(
        left.map(({ host }) => host),
        right.map(({ host }) => host),
      );
      await simulation.advance(3 * T);
      cut.heal();
      await within(stage, HEALING_MS, () => assertOne(stage));
    },
  },
};
