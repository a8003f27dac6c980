// Messages on a byte stream, each behind its length.

export const PREFIX_BYTES = 4;

export function withPrefix(bytes: Uint8Array): Buffer {
  const framed = Buffer.allocUnsafe(PREFIX_BYTES + bytes.length);
  framed.set(bytes, framed.writeUInt32LE(bytes.length));
  return framed;
}

/** Gives a function that takes the stream in any pieces. Only a message that spans pieces is copied. */
export function splitter(onMessage: (bytes: Uint8Array) => void): (chunk: Buffer) => void {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  /** The prefix or the message that spans reads, and how much of it is here. */
  let partial: Buffer | undefined;
  let filled = 0;
  return (chunk) => {
    const { buffer, byteOffset, length } = chunk;
    let at = 0;
    while (at < length) {
      if (!partial) {
        const size = at + PREFIX_BYTES <= length ? chunk.readUInt32LE(at) : Infinity;
        if (at + PREFIX_BYTES + size <= length) {
          onMessage(new Uint8Array(buffer, byteOffset + at + PREFIX_BYTES, size));
          at += PREFIX_BYTES + size;
          continue;
        }
        partial = prefix;
      }
      const copied = chunk.copy(partial, filled, at);
      at += copied;
      filled += copied;
      if (filled < partial.length) break;
      filled = 0;
      if (partial !== prefix) onMessage(partial);
      partial = partial === prefix ? Buffer.allocUnsafe(prefix.readUInt32LE(0)) : undefined;
    }
  };
}
