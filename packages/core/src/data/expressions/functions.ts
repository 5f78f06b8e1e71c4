// The functions that expressions may call.
import type { ColumnSource, Labels } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError } from "../../contracts/errors.ts";
import { count, quote } from "../../contracts/wording.ts";
import { crossGroups, type Groups, groupsOf, spread } from "../labels/cross.ts";
import { uniteLevels } from "../labels/levels.ts";
import { bandsOf, choose, coalesce, combine, lengthOf, maskOf, transform } from "./arithmetic.ts";
import { ADULT_AGE, firstStraddler, SUMMARIES } from "./groups.ts";
import type { Call, Evaluate, EvaluateLabels, Scope, Warn } from "./scope.ts";
import type { Expr } from "./tree.ts";

/** The column that numbers stacked files. */
export const FILE_COLUMN = "_file";

interface Definition {
  /** Absent if it gives only text. */
  readonly value?: (call: Call, scope: Scope) => Evaluate;
  /** Absent if it gives only numbers. */
  readonly labels?: (call: Call, scope: Scope) => EvaluateLabels;
  /** Those of its arguments that it passes on, and whose kind is its own. */
  readonly passes?: (args: readonly Expr[]) => readonly Expr[];
}

const MISSING = Float64Array.of(NaN);

/** A constant as a column. */
export function everyRow({ codes, ...rest }: Labels, rows: number): Labels {
  return { ...rest, codes: codes.length === rows ? codes : new Int32Array(rows).fill(codes[0]) };
}

export function requireFinite(values: Float64Array, data: ColumnSource, text: string): Float64Array {
  const row = values.findIndex((value) => Math.abs(value) === Infinity);
  if (row < 0) return values;
  throw new InputError(`${data.name}, ${data.locate(row)}: ${quote(text)} has no finite value. Guard it with if().`);
}

/** Past 2⁵³, neighbouring identifiers are one number, and their groups would merge. */
export function requireExact(
  values: Float64Array,
  reads: readonly Read[],
  data: ColumnSource,
  text: string,
): Float64Array {
  const inputs = reads.filter(({ as }) => as === "numbers").map(({ column }) => data.numbers(column));
  const isInexact = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;
  const row = [...inputs, values].map((each) => each.findIndex(isInexact)).find((found) => found >= 0);
  if (row === undefined) return values;
  throw new InputError(
    `${data.name}, ${data.locate(row)}: ${quote(text)} is used as a label, but arithmetic keeps only 15 digits of a ` +
      "number. Name the column itself, or combine columns with paste(a, b).",
  );
}

const unary = (f: (x: number) => number): Definition => ({
  value(call, scope) {
    const [operand, { strict }] = [scope.value(scope.argumentsOf(call, 1, 1, "one argument")[0]), scope];
    return (data, warn) => transform(f, operand(data, warn), strict);
  },
});

const several = (call: Call, scope: Scope): Expr[] => scope.argumentsOf(call, 2, 100, "from 2 to 100 arguments");

const extreme: Definition = {
  value(call, scope) {
    const [operands, { strict }] = [several(call, scope).map((arg) => scope.value(arg)), scope];
    return (data, warn) => operands.map((each) => each(data, warn)).reduce((a, b) => combine(call.name, a, b, strict));
  },
};

const missing: Definition = {
  value(call, scope) {
    const [subject] = scope.argumentsOf(call, 1, 1, "one argument");
    return scope.with("testing", (): Evaluate => {
      if (subject.type !== "name") {
        const operand = scope.value(subject);
        return (data, warn) => operand(data, warn).map((x) => +Number.isNaN(x));
      }
      const labels = scope.labels(subject);
      return (data, warn) => new Float64Array(labels(data, warn).codes).map((code) => +(code < 0));
    });
  },
};

const round: Definition = {
  value(call, scope) {
    const args = call.args.map((arg, k) => (k === 1 && arg.name === "digits" ? { value: arg.value } : arg));
    const [subject, places] = scope.argumentsOf({ ...call, args }, 1, 2, "a value and its number of decimals");
    const digits = !places ? 0 : places.type === "number" ? places.value : NaN;
    if (!Number.isInteger(digits) || Math.abs(digits) > 15)
      scope.fail(places, "must be a whole number from -15 to 15.");
    const [operand, { strict }] = [scope.value(subject), scope];
    return (data, warn) => combine("round", operand(data, warn), Float64Array.of(digits), strict);
  },
};

/** It works on the columns' codes in one list of levels, NaN where missing. */
type Picker = (codes: Float64Array[], data: ColumnSource, warn: Warn) => Float64Array;

/** Labels taken from several columns. */
function picked(args: readonly Expr[], scope: Scope, pick: Picker): EvaluateLabels {
  const operands = args.map((arg) => scope.labels(arg));
  return (data, warn) => {
    const parts = operands.map((each) => each(data, warn));
    const { levels, places } = uniteLevels(parts.map((part) => part.levels));
    const united = parts.map(({ codes }, k) => new Float64Array(codes).map((code) => places[k][code] ?? NaN));
    return { codes: new Int32Array(pick(united, data, warn).map((code) => (code >= 0 ? code : -1))), levels };
  };
}

const branchesOf = (call: Call, scope: Scope): Expr[] =>
  scope.argumentsOf(call, 2, 3, "a condition and one or two values");

const conditional: Definition = {
  passes: (args) => args.slice(1),
  value(call, scope) {
    const [test, ...branches] = branchesOf(call, scope);
    const met = scope.condition(test);
    const [a, b = (): Float64Array => MISSING] = branches.map((arg) => scope.value(arg));
    return (data, warn) => choose(met(data, warn), a(data, warn), b(data, warn));
  },
  labels(call, scope) {
    const [test, ...branches] = branchesOf(call, scope);
    const met = scope.condition(test);
    return picked(branches, scope, ([a, b = MISSING], data, warn) =>
      choose(requireFinite(met(data, warn), data, scope.textOf(test)), a, b),
    );
  },
};

const firstKnown: Definition = {
  passes: (args) => args,
  value(call, scope) {
    const operands = several(call, scope).map((arg) => scope.value(arg));
    return (data, warn) => operands.map((each) => each(data, warn)).reduce(coalesce);
  },
  labels: (call, scope) => picked(several(call, scope), scope, (codes) => codes.reduce(coalesce)),
};

function limitsOf(call: Call, scope: Scope): [operand: Evaluate, limits: number[]] {
  const [subject, list] = scope.argumentsOf(call, 2, 2, "a value and a list of limits");
  const limits = list.type === "list" ? list.items.map((item) => (item.type === "number" ? item.value : NaN)) : [];
  if (limits.length === 0 || !limits.every((limit, k) => limit > (limits[k - 1] ?? -Infinity))) {
    scope.fail(list, "must be a list of rising numbers, such as [18, 65].");
  }
  return [scope.value(subject), limits];
}

/** Like a column with value labels: the bands are numbered from 1, and named by their limits. */
const cut: Definition = {
  value(call, scope) {
    const [operand, limits] = limitsOf(call, scope);
    return (data, warn) => bandsOf(operand(data, warn), limits);
  },
  labels(call, scope) {
    const [operand, limits] = limitsOf(call, scope);
    const lower = limits.map((limit, k) => (k === 0 ? `under ${limit}` : `${limits[k - 1]} to under ${limit}`));
    const levels = [...lower, `${limits.at(-1)} and over`];
    return (data, warn) => {
      const bands = requireFinite(bandsOf(operand(data, warn), limits), data, scope.textOf(call));
      // NaN becomes 0 on its way into whole numbers.
      const codes = new Int32Array(bands).map((band) => band - 1);
      return { codes, levels, ordered: true, values: levels.map((_, k) => String(k + 1)) };
    };
  },
};

const paste: Definition = {
  labels(call, scope) {
    const operands = several(call, scope).map((arg) => scope.labels(arg));
    return (data, warn) => {
      const parts = operands.map((each) => each(data, warn));
      const rows = lengthOf(parts.map(({ codes }) => codes));
      const { codes } = parts.map((part) => groupsOf(everyRow(part, rows))).reduce(crossGroups);
      const levels: string[] = [];
      // Quotes keep "a b", "c" apart from "a", "b c".
      const word = (text: string): string => (/[ "]/.test(text) ? JSON.stringify(text) : text);
      for (let row = 0; row < rows; row++) {
        if (codes[row] < levels.length) continue;
        levels.push(parts.map((part) => word(part.levels[part.codes[row & maskOf(part.codes)]])).join(" "));
      }
      return { codes, levels };
    };
  },
};

function groupsIn(call: Call, by: Expr, scope: Scope): (data: ColumnSource, warn: Warn) => Groups {
  const keys = (by.type === "list" ? by.items : [by]).map((key) =>
    key.type === "text" || key.type === "number"
      ? scope.fail(key, "must be a column's name, without quotes.")
      : scope.labels(key),
  );
  if (keys.length === 0) scope.fail(by, "must name a column.");
  const { columns, implicates } = scope.header;
  scope.grouped = true;
  // Two waves may well number their households alike, which only a sum would hide.
  const checksFiles = columns.includes(FILE_COLUMN) && !["mean", "min", "max"].includes(call.name);
  if (checksFiles) scope.column(FILE_COLUMN, "labels");
  return (data, warn) => {
    const own = keys.map((key) => everyRow(key(data, warn), data.rows));
    const groups = [...own, ...(implicates ? [implicates(data)] : [])].map(groupsOf).reduce(crossGroups);
    const lacking = groups.codes.indexOf(-1);
    if (lacking >= 0) {
      const rows = count(groups.codes.filter((code) => code < 0).length, "row");
      warn(
        `${scope.textOf(by)} is missing in ${rows} of ${data.name}, first at ${data.locate(lacking)}. They are in no group.`,
      );
    }
    const straddler = checksFiles ? firstStraddler(groups, data.labels(FILE_COLUMN).codes) : -1;
    if (straddler >= 0) {
      warn(
        `In ${scope.textOf(call)}, a group has rows from several stacked files, first at ${data.locate(straddler)}. ` +
          `If each file has its own, add ${FILE_COLUMN} to the list: by=[${FILE_COLUMN}, …].`,
      );
    }
    return groups;
  };
}

const ofGroup: Definition = {
  value(call, scope) {
    const { name, args, member } = call;
    const [operands, [by]] = [args.filter((arg) => !arg.name), args.filter((arg) => arg.name === "by")];
    const wanted = name === "count" ? 0 : 1;
    if (member || !by || operands.length !== wanted || args.length !== wanted + 1) {
      const form = `${name}(${wanted === 0 ? "" : name === "modified_oecd" ? "age, " : "x, "}by=COLUMN)`;
      const counting = wanted === 0 ? " To count some of the rows, sum a condition: sum(age < 14, by=hh)." : "";
      scope.fail(call, `must be written as ${form}.${counting}`);
    }
    const operand = wanted === 0 ? (): Float64Array => MISSING : scope.value(operands[0].value);
    const grouping = groupsIn(call, by.value, scope);
    return (data, warn) => {
      const [values, groups] = [operand(data, warn), grouping(data, warn)];
      if (name === "modified_oecd") {
        const eldest = SUMMARIES.max(values, groups);
        const row = groups.codes.findIndex((group) => eldest[group] < ADULT_AGE);
        if (row >= 0) {
          warn(
            `In ${scope.textOf(call)}, nobody is ${ADULT_AGE} or more in the group of ${data.name}, ${data.locate(row)}. ` +
              "The formula gives such a group 0.5, and 0.3 for each child. Check the ages.",
          );
        }
      }
      return spread(SUMMARIES[name](values, groups), groups.codes, new Float64Array(groups.codes.length), NaN);
    };
  },
};

const PLAIN: ReadonlyMap<string, Definition> = new Map([
  ...(["sqrt", "log", "exp", "abs", "floor", "ceil"] as const).map((name) => [name, unary(Math[name])] as const),
  ...Object.entries({ min: extreme, max: extreme, missing, round }),
]);
/** These see missing values, so what is inside them is always strict. */
const STRICT: ReadonlyMap<string, Definition> = new Map([
  ...Object.entries({ if: conditional, coalesce: firstKnown, cut, paste }),
  ...Object.keys(SUMMARIES).map((name) => [name, ofGroup] as const),
]);

export const FUNCTION_NAMES = [...new Set([...PLAIN.keys(), ...STRICT.keys()])];

/** `min` and `max` are of a group if they have `by`. */
export function functionOf({ name, args }: Call): (Definition & { readonly strict: boolean }) | undefined {
  const strict = STRICT.has(name) && (!PLAIN.has(name) || args.some((arg) => arg.name === "by"));
  const definition = (strict ? STRICT : PLAIN).get(name);
  return definition && { ...definition, strict };
}
