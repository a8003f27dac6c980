import { AribaError, type RunID } from "@ariba/core";
import { type Contact, describeNode } from "./record.ts";

export interface Claimant {
  readonly run: RunID;
  readonly joined: boolean;
}

/** Decides between two live runs under one node id. Every node that compares the two comes to the same answer. */
export function newcomerWins(newcomer: Claimant, incumbent: Claimant): boolean {
  return newcomer.joined === incumbent.joined ? newcomer.run < incumbent.run : newcomer.joined;
}

export function duplicateError(contact: Contact): AribaError {
  const cure = contact.name === undefined ? "Give each node a key_file of its own" : "Give each its own node_name";
  return new AribaError(
    "DUPLICATE_NODE",
    `Another running node is already ${describeNode(contact)} in this spovnet. ${cure}, or stop the other one.`,
  );
}

export function replacedError(newcomer: Contact): AribaError {
  return new AribaError("PEER_LOST", `A new run of ${describeNode(newcomer)} has replaced the old one.`);
}
