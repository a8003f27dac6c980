// Whether members agree on who is responsible for keys. It asks as an application would, so it suits any overlay.

import { messageOf, type NodeID, positionOfKey } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import type { SimulatedMember } from "./member.ts";

/** So many keys are tried for each member, and the one nearest before its id is kept. */
const TRIES_PER_MEMBER = 100;
const MIN_TRIES = 2000;
/** Up to this size, everybody is asked about every key. */
const ASKERS_PER_KEY = 8;

/** For each member, a key that most overlays make its own. Whoever has missed its coming or going gets that wrong. */
export function keysNear(members: readonly SimulatedMember[]): string[] {
  const tries = Array.from({ length: Math.max(TRIES_PER_MEMBER * members.length, MIN_TRIES) }, (_, index) => {
    const key = `key ${index}`;
    return { at: positionOfKey(systemHashes, key), key, index: -1 };
  });
  const marks = members.map(({ id }, index) => ({ at: id, key: "", index }));
  const keys: string[] = [];
  let latest = "key 0";
  for (const { key, index } of [...tries, ...marks].sort((a, b) => (a.at < b.at ? -1 : 1))) {
    if (index < 0) latest = key;
    else keys[index] = latest;
  }
  return keys;
}

/** Says how the running members differ, or gives undefined if they all name the same running member for each key. */
export async function findDisagreement(
  running: readonly SimulatedMember[],
  keys: readonly string[],
  members: readonly SimulatedMember[],
): Promise<string | undefined> {
  const joining = running.find(({ node }) => !node.isJoined());
  if (joining) return `${joining.name} has not joined`;
  const alive = new Set(running.map(({ id }) => id));
  const nameOf = (id: NodeID): string => members.find((member) => member.id === id)?.name ?? id;
  const compare = async (key: string, start: number): Promise<string | undefined> => {
    const length = Math.min(running.length, ASKERS_PER_KEY);
    const askers = Array.from({ length }, (_, step) => running[(start + step) % running.length] as SimulatedMember);
    const answers = await Promise.all(askers.map(({ node }) => node.findResponsibleNode(key)));
    const says = (index: number): string => `${askers[index]?.name} names ${nameOf(answers[index] as NodeID)}`;
    const other = answers.findIndex((answer) => answer !== answers[0]);
    if (other >= 0) return `for "${key}", ${says(0)} and ${says(other)}`;
    return answers.every((answer) => alive.has(answer)) ? undefined : `for "${key}", ${says(0)}, who is not running`;
  };
  const verdicts = keys.map((key, index) =>
    compare(key, index).catch((error: unknown) => `the lookup of "${key}" failed: ${messageOf(error)}`),
  );
  return (await Promise.all(verdicts)).find(Boolean);
}
