// Warnings that a file holds more of a design than its user declared.
import type { ColumnSource, Read } from "@svyineq/core";
import {
  copiesIn,
  count,
  fileReads,
  guessDesign,
  implicatesIn,
  isPsuName,
  listSome,
  quote,
  type ResolvedDesign,
} from "@svyineq/core/internal";

/** The design flags that were given. None at all is a simple random sample that nobody asked for. */
export interface FlaggedDesign {
  readonly weight?: string;
  readonly strata?: unknown;
  readonly psu?: readonly string[];
  readonly fpc?: readonly string[];
}

export interface Sample {
  readonly data: ColumnSource;
  readonly design: ResolvedDesign;
  /** Absent if the design was written out, and so is meant as it stands. */
  readonly flags?: FlaggedDesign;
  /** The ready-made designs that fit its columns. */
  readonly readyMade: () => readonly string[];
}

const word = (column: string): string => (/^[\w.-]+$/.test(column) ? column : quote(column));

function unnamedColumns({ data, flags, readyMade }: Sample, used: ReadonlySet<string>): string | undefined {
  if (!flags || flags.psu) return undefined;
  const guess = guessDesign(data.columns);
  // A weight that is itself analysed, or that --size or --frequency names, is not overlooked.
  const weights = flags.weight === undefined ? guess.weights.filter((column) => !used.has(column)) : [];
  const strata = flags.strata === undefined ? guess.strata : [];
  const roles = Object.entries({ weight: weights, strata, psu: guess.psus.filter((column) => !used.has(column)) });
  const found = roles.flatMap(([flag, [column]]) => (column === undefined ? [] : [{ flag, column }]));
  const [series] = guess.replicates;
  if (found.length === 0 && !series) return undefined;
  const isBare = Object.values(flags).every((flag) => flag === undefined);
  const named = [
    ...found.map(({ column }) => quote(column)),
    ...(series ? [`${count(series.columns.length, "column")} ${quote(series.glob)}`] : []),
  ];
  const fitting = readyMade();
  const remedies = [
    fitting.length > 0 && `--design ${fitting.join(" or --design ")}`,
    fitting.length === 0 && series && `a design of type replicate, whose "columns" are ${quote(series.glob)}`,
    (!series || found.some(({ flag }) => flag === "psu")) &&
      found.map(({ flag, column }) => `--${flag} ${word(column)}`).join(" "),
  ].filter(Boolean);
  return (
    `${data.name} is taken as ${isBare ? "a simple random sample" : "a sample of single rows"}, but it has what looks ` +
    `like a design: ${listSome(named)}. If so, the ${isBare ? "estimates and " : ""}standard errors are wrong. ` +
    `Give ${remedies.join(", or ")} (in a job, the key "design"). ` +
    (isBare
      ? 'To mean a simple random sample, give --design srs ("design: srs").'
      : "To mean the design as it is, put it in a design file.")
  );
}

/** Whether one of the inner labels is found under two outer ones. */
function recurs(outer: Int32Array, inner: Int32Array, levels: number): boolean {
  const parents = new Int32Array(levels).fill(-1);
  for (let row = 0; row < inner.length; row++) {
    if (inner[row] < 0) continue;
    if (parents[inner[row]] >= 0 && parents[inner[row]] !== outer[row]) return true;
    parents[inner[row]] = outer[row];
  }
  return false;
}

/** `--psu a,b` may be meant as one PSU with a label in two parts. Not if b alone would do as that label. */
function stagesOrParts({ data, design, flags }: Sample): string | undefined {
  if (!flags?.psu || flags.psu.length < 2 || flags.fpc) return undefined;
  const columns = (design.keys.clusters as readonly { column: string }[]).map(({ column }) => column);
  const [first, ...later] = columns;
  if (!later.some(isPsuName)) {
    const { codes, levels } = data.labels(later[0]);
    if (isPsuName(first) || !recurs(data.labels(first).codes, codes, levels.length)) return undefined;
  }
  return (
    `--psu ${columns.join(",")} is read as ${columns.length} stages, so the PSUs are the values of ${quote(first)} alone. ` +
    `If the columns together name a PSU, put ${quote(first)} in --strata where it is a stratum, or else give ` +
    `--derive "unit = paste(${columns.join(", ")})" --psu unit. If stages are meant, --psu ${word(first)} gives the same results.`
  );
}

const implicateColumns = ({ data, design }: Sample): readonly string[] =>
  design.implicates ? [] : guessDesign(data.columns).implicates;

const takesRowsSingly = ({ keys: { clusters, replicates } }: ResolvedDesign): boolean =>
  !replicates && [clusters ?? []].flat().length === 0;

function undeclaredImplicates(sample: Sample, reads: readonly Read[], used: ReadonlySet<string>): string | undefined {
  const { data, design } = sample;
  const candidates = implicateColumns(sample);
  // One that a filter or the domains use has been thought of.
  if (design.implicates || candidates.some((column) => used.has(column))) return undefined;
  const harm = "totals are that many times too large, and standard errors are wrong";
  for (const column of candidates) {
    const copies = implicatesIn(data.labels(column));
    if (copies === undefined) continue;
    return (
      `${data.name} seems to stack ${copies} implicates, numbered by ${quote(column)}, and they are taken as one ` +
      `sample. If so, ${harm}. Use a design file with "implicates: { column: ${column} }".`
    );
  }
  const ofDesign = new Set(design.reads.map(({ column }) => column));
  // The rows of a cluster may well agree in the design's own columns.
  if (reads.every(({ column }) => ofDesign.has(column))) return undefined;
  const found = copiesIn(
    reads.map(({ column, as }) => (as === "numbers" ? data.numbers(column) : data.labels(column).codes)),
  );
  if (!found) return undefined;
  const { copies, members } = found;
  const remedy = 'a design file with "implicates: { column: NAME }", naming the column that numbers the copies.';
  if (!members)
    return `${data.name} seems to hold each row ${copies} times, as stacked implicates do. If so, ${harm}. Use ${remedy}`;
  // PSUs and replicate weights allow for members who share their household's values.
  if (!takesRowsSingly(design)) return undefined;
  return (
    `${data.name} has the same values in every ${copies} rows running, and they are taken as drawn one by one, so standard ` +
    `errors may be too small. If they are a household's members, name it with --psu. If they are implicates, use ${remedy}`
  );
}

/** What `doubtsAbout` reads besides the run's own columns. */
export function readsForDoubts(sample: Sample): Read[] {
  return implicateColumns(sample).map((column) => ({ from: sample.data, column, as: "labels" }));
}

/** `reads` are those of one run, and have been loaded. */
export function doubtsAbout(sample: Sample, reads: readonly Read[]): string[] {
  const own = reads.filter(({ from, late }) => from === sample.data && !late);
  const used = new Set([...own, ...fileReads(own)].map(({ column }) => column));
  return [unnamedColumns(sample, used), stagesOrParts(sample), undeclaredImplicates(sample, own, used)].filter(
    (doubt) => doubt !== undefined,
  );
}
