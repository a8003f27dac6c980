import type { NodeID } from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import { anotherNodeError } from "../path/handshake.ts";
import type { Pipe } from "../pipe.ts";

/** The first may hang on a line that has broken since. If a second is picked up too, the other end is just busy. */
const MAX_UNANSWERED = 2;

/** What a dial is for. */
export interface Goal {
  readonly endpoint: string;
  /** Undefined if any member will do. */
  readonly expected: NodeID | undefined;
}

interface Unanswered extends Goal {
  readonly pipe: Pipe;
  outcome?: Promise<Contact>;
  /** The dial that was answered in its place. */
  winner?: Unanswered;
}

/**
 * The dials that have a socket, on which the other end has not said a word yet. A node that lets a crowd in answers late,
 * and each further dial would only lengthen its queue. So dials that one node could satisfy share a handshake.
 */
export class UnansweredDials {
  readonly #byEndpoint = new Map<string, Set<Unanswered>>();

  /** If enough dials wait there already, the outcome of the latest, which a new one is to share. */
  toShare(goal: Goal): Promise<Contact> | undefined {
    const alike = this.#alike(goal);
    return alike.length >= MAX_UNANSWERED ? share(alike.at(-1) as Unanswered, goal) : undefined;
  }

  /** Runs the handshake on `pipe`. The first to be answered closes those like it, which then share its outcome. */
  run(goal: Goal, pipe: Pipe, shakeHands: (onAnswer: () => void) => Promise<Contact>): Promise<Contact> {
    const dial: Unanswered = { ...goal, pipe };
    this.#byEndpoint.set(goal.endpoint, (this.#byEndpoint.get(goal.endpoint) ?? new Set()).add(dial));
    const onAnswer = (): void => {
      if (dial.winner) return;
      this.#forget(dial);
      for (const other of this.#alike(goal)) {
        this.#forget(other);
        other.winner = dial;
        other.pipe.destroy();
      }
    };
    dial.outcome = shakeHands(onAnswer)
      .catch((error: unknown) => (dial.winner ? share(dial.winner, goal) : Promise.reject(error)))
      .finally(() => this.#forget(dial));
    return dial.outcome;
  }

  #alike({ endpoint, expected }: Goal): Unanswered[] {
    const waiting = [...(this.#byEndpoint.get(endpoint) ?? [])];
    return waiting.filter((other) => !expected || !other.expected || other.expected === expected);
  }

  #forget(dial: Unanswered): void {
    const waiting = this.#byEndpoint.get(dial.endpoint);
    if (waiting?.delete(dial) && waiting.size === 0) this.#byEndpoint.delete(dial.endpoint);
  }
}

async function share({ outcome }: Unanswered, { expected }: Goal): Promise<Contact> {
  const contact = await (outcome as Promise<Contact>);
  if (expected && expected !== contact.node) throw anotherNodeError(contact);
  return contact;
}
