// The values in one chunk of an Arrow column. apache-arrow is slow to load, so only its types are imported.
import type { Data, Decimal, Float, Int, Timestamp, Vector } from "apache-arrow";

/** Members of Arrow's `Type`, which the format fixes. */
export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  timestamp: 10,
  fixedBytes: 15,
  largeUtf8: 20,
  utf8View: 24,
} as const;

const [HALF, SINGLE] = [0, 1];
const TICKS_A_SECOND = [1n, 1_000n, 1_000_000n, 1_000_000_000n];

export function isText(typeId: number): boolean {
  return typeId === TYPE.utf8 || typeId === TYPE.largeUtf8 || typeId === TYPE.utf8View;
}

/** A decimal's exact digits. Arrow stores it unscaled, in two's complement, low word first. */
function decimalText(chunk: Data<Decimal>, row: number): string {
  const { stride, values, type } = chunk;
  let bits = 0n;
  for (let word = stride - 1; word >= 0; word--) bits = (bits << 32n) | BigInt(values[row * stride + word]);
  const unscaled = BigInt.asIntN(32 * stride, bits);
  if (type.scale <= 0) return String(unscaled * 10n ** BigInt(-type.scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(type.scale + 1, "0");
  const fraction = digits.slice(-type.scale).replace(/0+$/, "");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -type.scale)}${fraction && "."}${fraction}`;
}

function decimalNumber(chunk: Data<Decimal>): (row: number) => number {
  const { stride, values, type } = chunk;
  const divisor = type.scale >= 0 && type.scale <= 22 ? Number(`1e${type.scale}`) : undefined;
  return (row) => {
    // One division of exact operands rounds correctly.
    let exact = stride >= 2 && values[row * stride + 1] < 2 ** 21;
    for (let word = 2; word < stride; word++) exact &&= values[row * stride + word] === 0;
    if (!exact || divisor === undefined) return Number(decimalText(chunk, row));
    return (values[row * stride + 1] * 2 ** 32 + values[row * stride]) / divisor;
  };
}

/** The shortest text that gives this single-precision value back: "0.1", not "0.10000000149011612". */
function singleText(value: number): string {
  for (let digits = 1; digits < 9 && !Number.isInteger(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

/** Hexadecimal; sixteen bytes are written as a UUID. */
function hexText(bytes: Uint8Array): string {
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, "$1-$2-$3-$4-$5");
}

/** ISO 8601 in UTC, without the time at midnight. */
function instantText(ticks: bigint, perSecond: bigint): string {
  const rest = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - rest) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return String(ticks);
  const text = date.toISOString().slice(0, -5);
  if (rest === 0n) return text.replace("T00:00:00", "");
  return `${text}.${String(perSecond + rest)
    .slice(1)
    .replace(/0+$/, "")}`;
}

/** Writes a chunk's values, nulls included, to `out`. False if its type holds no numbers. */
export function copyNumbers(part: Vector, out: Float64Array): boolean {
  const [chunk] = part.data;
  const typeId: number = chunk.typeId;
  const fill = (value: (row: number) => number): void => {
    for (let row = 0; row < out.length; row++) out[row] = value(row);
  };
  if (typeId === TYPE.null) out.fill(Number.NaN);
  else if (typeId === TYPE.decimal) fill(decimalNumber(chunk as Data<Decimal>));
  else if (typeId === TYPE.bool || (typeId === TYPE.float && Number((chunk.type as Float).precision) === HALF)) {
    fill((row) => Number(part.get(row)));
  } else if (typeId === TYPE.int && (chunk.type as Int).bitWidth === 64) {
    const { buffer, byteOffset } = chunk.values as BigInt64Array;
    const words = new Int32Array(buffer, byteOffset, 2 * out.length);
    const signed = (chunk.type as Int).isSigned;
    for (let row = 0; row < out.length; row++) {
      out[row] = (signed ? words[2 * row + 1] : words[2 * row + 1] >>> 0) * 2 ** 32 + (words[2 * row] >>> 0);
    }
  } else if (typeId === TYPE.int || typeId === TYPE.float) {
    out.set((chunk.values as Float64Array).subarray(0, out.length));
  } else return false;
  return true;
}

/** How to label a chunk's valid rows: a key that equal values share, and its text (none for NaN). */
export interface Labeller {
  readonly key: (row: number) => unknown;
  readonly text: (key: unknown) => string | undefined;
}

export function labellerOf(part: Vector): Labeller | undefined {
  const [chunk] = part.data;
  const typeId: number = chunk.typeId;
  const stored = (row: number): unknown => (chunk.values as ArrayLike<unknown>)[row];
  const decoded = (row: number): unknown => part.get(row);
  if (typeId === TYPE.int) return { key: stored, text: String };
  if (typeId === TYPE.decimal) return { key: (row) => decimalText(chunk as Data<Decimal>, row), text: String };
  if (typeId === TYPE.fixedBytes) return { key: (row) => hexText(part.get(row) as Uint8Array), text: String };
  if (typeId === TYPE.date) return { key: decoded, text: (key) => instantText(BigInt(key as number), 1000n) };
  if (typeId === TYPE.timestamp) {
    return { key: stored, text: (key) => instantText(key as bigint, TICKS_A_SECOND[(chunk.type as Timestamp).unit]) };
  }
  if (typeId === TYPE.float) {
    const precision = Number((chunk.type as Float).precision);
    const text = precision === SINGLE ? singleText : String;
    return {
      key: precision === HALF ? decoded : stored,
      text: (key) => (Number.isNaN(key) ? undefined : text(key as number)),
    };
  }
  // Some sources count no nulls in a column of this type.
  if (typeId === TYPE.null) return { key: () => null, text: () => undefined };
  return isText(typeId) || typeId === TYPE.bool ? { key: decoded, text: String } : undefined;
}
