import type { Contact } from "../identity/record.ts";
import type { Pipe } from "../pipe.ts";

/** The first may hang on a line that has broken since. If a second is picked up too, the other end is just busy. */
const MAX_UNANSWERED = 2;

interface Unanswered {
  readonly pipe: Pipe;
  outcome?: Promise<Contact>;
  /** The dial that was answered in its place. */
  winner?: Unanswered;
}

/**
 * The dials that have a socket, on which the other end has not said a word yet. A node that lets a crowd in answers late,
 * and each further dial would only lengthen its queue. Dials have the same `goal` if they seek one node at one endpoint.
 */
export class UnansweredDials {
  readonly #byGoal = new Map<string, Set<Unanswered>>();

  /** If enough dials wait there already, the outcome of the latest, which a new one is to share. */
  toShare(goal: string): Promise<Contact> | undefined {
    const waiting = [...(this.#byGoal.get(goal) ?? [])];
    return waiting.length >= MAX_UNANSWERED ? waiting.at(-1)?.outcome : undefined;
  }

  /** Runs the handshake on `pipe`. The first to be answered closes the others, which then share its outcome. */
  run(goal: string, pipe: Pipe, shakeHands: (onAnswer: () => void) => Promise<Contact>): Promise<Contact> {
    const dial: Unanswered = { pipe };
    const waiting = this.#byGoal.get(goal) ?? new Set();
    this.#byGoal.set(goal, waiting.add(dial));
    const forget = (each: Unanswered): void => {
      if (waiting.delete(each) && waiting.size === 0) this.#byGoal.delete(goal);
    };
    const onAnswer = (): void => {
      if (dial.winner) return;
      forget(dial);
      for (const other of waiting) {
        forget(other);
        other.winner = dial;
        other.pipe.destroy();
      }
    };
    dial.outcome = shakeHands(onAnswer)
      .catch((error: unknown) => dial.winner?.outcome ?? Promise.reject(error))
      .finally(() => forget(dial));
    return dial.outcome;
  }
}
