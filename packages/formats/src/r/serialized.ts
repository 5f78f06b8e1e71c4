// R's serialization, versions 2 and 3 ("R Internals", section 1.8). Nothing is evaluated: functions, environments and
// byte code are only stepped over, and vectors are located but not read.
import { Cursor } from "../bytes/cursor.ts";

export const [LOGICAL, INTEGER, REAL, STRINGS, LIST] = [10, 13, 14, 16, 19];
const [SYMBOL, PAIRS, ENVIRONMENT, CALL, CHARACTERS, EXPRESSIONS, BYTECODE, POINTER, WEAK, S4] = [
  1, 2, 4, 6, 9, 20, 21, 22, 23, 25,
];
const [ALTREP, REFERENCE, CODE_DEFINITION, CODE_REFERENCE] = [238, 255, 244, 243];
/** Pairs, closures, promises, calls and dots. */
const PAIRED = [PAIRS, 3, 5, CALL, 17];
/** NULL, the standard environments and the like, which are only a type. */
const BARE = [241, 242, 250, 251, 252, 253, 254];
/** Namespaces, packages and outside objects, which are stored by name. */
const NAMED = [247, 248, 249];
/** By type: the bytes of an element. Types 7 and 8 are the names of primitives, 15 is complex and 24 raw. */
const WIDTHS: Readonly<Record<number, number>> = { 7: 1, 8: 1, [LOGICAL]: 4, [INTEGER]: 4, [REAL]: 8, 15: 16, 24: 1 };
const [HAS_ATTRIBUTES, HAS_TAG] = [1 << 9, 1 << 10];

export interface RObject {
  readonly type: number;
  readonly length: number;
  /** Where a vector's elements start. */
  readonly start: number;
  /** A symbol's raw name. */
  readonly name?: string;
  /** A list's elements; for pairs, their values and then whatever ends them. */
  readonly items: readonly RObject[];
  readonly tags?: readonly string[];
  readonly attributes?: RObject;
  /** For a vector that stands for another: the name of its ALTREP class. Its state is its only item. */
  readonly altrep?: string;
}

const NOTHING: RObject = { type: 0, length: 0, start: 0, items: [] };

export function attributeOf({ attributes }: RObject, name: string): RObject | undefined {
  return attributes?.items[attributes.tags?.indexOf(name) ?? -1];
}

/** Reads one object, and all that it holds, from the cursor on. */
export function readObject(cursor: Cursor): RObject {
  const { file } = cursor;
  const references: RObject[] = [];
  const times = (n: number, step: () => void): void => {
    for (let i = 0; i < n; i++) step();
  };
  const lengthOf = (): number => {
    const length = cursor.int32();
    return length === -1 ? cursor.uint(4) * 2 ** 32 + cursor.uint(4) : length >>> 0;
  };

  function pairs(first: number): RObject {
    const [items, tags]: [RObject[], string[]] = [[], []];
    let flags = first;
    for (; PAIRED.includes(flags & 255); flags = cursor.int32()) {
      if (flags & HAS_ATTRIBUTES) item();
      tags.push((flags & HAS_TAG && item().name) || "");
      items.push(item());
    }
    return { ...NOTHING, type: first & 255, items: [...items, item(flags)], tags };
  }

  function skipCall(given: number): void {
    if (given === CODE_REFERENCE) return cursor.skip(4);
    if (given === CODE_DEFINITION) cursor.skip(4);
    const type = given === CODE_DEFINITION ? cursor.int32() : given;
    // 239 and 240 are pairs and calls with attributes.
    if (![PAIRS, CALL, 239, 240].includes(type)) return void item();
    times(type > CALL ? 2 : 1, item);
    times(2, () => skipCall(cursor.int32()));
  }

  function skipBytecode(): void {
    item();
    times(cursor.int32(), () => {
      const type = cursor.int32();
      if (type === BYTECODE) skipBytecode();
      else skipCall(type);
    });
  }

  function body(type: number): RObject {
    if (type === POINTER || type === WEAK) references.push(NOTHING);
    if (type === POINTER) times(2, item);
    if (type === BYTECODE) cursor.skip(4);
    if (type === BYTECODE) skipBytecode();
    if ([POINTER, WEAK, BYTECODE, S4].includes(type)) return { ...NOTHING, type };
    if (!WIDTHS[type] && ![STRINGS, LIST, EXPRESSIONS].includes(type))
      throw file.corrupt(`it holds the unknown type ${type}`);
    const vector = { type, length: lengthOf(), start: cursor.position, items: [] as RObject[] };
    if (WIDTHS[type]) cursor.skip(vector.length * WIDTHS[type]);
    else if (type !== STRINGS) times(vector.length, () => vector.items.push(item()));
    else {
      times(vector.length, () => {
        if ((cursor.int32() & 255) !== CHARACTERS) throw file.corrupt("a vector of strings holds something else");
        cursor.skip(Math.max(0, cursor.int32()));
      });
    }
    return vector;
  }

  function item(flags = cursor.int32()): RObject {
    const type = flags & 255;
    if (BARE.includes(type)) return NOTHING;
    if (PAIRED.includes(type)) return pairs(flags);
    if (type === REFERENCE) return references[(flags >>> 8 || cursor.int32()) - 1] ?? NOTHING;
    if (type === CHARACTERS) return { ...NOTHING, name: cursor.text(Math.max(0, cursor.int32())) };
    if (type === SYMBOL) return references[references.push(item()) - 1];
    if (type === ALTREP) {
      const [about, state, attributes] = [item(), item(), item()];
      return { ...NOTHING, type, altrep: about.items.at(0)?.name ?? "", items: [state], attributes };
    }
    if (type === ENVIRONMENT || NAMED.includes(type)) {
      references.push(NOTHING);
      cursor.skip(4);
      times(type === ENVIRONMENT ? 4 : cursor.int32(), item);
      return NOTHING;
    }
    return { ...body(type), attributes: flags & HAS_ATTRIBUTES ? item() : undefined };
  }

  return item();
}
