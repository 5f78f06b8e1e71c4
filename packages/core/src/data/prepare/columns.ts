// The steps that change or add one column.
import { type ColumnSource, findColumn, foldName, type Labels } from "../../contracts/columns.ts";
import type { Read } from "../../contracts/design.ts";
import { InputError, messageOf } from "../../contracts/errors.ts";
import { count, quote } from "../../contracts/wording.ts";
import { type CodedInput, codedInputs, suspectCodesIn, unnamedIn } from "../codes.ts";
import { type ColumnExpression, compileColumns, compileLabels } from "../expression.ts";
import { requireExact } from "../expressions/functions.ts";
import type { Header, Warn } from "../expressions/scope.ts";
import { numberLabels } from "../labels/levels.ts";
import { once } from "../once.ts";
import { type CodedRead, type View, viewOf } from "./view.ts";

/** Zero-padded digits are identifiers, and match as text only. */
const NUMERIC = /^[+-]?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const numberIn = (text: string): number => (NUMERIC.test(text.trim()) ? Number(text) : NaN);

/** The data with some values of one column made missing. A code is a number, a text or a value label. */
export function withMissing(data: ColumnSource, name: string, codes: readonly string[]): View {
  const target = findColumn(data.columns, name, data.name);
  const numbers = codes.map(Number);
  const isCode = (text: string): boolean =>
    codes.includes(text.trim()) || codes.some((code) => numberIn(code) === numberIn(text));

  const labels = once((): Labels => {
    const all = data.labels(target);
    const kept = [...all.levels.keys()].filter(
      (k) => !isCode(all.levels[k]) && !isCode(all.values?.[k] ?? all.levels[k]),
    );
    if (kept.length === all.levels.length) return all;
    const places = new Int32Array(all.levels.length).fill(-1);
    for (const [place, level] of kept.entries()) places[level] = place;
    const keep = (texts: readonly string[]): string[] => kept.map((level) => texts[level]);
    const recoded = all.codes.map((code) => (code < 0 ? -1 : places[code]));
    return { ...all, codes: recoded, levels: keep(all.levels), values: all.values && keep(all.values) };
  });

  function blanked(values: Float64Array): Float64Array {
    const found = numbers.filter((code) => !Number.isNaN(code) && values.includes(code));
    return found.length === 0 ? values : values.map((value) => (found.includes(value) ? NaN : value));
  }

  return viewOf(data, {
    numbers: (column: string) => (column === target ? blanked(data.numbers(column)) : data.numbers(column)),
    labels: (column: string) => (column === target ? labels() : data.labels(column)),
    sourcesOf: (read: CodedRead) => [
      { ...read, from: data, na: read.column === target ? [...(read.na ?? []), ...codes] : read.na },
    ],
  });
}

const numericInputs = ({ reads }: ColumnExpression): string[] => [
  ...new Set(reads.filter(({ as }) => as === "numbers").map(({ column }) => column)),
];

/** Follows each suspect code into an expression's `values`, by evaluating it again with that code missing. */
function codesBehind(data: ColumnSource, expression: ColumnExpression, values: Float64Array): CodedInput[] {
  const found = new Map<string, CodedInput>();
  for (const input of numericInputs(expression)) {
    const own = data.numbers(input);
    const inFile = (codes: readonly number[]): CodedInput[] =>
      codes.length === 0 ? [] : [{ column: input, codes, affected: Int32Array.from(own, (x) => +codes.includes(x)) }];
    for (const { column, codes, affected } of codedInputs(data, input) ?? inFile(suspectCodesIn(own))) {
      if (unnamedIn(expression.text, codes).length === 0) continue;
      const blanked = own.map((value, row) => (affected[row] ? NaN : value));
      const changed = viewOf(data, { numbers: (name) => (name === input ? blanked : data.numbers(name)) });
      const [other, before] = [expression.evaluate(changed, () => {}), found.get(column)?.affected];
      const isAffected = (row: number): boolean => before?.[row] === 1 || !Object.is(values[row], other[row]);
      found.set(column, { column, codes, affected: affected.map((_, row) => +isAffected(row)) });
    }
  }
  return [...found.values()];
}

function refusal(data: ColumnSource, name: string, expression: ColumnExpression, values: Float64Array): InputError {
  const isBad = (value: number): boolean => Math.abs(value) === Infinity;
  const [row, others] = [values.findIndex(isBad), values.filter(isBad).length - 1];
  const inputs = numericInputs(expression)
    .slice(0, 6)
    .map((column) => `${column} is ${data.numbers(column)[row]}`.replace(/NaN$/, "missing"));
  return new InputError(
    `${data.name}, ${data.locate(row)}: ${quote(`${name} = ${expression.text}`)} has no finite value` +
      `${inputs.length > 0 ? `, where ${inputs.join(", ")}` : ""}${others > 0 ? ` (nor in ${count(others, "other row")})` : ""}. ` +
      "Guard it, as in if(x > 0, 1 / x), which is missing in the other rows.",
  );
}

/**
 * The data with one more column. If it has one of that name already, the new one takes its place. A name that differs in
 * case does so only if it is made from that column, so that a count `n` leaves a population count `N` alone.
 */
export function withDerived(data: Header, name: string, text: string, warn: Warn): View {
  const asLabels = compileLabels(text, data);
  const remade = asLabels.reads.find(({ column }) => foldName(column) === foldName(name));
  const target = remade && !data.columns.includes(name) ? remade.column : name;
  const asNumbers = once((): ColumnExpression => {
    try {
      return compileColumns(text, data, "derived");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`The derived column ${quote(name)} is used as a number. ${messageOf(error)}`);
    }
  });
  const numbers = once((): Float64Array => {
    const values = asNumbers().evaluate(data, warn);
    if (values.includes(Infinity) || values.includes(-Infinity)) throw refusal(data, name, asNumbers(), values);
    return values;
  });
  const labels = once(() =>
    asLabels.isNumeric
      ? numberLabels(requireExact(numbers(), asLabels.reads, data, text))
      : asLabels.evaluate(data, warn),
  );
  const coded = once(() => codesBehind(data, asNumbers(), numbers()));
  return viewOf(data, {
    codedInputs: (column: string) => (column === target ? coded() : codedInputs(data, column)),
    columns: data.columns.includes(target) ? data.columns : [...data.columns, target],
    numbers: (column: string) => (column === target ? numbers() : data.numbers(column)),
    labels: (column: string) => (column === target ? labels() : data.labels(column)),
    sourcesOf(read: Read): readonly Read[] {
      if (read.column !== target) return [{ ...read, from: data }];
      return (read.as === "numbers" ? asNumbers() : asLabels).reads;
    },
  });
}
