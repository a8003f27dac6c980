// What ports say to each other. A record is the MessagePack list [op, name, ...values], and one message on a link.
import { AribaError, ServiceID } from "@ariba/node";
import { Packr } from "msgpackr";
import { MAX_MESSAGE_BYTES, MAX_MESSAGE_LENGTH } from "../limits.ts";
import { checkOutline } from "./outline.ts";
import { type PortRecord, Unpacker } from "./unpacker.ts";
import { Flattening, malformed, revive } from "./values.ts";

/** The service that `Ports` binds. */
export const PORTS_SERVICE: ServiceID = ServiceID(0xffff_0100);

/** docs/internals/ports.md gives the values of each. A receiver skips an op that it does not know. */
export const Op = { send: 0, kill: 1, spawn: 2, watch: 3, unwatch: 4, down: 5, tie: 6, untie: 7, hello: 8 } as const;

const packr = new Packr({ useRecords: false, variableMapSize: true });
const unpacker = new Unpacker(packr);

/** msgpackr grows its buffer to as much as four times the largest record, and would stay at that size for good. */
const [FRESH_BUFFER_BYTES, MAX_KEPT_BUFFER_BYTES] = [8 * 1024, 2 * 1024 * 1024];

function pack(plain: unknown[]): Uint8Array {
  const bytes = packr.pack(plain);
  if (bytes.buffer.byteLength > MAX_KEPT_BUFFER_BYTES) packr.useBuffer(Buffer.allocUnsafeSlow(FRESH_BUFFER_BYTES));
  return bytes;
}

/** Throws if a value cannot be sent. */
export function encodeRecord(op: number, name: string, values: readonly unknown[] = []): Uint8Array {
  if (values.length > MAX_MESSAGE_LENGTH) {
    const text = `A message is at most ${MAX_MESSAGE_LENGTH} values long, but this one has ${values.length}.`;
    throw new AribaError("INVALID_ARGUMENT", `${text} Put them into one list.`);
  }
  const flattening = new Flattening();
  const plain: unknown[] = [op, name];
  for (const value of values) plain.push(flattening.of(value));
  const bytes = pack(plain);
  if (bytes.length <= MAX_MESSAGE_BYTES) return bytes;
  const text = `A message of ${bytes.length} bytes is over the limit of ${MAX_MESSAGE_BYTES} for ports.`;
  throw new AribaError("MESSAGE_TOO_LARGE", `${text} Send it in parts, or as a stream.`);
}

/** Throws `PROTOCOL_ERROR` for anything but a record. */
export function decodeRecord(bytes: Uint8Array): PortRecord {
  if (bytes.length > MAX_MESSAGE_BYTES) throw malformed(`it has more than ${MAX_MESSAGE_BYTES} bytes`);
  checkOutline(bytes);
  const record = unpacker.unpack(bytes);
  const { values } = record;
  if (values.length > MAX_MESSAGE_LENGTH) throw malformed(`it is more than ${MAX_MESSAGE_LENGTH} values long`);
  for (let index = 0; index < values.length; index++) values[index] = revive(values[index]);
  return record;
}

/** The values as a receiver would get them. Throws if they cannot be sent. */
export function copyOf(values: readonly unknown[]): unknown[] {
  return values.length === 0 ? [] : decodeRecord(encodeRecord(Op.send, "", values)).values;
}
