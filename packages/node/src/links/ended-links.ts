import { AribaError, keepNewest, type LinkID, type NodeID, type RunID, serialOfLink } from "@ariba/core";
import type { ApplicationLink } from "./application-link.ts";

export interface FarEnd {
  readonly remote: NodeID;
  readonly name: string | undefined;
}

const REMEMBERED_ENDS = 256;
const REMEMBERED_FAILURES = 4096;

/** What is kept of links that have ended, so that a late call can say what became of them. */
export class EndedLinks {
  readonly #run: RunID;
  readonly #farEnds = new Map<LinkID, FarEnd>();
  readonly #failures = new Map<LinkID, AribaError>();
  /** Of a link up to this serial number, it is no longer known that it did not fail. */
  #forgottenUpTo = 0;

  constructor(run: RunID) {
    this.#run = run;
  }

  add({ id, remote, contact }: ApplicationLink, error: AribaError | undefined): void {
    this.#farEnds.set(id, { remote, name: contact?.name });
    keepNewest(this.#farEnds, REMEMBERED_ENDS);
    if (error) this.#failures.set(id, detached(error));
    const [oldest] = this.#failures.keys();
    if (!oldest || this.#failures.size <= REMEMBERED_FAILURES) return;
    this.#failures.delete(oldest);
    this.#forgottenUpTo = Math.max(this.#forgottenUpTo, serialOfLink(this.#run, oldest) ?? 0);
  }

  farEnd(id: LinkID): FarEnd | undefined {
    return this.#farEnds.get(id);
  }

  /** Undefined only if the link is known to have closed with all its messages confirmed. */
  failure(id: LinkID): AribaError | undefined {
    if (this.#failures.has(id)) return this.#failures.get(id);
    if (this.#farEnds.has(id) || (serialOfLink(this.#run, id) ?? 0) > this.#forgottenUpTo) return undefined;
    return new AribaError("LINK_CLOSED", `Link ${id} ended too long ago to say how, or is not this node's.`);
  }
}

/** Until its stack is read, an error holds on to each function in it, and so to links and whole read buffers. */
function detached(error: AribaError): AribaError {
  void error.stack;
  return error;
}
