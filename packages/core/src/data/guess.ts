// Which columns look like a design's, from their names alone: the common words, and the names that agencies use.

/** Numbered columns with one stem. */
export interface Series {
  /** A glob that matches them. */
  readonly glob: string;
  readonly columns: readonly string[];
}

/** The candidates for each role, the likeliest first. */
export interface DesignGuess {
  readonly weights: readonly string[];
  readonly strata: readonly string[];
  readonly psus: readonly string[];
  readonly implicates: readonly string[];
  readonly replicates: readonly Series[];
}

// The patterns see a name in lower case, without its separators.
const WHOSE =
  "final|fin|sample|sampling|samp|survey|svy|design|base|person|pers|per|household|hhld|hh|house|family|fam|" +
  "individual|ind|adult|population|pop|hpop|ppop|calibrated|cal|cross|xs|analysis|asec|marsup|hsup|fsup|psp|an|[dfhnpsx]";
const WEIGHTS = [
  new RegExp(`^(${WHOSE})?(weights?|wgt|wght|wt)(final|finl|fin|person|hh|ind|[hp])?$`),
  /^(rb050|db090|pb040|hw0010|x42001|hv005|v1028|v1032|llcpwt|finlwt21|wtpp|wtsm|wtfaa?|wtssall|wtssps)$/,
  /^(wt(int|mec)(2yr|4yr|prp)|perwt\d\df|pwsswgt|wpfinwgt)$/,
  /^(fexp?|fexc(18)?|factor(de)?exp(ansion)?|facexp|expr|pondera(dor|cion|tion)?|pondih|pesofit|poids|gewichtung)$/,
];
/** These count only beside another design column. */
const WEAK_WEIGHTS = /^(w|pw|fe|fac|factor|peso|gewicht|v005)$/;
const STRATA = [
  /^(v|var|variance|pseudo|design|sample|sampling|p)?strat(um|a|e|o)?(id|var|code|no|num)?$/,
  /^(sdmvstra|db050|hv02[23]|ststr|varstr|vestr|estrato|estdis|schicht)$/,
];
const PSUS = [
  /^(v|var|variance|pseudo|design|sample|sampling|survey|p)?(psu|cluster)(id|var|code|no|num)?$/,
  /^(sdmvpsu|db060|hv021|varunit|secu|upa|upm|upmdis|conglome(rado)?|grappe|enumerationarea|primarysamplingunit)$/,
];
const IMPLICATES = [
  /^(implicate|implic|imputation|impnum|impno)(id|no|num|number)?$/,
  /^(imp|impid|mi|mim|mj|im0100|inum|mult)$/,
];
/** The Demographic and Health Surveys' names are common elsewhere, so they count only beside their country code. */
const DHS = { mark: "v000", weights: /^v005$/, strata: /^v02[23]$/, psus: /^v021$/ };

/** Stems that name replicates outright, and those that several waves' weights could share. */
const REPLICATE_STEM = /rep(l|licate)?(w|$)|bsw|wtbs|boot|brr|jack|^jk|jk$|fay|^wr$|^rw(gt|t)?$|^wt1b$/;
const WEIGHT_STEM = /weight|wgt|wght|wt[hp]?$|^wt|^w$/;
const [FEWEST_REPLICATES, FEWEST_PLAIN_REPLICATES] = [4, 16];

const bare = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function seriesIn(columns: readonly string[]): Series[] {
  const byStem = new Map<string, { column: string; number: number }[]>();
  for (const column of columns) {
    // Brazil's PNAD Contínua numbers its replicates after the weight's own number.
    const [, stem, digits] = /^(V10(?:28|32))(\d{3})$/i.exec(column) ?? /^(.*\D)(\d+)$/.exec(column.trim()) ?? [];
    if (stem === undefined || Number(digits) === 0) continue;
    const members = byStem.get(stem) ?? [];
    byStem.set(stem, members);
    members.push({ column, number: Number(digits) });
  }
  return [...byStem].flatMap(([stem, members]) => {
    const named = REPLICATE_STEM.test(bare(stem)) || /^v10\d\d$/i.test(stem);
    const fewest = named ? FEWEST_REPLICATES : WEIGHT_STEM.test(bare(stem)) ? FEWEST_PLAIN_REPLICATES : Infinity;
    if (members.length < fewest || members.some(({ number }) => number > members.length)) return [];
    const padded = members.some(({ column }) => column.trim()[stem.length] === "0");
    return { glob: `${stem}[${padded ? 0 : 1}-9]*`, columns: members.map(({ column }) => column) };
  });
}

/** Whether a column is named like a primary sampling unit. */
export const isPsuName = (column: string): boolean => PSUS.some((pattern) => pattern.test(bare(column)));

const YEARS_AND_COUNTRIES = [
  /^(survey|income|ref|reference|data|s)?(year|yr|wave|round)$|^(a[nñ]i?o|anno|ann[ée]e|jahr|welle|vague|[dhpr]b010)$/,
  /^(country|cntry|iso[23])(code|name|id)?$|^(pa[ií]s|pays|sa0100|[dhpr]b020)$/,
];

/** Whether a column is named like the survey's year or country, or numbers stacked files. */
export const isYearOrCountry = (column: string): boolean =>
  column === "_file" || YEARS_AND_COUNTRIES.some((pattern) => pattern.test(bare(column)));

export function guessDesign(columns: readonly string[]): DesignGuess {
  const names = columns.map(bare);
  const matching = (...patterns: readonly (RegExp | false)[]): string[] => [
    ...new Set(patterns.flatMap((pattern) => columns.filter((_, k) => pattern && pattern.test(names[k])))),
  ];
  const dhs = names.includes(DHS.mark);
  const strata = matching(...STRATA, dhs && DHS.strata);
  const psus = matching(...PSUS, dhs && DHS.psus);
  const replicates = seriesIn(columns);
  const designed = strata.length + psus.length + replicates.length > 0;
  const weights = matching(...WEIGHTS, dhs && DHS.weights, designed && WEAK_WEIGHTS);
  // Beside a height, a plain weight is a body's.
  const ofBody = (column: string): boolean =>
    /^(weight|wt)$/.test(bare(column)) && names.some((name) => /^(height|ht)$/.test(name));
  const others = weights.filter((column) => !ofBody(column));
  return {
    weights: designed ? [...others, ...weights.filter(ofBody)] : others,
    strata,
    psus,
    implicates: matching(...IMPLICATES),
    replicates,
  };
}
