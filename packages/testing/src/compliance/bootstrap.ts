// The compliance suite for bootstrap modules: its entry point, and then the checks.

import assert from "node:assert/strict";
import { isIP } from "node:net";
import { AribaError, type Endpoint, formatEndpoint, messageOf, quote, sleep, TCP_CATEGORY } from "@ariba/core";
import { type BootstrapHint, MODULE_LIMITS } from "@ariba/overlay";
import { type BootstrapModuleSetup, contactAt, Stage, type Trial } from "./bootstrap-trial.ts";
import type { ComplianceCheck } from "./suite.ts";

/**
 * The checks that every bootstrap module should pass. Each also fails if a method or a timer of the module throws, or
 * if it suggests what is no hint. No node runs and nothing is dialled.
 *
 * `setUp` is called for each check, with the endpoint of a member. One instance of the module runs as that member, so
 * a module that publishes its own node needs nothing more. For any other, put the endpoint where the module looks.
 *
 * @example
 * const checks = bootstrapModuleCompliance((member) => ({ create: fromList, options: [member] }));
 * for (const { name, run } of checks) test(name, run);
 */
export function bootstrapModuleCompliance(
  setUp: (member: Endpoint) => BootstrapModuleSetup | Promise<BootstrapModuleSetup>,
): ComplianceCheck[] {
  if (typeof setUp !== "function") {
    throw new AribaError("INVALID_ARGUMENT", `bootstrapModuleCompliance takes a function, not ${quote(setUp)}.`);
  }
  return Object.entries(CHECKS).map(([name, check]) => ({
    name,
    async run() {
      const setup = await setUp({ ...MEMBER });
      try {
        if (typeof setup?.create !== "function")
          throw new Error("setUp must give an object with the factory as create");
        await new Stage(setup).run(check);
      } catch (cause) {
        const text = `The bootstrap module fails the check "${name}": ${messageOf(cause)}`;
        throw new AribaError("PLUGIN_FAILED", text, { cause });
      } finally {
        await setup?.tearDown?.();
      }
    },
  }));
}

const MEMBER: Endpoint = { category: TCP_CATEGORY, addr: "127.0.0.1", port: 41399 };
const SEEKER: Endpoint = { ...MEMBER, port: 41398 };
const { firstSeekMs, stopMs, hintBurst, hintsPerSecond } = MODULE_LIMITS;
const ROUND_MS = 2000;

const CHECKS: Record<string, (stage: Stage) => Promise<void>> = {
  "names a member before its first seek is over": (stage) => findMember(stage, SEEKER),

  "names a member to a private node": (stage) => findMember(stage),

  async "names a member again that could not be reached"(stage) {
    await startMember(stage);
    const seeker = stage.start(SEEKER);
    await seeker.seek(firstSeekMs);
    await sleep(stage.clock, ROUND_MS);
    seeker.hints.length = 0;
    const until = stage.clock.now() + firstSeekMs;
    void seeker.seek(firstSeekMs);
    while (!seeker.hints.some(namesMember) && stage.clock.now() < until) await sleep(stage.clock, 20);
    assert(seeker.hints.some(namesMember), "a later seek did not name it again");
  },

  async "ends its seek in time and keeps its pace when nobody can be reached"(stage) {
    await startMember(stage);
    const seeker = stage.start(SEEKER);
    const startedAt = stage.clock.now();
    const isOver = await seeker.seek(firstSeekMs);
    await sleep(stage.clock, 500);
    const allowed = Math.floor(hintBurst + (hintsPerSecond * (stage.clock.now() - startedAt)) / 1000);
    assert(seeker.hints.length <= allowed, `it made ${seeker.hints.length} suggestions, and a node takes ${allowed}`);
    assert(isOver, `its seek took more than ${firstSeekMs} ms`);
  },

  async "copes with neighbours that come and go, private ones too"(stage) {
    const seeker = stage.start(SEEKER);
    const [open, hidden] = [contactAt([MEMBER], stage.random), contactAt([], stage.random)];
    // Another node may dial this one before the first seek is over.
    const sought = seeker.seek(firstSeekMs);
    for (const neighbors of [[hidden], [hidden, open], []]) {
      seeker.setNeighbors(neighbors);
      await sought;
      await seeker.seek(firstSeekMs);
    }
  },

  async "stops in time, also during a seek"(stage) {
    const [early, late] = [stage.start(SEEKER), await startMember(stage)];
    void early.seek(firstSeekMs);
    for (const trial of [early, late]) assert(await trial.stop(stopMs), `stop took more than ${stopMs} ms`);
  },

  async "leaves nothing that keeps the process alive"(stage) {
    stage.forbidsLeaks = true;
    const [early, late] = [stage.start(SEEKER), await startMember(stage)];
    void early.seek(firstSeekMs);
    await Promise.all([early.stop(stopMs), late.stop(stopMs)]);
    await sleep(stage.clock, 1000 - stopMs);
  },
};

async function startMember(stage: Stage): Promise<Trial> {
  const member = stage.start(MEMBER);
  await member.seek(firstSeekMs);
  return member;
}

async function findMember(stage: Stage, ...endpoints: Endpoint[]): Promise<void> {
  await startMember(stage);
  const seeker = stage.start(...endpoints);
  seeker.isMemberAt = namesMember;
  await seeker.seek(firstSeekMs);
  const named = seeker.hints.flatMap((hint) => hint.endpoints.map(formatEndpoint)).slice(0, 8);
  assert(seeker.hints.some(namesMember), `it named ${named.join(", ") || "nothing"}, not ${formatEndpoint(MEMBER)}`);
}

/** A host name is taken on trust. */
function namesMember({ endpoints }: BootstrapHint): boolean {
  return endpoints.some(
    ({ category, addr, port }) =>
      category === MEMBER.category && port === MEMBER.port && (addr === MEMBER.addr || isIP(addr) === 0),
  );
}
