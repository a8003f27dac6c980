/** What a host's cables do to its packets. Each property holds for each direction by itself. */
export interface Wire {
  /** One way, so a round trip to a host with a plain wire takes twice as long. Default 0. */
  delayMs?: number;
  /** A packet's delay is up to this much shorter or longer, but no packet overtakes another. Default 0. */
  jitterMs?: number;
  /** The share of packets that vanish. Default 0. */
  lossPercent?: number;
  /** The rate, behind a queue of 100 ms. Default `Infinity`. */
  bitsPerSecond?: number;
  /** IP packets that are larger vanish, with no ICMP to say so. Default `Infinity`. */
  maxPacketBytes?: number;
}

export const PLAIN_WIRE: Required<Wire> = {
  delayMs: 0,
  jitterMs: 0,
  lossPercent: 0,
  bitsPerSecond: Infinity,
  maxPacketBytes: Infinity,
};

/** Fills in the defaults. Throws for what no wire can do. */
export function completeWire(wire: Wire): Required<Wire> {
  const complete = { ...PLAIN_WIRE, ...wire };
  const { delayMs, jitterMs, lossPercent, bitsPerSecond, maxPacketBytes } = complete;
  const unknown = Object.keys(wire).find((key) => !(key in PLAIN_WIRE));
  if (unknown) throw new Error(`A wire has ${Object.keys(PLAIN_WIRE).join(", ")}, and no ${unknown}.`);
  if (!(delayMs >= 0 && delayMs < Infinity)) throw new Error(`A delay is 0 ms or more, not ${delayMs}.`);
  if (!(jitterMs >= 0 && jitterMs <= delayMs)) throw new Error(`Jitter is 0 ms up to the delay, not ${jitterMs}.`);
  if (!(lossPercent >= 0 && lossPercent <= 100)) throw new Error(`A loss is 0 to 100 percent, not ${lossPercent}.`);
  if (!(bitsPerSecond >= 8)) throw new Error(`A rate is 8 or more bits a second, not ${bitsPerSecond}.`);
  if (!(maxPacketBytes >= 1)) throw new Error(`The largest packet has 1 byte or more, not ${maxPacketBytes}.`);
  return complete;
}
