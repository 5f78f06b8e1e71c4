// Writes Thrift's compact protocol, as far as a Parquet footer needs it.

/** A number is an i32 and a bigint an i64. This is also the form in which hyparquet reads a struct. */
export type ThriftValue = boolean | number | bigint | Uint8Array | readonly ThriftValue[] | ThriftStruct;

export interface ThriftStruct {
  readonly [field: `field_${number}`]: ThriftValue | undefined;
}

function varint(value: bigint): number[] {
  return value < 128n ? [Number(value)] : [Number(value & 127n) | 128, ...varint(value >> 7n)];
}

const zigzag = (value: bigint): number[] => varint((value << 1n) ^ (value >> 63n));

/** A value's type code and its bytes. Lists are never empty and never hold booleans. */
function encode(value: ThriftValue): [number, number[]] {
  if (typeof value === "boolean") return [value ? 1 : 2, []];
  if (typeof value === "number") return [5, zigzag(BigInt(value))];
  if (typeof value === "bigint") return [6, zigzag(value)];
  if (value instanceof Uint8Array) return [8, [...varint(BigInt(value.length)), ...value]];
  if (!Array.isArray(value)) return [12, encodeStruct(value as ThriftStruct)];
  const items = value.map(encode);
  return [9, [0xf0 | items[0][0], ...varint(BigInt(items.length)), ...items.flatMap(([, bytes]) => bytes)]];
}

export function encodeStruct(struct: ThriftStruct): number[] {
  const fields = Object.entries(struct).flatMap(([key, value]: [string, ThriftValue | undefined]) => {
    if (value === undefined) return [];
    const [type, bytes] = encode(value);
    return [type, ...zigzag(BigInt(key.slice("field_".length))), ...bytes];
  });
  return [...fields, 0];
}
