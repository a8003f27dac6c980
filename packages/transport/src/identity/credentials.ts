import { Alarm, AribaError, type Environment, type Logger } from "@ariba/core";
import { type Contact, describeNode } from "./record.ts";

/** What a record carries to show that the authority has let its run use its name. */
export interface Endorsement {
  /** The member's certificate, in DER. */
  readonly certificate: Uint8Array;
  /** By the certificate's key, over what identifies the run. */
  readonly endorsement: Uint8Array;
}

/** In milliseconds since 1970: when both a certificate and its authority are valid. */
export interface Lifetime {
  readonly from: number;
  readonly to: number;
}

/**
 * A member's certificate, and the authorities whose certificates it accepts. The certificate's key signs the run's key
 * once. So it may be of any kind, and a record proves its name wherever it is passed on to, with no path to its node.
 */
export interface Credentials {
  readonly name: string;
  readonly lifetime: Lifetime;
  endorse(run: Uint8Array): Endorsement;
  /**
   * Throws `NOT_AUTHORIZED` unless `run` may use `name`. It leaves the dates to the handshake: a member that passes on
   * the record of one whose time has run out has done nothing wrong.
   */
  check(name: string, run: Uint8Array, endorsement: Endorsement): Lifetime;
}

const CHECK_MS = 60_000;
const DAY_MS = 24 * 3_600_000;
const WARNING_MS = 14 * DAY_MS;

/** Why a lifetime does not cover the wall time `now`. The text continues "The certificate ...". */
export function findLifetimeFault({ from, to }: Lifetime, now: number): string | undefined {
  if (now > to) return `expired on ${new Date(to).toISOString()}, or its authority did. Issue a new one`;
  if (now >= from) return undefined;
  return `is not valid before ${new Date(from).toISOString()}. Check the clocks`;
}

/** Why a member's certificate does not hold now, if it has one that does not. */
export function findExpiry(contact: Contact, now: number): AribaError | undefined {
  const fault = contact.lifetime && findLifetimeFault(contact.lifetime, now);
  return fault
    ? new AribaError("NOT_AUTHORIZED", `The certificate of the ${describeNode(contact)} ${fault}.`)
    : undefined;
}

/** Ends connections whose certificates have run out, and warns once a day when this node's own is about to. */
export function watchExpiry(
  environment: Environment,
  logger: Logger,
  own: Lifetime,
  connections: () => { readonly contact: Contact; close(ending: { error: AribaError; kind: "failed" }): void }[],
): Alarm {
  const { clock } = environment;
  let warnedAt = -Infinity;
  const alarm = new Alarm(clock, () => {
    alarm.set(CHECK_MS);
    const now = environment.wallTime();
    for (const connection of connections()) {
      const error = findExpiry(connection.contact, now);
      if (error) connection.close({ error, kind: "failed" });
    }
    if (own.to - now > WARNING_MS || clock.now() - warnedAt < DAY_MS) return;
    warnedAt = clock.now();
    const until = new Date(own.to).toISOString();
    logger.warn({}, `this node's certificate is valid only until ${until}. Issue a new one, and restart the node`);
  });
  alarm.set(0);
  return alarm;
}
