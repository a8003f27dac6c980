import protobuf, { type Reader } from "protobufjs/minimal.js";

export interface Decoder<T> {
  decode(input: Reader | Uint8Array): T;
}

/** Enough for OneHop's summary of 20,000 members, which is the longest message but for the DHT's. */
export const MAX_FIELDS = 131_072;

/**
 * Decodes as `type` does, but throws once a message has more than `maxFields` fields, at any depth. Two bytes can stand
 * for an object, so a message of 16 MiB could otherwise take 700 MB before anything has checked its lists.
 */
export function bounded<T>(type: Decoder<T>, maxFields: number = MAX_FIELDS): { decode(bytes: Uint8Array): T } {
  return { decode: (bytes) => type.decode(bytes.length <= maxFields ? bytes : countingReader(bytes, maxFields)) };
}

function countingReader(bytes: Uint8Array, maxFields: number): Reader {
  const reader = protobuf.Reader.create(bytes);
  const { tag, uint32s, uint64s } = reader;
  let fields = 0;
  const count = (more: number): Reader => {
    fields += more;
    if (fields > maxFields) throw new Error(`it has more than ${maxFields} fields`);
    return reader;
  };
  /** A packed list begins with its size, and may hold a number in each byte. */
  const countPacked = (): Reader => count(protobuf.Reader.create(bytes.subarray(reader.pos)).uint32());
  reader.tag = () => tag.call(count(1));
  reader.uint32s = (list) => uint32s.call(countPacked(), list);
  reader.uint64s = (list) => uint64s.call(countPacked(), list);
  return reader;
}
