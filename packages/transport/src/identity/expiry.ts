import { Alarm, AribaError, type Clock, type Logger } from "@ariba/core";
import { findLifetimeFault, type Lifetime } from "../security/credentials.ts";
import { type Contact, describeNode } from "./record.ts";

export interface ExpiryHost {
  readonly clock: Clock;
  readonly logger: Logger;
  connections(): { readonly contact: Contact; close(ending: { error: AribaError }): void }[];
}

const CHECK_MS = 60_000;
const DAY_MS = 24 * 3_600_000;
const WARNING_MS = 14 * DAY_MS;

/** Why a member's certificate does not hold now, if it has one that does not. */
export function findExpiry(contact: Contact): AribaError | undefined {
  const fault = contact.lifetime && findLifetimeFault(contact.lifetime);
  return fault
    ? new AribaError("NOT_AUTHORIZED", `The certificate of the ${describeNode(contact)} ${fault}.`)
    : undefined;
}

/** Ends connections whose certificates have run out, and warns once a day when this node's own is about to. */
export function watchExpiry({ clock, logger, connections }: ExpiryHost, own: Lifetime): Alarm {
  let warnedAt = -Infinity;
  const alarm = new Alarm(clock, () => {
    alarm.set(CHECK_MS);
    for (const connection of connections()) {
      const error = findExpiry(connection.contact);
      if (error) connection.close({ error });
    }
    if (own.to - Date.now() > WARNING_MS || clock.now() - warnedAt < DAY_MS) return;
    warnedAt = clock.now();
    const until = new Date(own.to).toISOString();
    logger.warn({}, `this node's certificate is valid only until ${until}. Issue a new one, and restart the node`);
  });
  alarm.set(0);
  return alarm;
}
