import { createServer, type Socket } from "node:net";
import { LOOPBACK } from "./contender.ts";
import { dialTcp, listenOn } from "./contenders/floor.ts";

const ONE_WAY_MS = 50;
/** Well above what the wire carries in a round trip, as a kernel's buffer would be. */
const MAX_HELD_BYTES = 4 * 1024 * 1024;

function passLate(from: Socket, to: Socket): void {
  let heldBytes = 0;
  from.on("data", (chunk: Buffer) => {
    heldBytes += chunk.length;
    if (heldBytes > MAX_HELD_BYTES) from.pause();
    const onWritten = (): void => {
      heldBytes -= chunk.length;
      if (heldBytes <= MAX_HELD_BYTES) from.resume();
    };
    setTimeout(() => to.write(chunk, onWritten), ONE_WAY_MS);
  });
}

/** A proxy that holds everything back, for kernels without netem. Gives the address that stands for `target`. */
export async function delayTo(target: string): Promise<string> {
  const [endpoint = "", ...rest] = target.split(" ");
  const server = createServer({ noDelay: true }, async (near) => {
    const far = await dialTcp(endpoint);
    passLate(near, far);
    passLate(far, near);
  });
  return [await listenOn(server, LOOPBACK), ...rest].join(" ");
}
