import { Alarm, type Clock, type Logger } from "@ariba/core";
import type { Connection, Transport } from "@ariba/transport";

const MANY_PRIVATE_MEMBERS = 50;
/** Counting walks all connections, so a crowd of joins shares one count. */
const COUNT_DELAY_MS = 10_000;

/** Gives a function to call when a member has linked to this node. Once many are private, it says so, a single time. */
export function leafAdvice(clock: Clock, logger: Logger, transport: Transport): () => void {
  let isGiven = false;
  const alarm = new Alarm(clock, () => {
    const count = transport.directConnections().filter(isOfPrivateMember).length;
    if (count < MANY_PRIVATE_MEMBERS) return;
    isGiven = true;
    const text = `this node carries ${count} members that cannot be dialled. Set "leaf": true on them: a leaf costs itself and this node far less`;
    logger.warn({ privateMembers: count }, text);
  });
  return () => {
    if (!isGiven) alarm.setWithin(COUNT_DELAY_MS);
  };
}

/** A member behind a NAT may not know that yet, but it dials from an address that its record does not name. */
function isOfPrivateMember({ contact, paths }: Connection): boolean {
  if (contact.isLeaf || paths.current?.role !== "acceptor") return false;
  const from = paths.current.route().remote.addr;
  return contact.isHidden || !contact.endpoints.some(({ addr }) => addr === from);
}
