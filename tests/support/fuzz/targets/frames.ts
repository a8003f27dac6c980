import { FrameReader } from "../../../../packages/transport/src/wire/frames.ts";
import { frameOf } from "../raw-path.ts";
import type { Round } from "../round.ts";

const CHANNELS = [0, 1, 2, 3, 4, 5, 127, 128, 2 ** 22, 2 ** 32 - 1];

/** A stream must read the same wherever it is split. */
export function frames(round: Round): void {
  const { mutator } = round;
  while (!round.isOver) {
    const frame = () => frameOf(mutator.pick(CHANNELS), mutator.noise(mutator.pick([1, 2, 5, 127, 128])));
    const input = mutator.repeatedly(Buffer.concat([frame(), ...mutator.some(3, frame)]), (bytes) =>
      mutator.bytes(bytes),
    );
    const isStranger = mutator.chance(0.5);
    const whole = round.attempt(input, () => read([input], isStranger));
    if (whole === undefined) continue;
    const cuts = [0, ...mutator.some(4, () => mutator.below(input.length))].sort((a, b) => a - b);
    const chunks = cuts.map((cut, index) => input.subarray(cut, cuts[index + 1]));
    if (read(chunks, isStranger) !== whole) round.fail(`it reads differently when split at ${cuts}`);
  }
}

/** A checksum of each byte that comes out, with its channel and the ends of control frames. */
function read(chunks: readonly Uint8Array[], isStranger: boolean): number {
  let sum = 0;
  const onData = (channel, bytes, start, end) => {
    for (let at = start; at < end; at++) sum = (Math.imul(sum, 31) + bytes[at] + channel) | 0;
  };
  const onControl = (channel, bytes) => {
    onData(channel, bytes, 0, bytes.length);
    sum = ~sum;
  };
  const reader = new FrameReader({ isStranger: () => isStranger, onControl, onData });
  for (const chunk of chunks) reader.read(chunk);
  return sum;
}
