// Changes a protobuf message field by field, without its schema, so that it mostly stays well-formed.
import protobuf from "protobufjs/minimal.js";
import { type Mutator, NUMBERS, ODD_NUMBERS } from "./mutator.ts";

const [VARINT, FIXED_64, DELIMITED, FIXED_32] = [0, 1, 2, 5];
const varintOf = (value: number) => protobuf.Writer.create().int64(value).finish();
const VARINTS = [...NUMBERS, 2 ** 53 - 1, 2 ** 53, 2 ** 62, -1].map(varintOf);
const DOUBLES = [...NUMBERS, ...ODD_NUMBERS].map((value) => new Uint8Array(Float64Array.of(value).buffer));
/** Just past the limits of a record, a control frame, a value and a batch. */
const LARGE_SIZES = [8, 16, 64, 128].map((kib) => 1024 * kib + 1);

interface Field {
  readonly number: number;
  readonly type: number;
  /** Without the tag or a length. */
  readonly body: Uint8Array;
}

/** The encoding of `message`, changed with the chance `share`. */
export function spoilt(mutator: Mutator, type, message: object, share = 0.8): Uint8Array {
  const bytes = type.encode(message).finish();
  if (!mutator.chance(share)) return bytes;
  return mutator.repeatedly(bytes, (input) => (mutator.chance(0.15) ? mutator.bytes(input) : mutate(mutator, input)));
}

function mutate(mutator: Mutator, bytes: Uint8Array, fields = fieldsOf(bytes)): Uint8Array {
  if (!fields?.length) return mutator.bytes(bytes);
  const at = mutator.below(fields.length);
  const field = fields[at];
  const inner = field.type === DELIMITED && mutator.chance(0.85) ? fieldsOf(field.body) : undefined;
  const changed = inner?.length
    ? [{ ...field, body: mutate(mutator, field.body, inner) }]
    : vary(mutator, field, fields);
  const writer = protobuf.Writer.create();
  for (const { number, type, body } of fields.toSpliced(at, 1, ...changed)) {
    writer.uint32(8 * number + type);
    if (type === DELIMITED) writer.bytes(body);
    else writer.raw(body);
  }
  return writer.finish();
}

/** What takes the place of `field`. */
function vary(mutator: Mutator, field: Field, siblings: readonly Field[]): Field[] {
  const { number, type, body } = field;
  switch (mutator.below(8)) {
    case 0:
      return [];
    case 1:
      return Array(body.length < 64 && mutator.chance(0.05) ? mutator.pick([9, 33, 65, 513, 1025]) : 2).fill(field);
    case 2:
      return [...(mutator.chance(0.5) ? [field] : []), { ...field, number: 1 + mutator.below(11) }];
    case 3:
      return [{ ...mutator.pick(siblings), number }];
    default:
      if (type === VARINT) return [{ ...field, body: mutator.pick(VARINTS) }];
      if (type === FIXED_64) return [{ ...field, body: mutator.pick(DOUBLES) }];
      if (mutator.chance(0.01)) return [{ number, type: DELIMITED, body: Buffer.alloc(mutator.pick(LARGE_SIZES)) }];
      if (mutator.chance(0.3)) return [{ number, type: DELIMITED, body: Buffer.from(mutator.text("")) }];
      return [{ number, type: DELIMITED, body: mutator.bytes(body) }];
  }
}

/** Undefined for bytes that are no message. */
function fieldsOf(bytes: Uint8Array): Field[] | undefined {
  const fields: Field[] = [];
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) return value;
    }
    return NaN;
  };
  while (at < bytes.length) {
    const tag = varint();
    const type = tag % 8;
    if (!(tag >= 8 && tag < 1024) || ![VARINT, FIXED_64, DELIMITED, FIXED_32].includes(type)) return undefined;
    const size = type === DELIMITED ? varint() : type === FIXED_64 ? 8 : type === FIXED_32 ? 4 : 0;
    const start = at;
    if (type === VARINT && Number.isNaN(varint())) return undefined;
    at += size;
    if (!(at <= bytes.length)) return undefined;
    fields.push({ number: tag >> 3, type, body: bytes.subarray(start, at) });
  }
  return fields;
}
