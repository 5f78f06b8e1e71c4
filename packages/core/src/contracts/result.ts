export type Interval = readonly [lower: number, upper: number];
/** A built-in's name, or a plugin's. */
export type Named<BuiltIn extends string> = BuiltIn | (string & {});
export type IntervalKind = Named<
  | "t"
  | "woodruff"
  | "skewed"
  | "logit"
  | "korn-graubard"
  | "heap-bootstrap"
  | "pareto-bootstrap"
  | "percentile"
  | "bootstrap-t"
>;

/** One measure in one domain. What cannot be computed is `null`, and `reason` says why. */
export interface ResultRow {
  /** The spec as typed. */
  readonly measure: string;
  /** Empty for the whole population. */
  readonly domain: Readonly<Record<string, string>>;
  readonly estimate: number | null;
  readonly se: number | null;
  readonly ci: Interval | null;
  readonly cv: number | null;
  readonly deff: number | null;
  readonly df: number | null;
  /** Rows used. */
  readonly n: number;
  readonly interval?: IntervalKind;
  readonly reason?: string;
  /** What the measure reports besides, such as its cut-offs in money. */
  readonly details?: Readonly<Record<string, number>>;
  /** Why the interval may still be wrong, in short: "heaped", "top-coded", "few-rows". Each has a warning. */
  readonly flags?: readonly string[];
  /** Problems that the interval has allowed for. */
  readonly notes?: readonly string[];
  /** True if the estimate is a proportion of the population. */
  readonly proportion?: true;
  /** Comparisons: the two estimates, and the test that their difference is 0 or their ratio 1. */
  readonly sides?: readonly [number | null, number | null];
  /** "growth" is the ratio as a rate a year. */
  readonly comparison?: "difference" | "ratio" | "growth";
  /** The lesser of the two sides' `n`, and of their `df`. */
  readonly smallerSide?: { readonly n: number; readonly df: number | null };
  readonly t?: number | null;
  readonly p?: number | null;
  /** A band that holds for all the domain's results at once. */
  readonly band?: Interval | null;
}

/** A preset's grid. Each cell is a measure spec, or `null` for a blank. */
export interface PresetTable {
  readonly title: string;
  /** The heading over the rows' labels. */
  readonly stub: string;
  readonly columns: readonly string[];
  readonly rows: readonly { readonly label: string; readonly cells: readonly (string | null)[] }[];
}

/** A test of several results at once. */
export interface JointTest {
  readonly name: "wald" | "dominance" | "poverty-dominance";
  readonly domain: Readonly<Record<string, string>>;
  /** The hypothesis and the outcome, as a sentence. */
  readonly summary: string;
  readonly statistic: number | null;
  readonly df: readonly number[];
  readonly p: number | null;
  readonly verdict?: string;
}

/** Everything that can change a number. */
export interface Settings {
  readonly y: string;
  readonly by: readonly string[];
  readonly level: number;
  readonly variance: Named<"linearized" | "replicate" | "jackknife" | "bootstrap">;
  readonly density: string;
  readonly quantileRule: QuantileRule;
  readonly where?: string;
  readonly size?: string;
  /** Comparisons: "sex: M minus F". */
  readonly comparison?: string;
  readonly [setting: string]: unknown;
}

export interface Result {
  readonly schema: 1;
  readonly data: { readonly name: string; readonly rows: number };
  readonly design: {
    readonly type: string;
    readonly description: string;
    readonly keys: Readonly<Record<string, unknown>>;
  };
  readonly settings: Settings;
  readonly results: readonly ResultRow[];
  /** In the order of `results`. */
  readonly covariance?: readonly (readonly (number | null)[])[];
  readonly tests?: readonly JointTest[];
  /** How presets lay their results out. */
  readonly layouts?: readonly PresetTable[];
  readonly warnings: readonly string[];
  /** On request, each result's u* for each row of the data; `null` where there is none. */
  readonly influence?: readonly (Float64Array | null)[];
}

export type QuantileRule = "lower" | "midpoint" | "interpolated";
