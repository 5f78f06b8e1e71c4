// A last row of totals, which spreadsheets and reports leave under the data.
import type { Labels } from "@svyineq/core";
import { listSome, quote } from "@svyineq/core/internal";
import { type ColumnSelection, type DataFile, type LoadedColumns } from "./source.ts";

const TOTAL = /^(?:(?:grand )?tota(?:l|ls|le|les|al)|sum|summe|somme|suma|soma|gesamt|insgesamt):?$/i;
/** A match that chance would give less often than this is a total. One up to `DOUBTFUL` gets a warning. */
const [CERTAIN, DOUBTFUL] = [1e-7, 1e-3];

/** The largest power of ten, down to a millionth, of which `value` is a multiple; at most `step`. */
function stepOf(value: number, step: number): number {
  let found = step;
  while (found > 2e-6 && Math.abs(value / found - Math.round(value / found)) > 1e-9 * Math.abs(value / found))
    found /= 10;
  return found;
}

/** True if the last value is further from zero than every other, as the sum of amounts is. */
function standsOut(values: Float64Array): boolean {
  const last = Math.abs(values[values.length - 1]);
  for (let row = 0; row < values.length - 1; row++) if (Math.abs(values[row]) >= last) return false;
  return last > 0;
}

/**
 * How likely a row of data is to match the sum of those above it as well as the last does, or undefined if that is
 * not their sum, as far as rounding allows. It is the chance that this one of n values is the large one (unless they
 * are sorted), times that of landing on the sum, among the values that the column's last digit tells apart.
 */
function chanceOfSum(values: Float64Array): number | undefined {
  const last = values[values.length - 1];
  const distinct = new Set<number>();
  let [sum, n, step, sorted, before] = [0, 0, 1e15, true, -Infinity];
  for (const value of values.subarray(0, -1)) {
    if (!value) continue;
    [sum, n, step, sorted, before] = [sum + value, n + 1, stepOf(value, step), sorted && value >= before, value];
    if (distinct.size < 3) distinct.add(value);
  }
  const [gap, size] = [Math.abs(sum - last), Math.abs(last)];
  // Cells and their total may each have been rounded, or stored in single precision.
  const rounding = Math.min(step, 1) * Math.sqrt(n) + Math.min(stepOf(last, 1), 1) / 2;
  if (gap > Math.min(rounding, 1e-3 * size) + 2e-7 * size) return undefined;
  if (n < 2 || size === 0) return 1;
  const chance = Math.max(step, 2 * gap) / size / (sorted || !standsOut(values) ? 1 : n);
  // Made-up populations often have one or two incomes, and a last person who owns half of everything.
  return Math.min(1, distinct.size < 3 ? Math.max(chance, DOUBTFUL) : chance);
}

/** Whether to leave the last row out, and what to say of it. Packed columns are not consulted. */
function judge(data: LoadedColumns, selection: ColumnSelection): { total: boolean; note?: string } {
  const last = data.rows - 1;
  if (last < 2) return { total: false };
  const labels = selection.labels.map((column) => data.labels(column));
  const unique = labels.flatMap(({ codes, levels }) => {
    const text = levels[codes[last]] ?? "";
    return TOTAL.test(text) && codes.indexOf(codes[last]) === last ? [text] : [];
  });
  const named = [...unique, ...(data.lastTexts ?? [])].some((text) => TOTAL.test(text.trim()));
  const filled = [...new Set(selection.numbers)].filter(
    (column) => !selection.packed?.includes(column) && !Number.isNaN(data.numbers(column)[last]),
  );
  if (!named && !filled.some((column) => standsOut(data.numbers(column)))) return { total: false };

  const chances = filled.map((column) => chanceOfSum(data.numbers(column)));
  const sums = filled.filter((_, i) => chances[i] !== undefined);
  // Copies of one column are one coincidence.
  const bySum = new Map(filled.map((column, i) => [data.numbers(column)[last], chances[i] ?? 1]));
  const chance = [...bySum.values()].reduce((product, each) => product * each, 1);
  const where = `${data.name}: ${data.locate(last)}`;
  const holds = `holds the sum of the rows above it in ${listSome(sums.map(quote))}`;
  // A total may stand beside a mean or a year, but then one column alone does not prove it.
  const proven = chance < (sums.length === filled.length ? CERTAIN : sums.length > 1 ? CERTAIN ** 2 : 0);
  if (proven || (named && chance < 1))
    return { total: true, note: `${where} ${holds}, and was left out as a row of totals.` };
  if (!named && (chance > DOUBTFUL || (sums.length < filled.length && chance > CERTAIN))) return { total: false };
  const sign = sums.length > 0 ? holds : "looks like a row of totals";
  return { total: false, note: `${where} ${sign}, but was read as data. If it is a row of totals, delete it.` };
}

/** Without the last row, and without its label if no other row has that. */
function allButLast(labels: Labels): Labels {
  const codes = labels.codes.subarray(0, -1);
  const gone = labels.codes[codes.length];
  if (gone < 0 || codes.includes(gone)) return { ...labels, codes };
  const [levels, values] = [labels.levels, labels.values].map((texts) => texts?.toSpliced(gone, 1));
  return { ...labels, codes: codes.map((code) => (code > gone ? code - 1 : code)), levels: levels ?? [], values };
}

/** Leaves a last row of totals out of each read. The first read decides, so that all have the same rows. */
export function withoutTotals(read: DataFile["read"]): DataFile["read"] {
  let verdict: ReturnType<typeof judge> | undefined;
  // A column that comes back as a spare is a row too short for the reader.
  const wholes = new WeakMap<Float64Array, Float64Array>();
  const whole = (spare: Float64Array): Float64Array => wholes.get(spare) ?? spare;
  return async (selection) => {
    const { lastTexts, ...data } = await read({ ...selection, recycle: selection.recycle?.map(whole) });
    verdict ??= judge({ ...data, lastTexts }, selection);
    const notes = verdict.note ? [...data.notes, verdict.note] : data.notes;
    if (!verdict.total) return { ...data, notes };
    const labels = new Map(selection.labels.map((column) => [column, allButLast(data.labels(column))]));
    return {
      ...data,
      notes,
      rows: data.rows - 1,
      numbers(column, spare): Float64Array {
        const all = data.numbers(column, spare && wholes.get(spare));
        const kept = all.subarray(0, -1);
        wholes.set(kept, all);
        return kept;
      },
      labels: (column) => labels.get(column) ?? data.labels(column),
    };
  };
}
