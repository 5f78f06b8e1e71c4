// The groups of flags that commands share.

import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { FORMATS, type Format, type Rules } from "@svyineq/report";
import { type Command, Option } from "commander";
import { readRules } from "../documents/rules-file.ts";

/** A flag that takes a value. Given twice, it is refused: the last would silently win. */
export function single(spec: string, description: string, choices?: readonly string[]): Option {
  const option = new Option(spec, choices ? `${description}: ${choices.join(", ")}` : description);
  return option.argParser((value: string, previous: string | undefined) => {
    if (previous !== undefined) throw new InputError(`${option.long} is given twice. Give it once.`);
    if (choices && !choices.includes(value))
      throw new InputError(`${option.long} is ${quote(value)}. Choose from: ${choices.join(", ")}.`);
    return value;
  });
}

export function repeated(spec: string, description: string, split = false): Option {
  return new Option(spec, description).argParser((value: string, previous: string[] | undefined) => [
    ...(previous ?? []),
    ...(split ? value.split(",").map((item) => item.trim()) : [value]),
  ]);
}

export function addFlags(command: Command, heading: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(`${heading}:`));
  return command;
}

export const pluginFlag = (): Option =>
  repeated("--plugin <file>", "a .ts or .js file, or an installed package; repeatable");

const measureFlags = (): Option[] => [
  repeated("--y <expr>", "the variable: a column, or arithmetic such as 'income / sqrt(size)'; repeatable"),
  repeated("-m, --measure <spec>", 'a measure, or arithmetic on measures; repeatable. See "svyineq measures"'),
  repeated("--preset <name>", "a named set of measures; repeatable. With neither, the preset summary"),
  pluginFlag(),
  repeated("--by <columns>", "columns that make the domains, separated by commas", true),
  new Option("--margins", "with several --by columns, also give the domains of each"),
  single("--where <expr>", `the population analysed, which also sets the lines, such as "age >= 65 and sex == 'F'"`),
  single("--domain <expr>", "a subgroup to give results for; poverty lines still come from the whole population"),
  new Option("--complete-cases", "base every term of an expression on the rows that have all its variables"),
  single("--size <column>", "multiplies every weight, to count household rows as persons"),
  single("--frequency <column>", "the number of sampled rows that each row stands for"),
  single("--trim-below <limit>", "leave out incomes under a limit: an amount, a percentile such as p1, or a spec"),
  single(
    "--trim-above <limit>",
    "leave out incomes over a limit. With COLUMN=LIMIT, any of these four applies to that column",
  ),
  single("--bottom-code <limit>", "raise lower incomes to a limit"),
  single("--top-code <limit>", "lower higher incomes to a limit"),
];

export interface DesignFlags {
  readonly design?: string;
  readonly weight?: string;
  readonly strata?: string;
  readonly psu?: readonly string[];
  readonly fpc?: readonly string[];
  readonly lonely?: string;
  readonly population?: string;
}

export const designFlags = (): Option[] => [
  single(
    "--design <file>",
    'a design file, a ready-made design (see "svyineq designs"), or srs for a simple random sample',
  ),
  single("--weight <column>", "the weights. With no design flag, a simple random sample"),
  single("--strata <column>", "the strata; several columns, as a,b, are crossed"),
  repeated(
    "--psu <column>",
    "the primary sampling units, nested within strata; further columns are later stages",
    true,
  ),
  repeated("--fpc <column>", "the number of PSUs in each stratum's population; further columns are later stages", true),
  single("--lonely <rule>", "for a stratum with one PSU: fail (default), adjust, average, certainty"),
  single("--population <n>", "the population size of a simple random sample"),
];

export const levelFlag = (): Option => single("--level <p>", "the confidence level (default 0.95)");

const inferenceFlags = (): Option[] => [
  single(
    "--variance <method>",
    "linearized (default), jackknife, bootstrap; replicate (default with replicate weights); a plugin's",
  ),
  single("--jackknife <formula>", "standard (default), or karoly-schroeder for their equation (1) as printed"),
  single("--replicates <n>", "the number of bootstrap replicates (default 999)"),
  single("--seed <n>", "the seed of the bootstrap, and of an interval's resampling (default 1)"),
  single("--smooth <h>", "smooth heaped incomes by an Epanechnikov kernel with this standard deviation"),
  levelFlag(),
  single(
    "--ci <kind>",
    "auto (default), t, woodruff, skewed, logit, korn-graubard, heap-bootstrap, pareto-bootstrap, percentile, bootstrap-t; a plugin's",
  ),
  new Option("--bands", "also give bands that hold for all of a domain's results at once"),
  single("--density <spec>", "adaptive (default), gaussian(bandwidth=H), gamma(n=100), woodruff"),
  single("--quantile-rule <rule>", "lower (default), midpoint or interpolated"),
  new Option("--covariance", "also give the joint covariance of all results"),
];

export const prepareFlags = (): Option[] => [
  repeated("--stack <file>", "append this file's rows, matching columns by name; repeatable"),
  repeated("--join <file>", "add this file's columns, many rows to one; repeatable"),
  repeated(
    "--key <columns>",
    "the join's key, as a,b; a=b where the joined file calls it b. One for all joins, or one for each",
  ),
  repeated("--derive <name=expr>", `a new column, such as "size = count(by=hh)"; repeatable, in order`),
];

export interface InputFlags {
  readonly stack?: readonly string[];
  readonly join?: readonly string[];
  readonly key?: readonly string[];
  readonly derive?: readonly string[];
  readonly na?: readonly string[];
  readonly inputFormat?: string;
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  readonly encoding?: string;
  readonly skip?: string;
  readonly sheet?: string;
  readonly layout?: string;
  readonly threads?: string;
  readonly plugin?: readonly string[];
}

export const threadsFlag = (): Option =>
  single("--threads <n>", "the most threads to use; results do not depend on it");

export const inputFlags = (): Option[] => [
  repeated("--na <code>", "a code that means missing, or COLUMN=CODE for one column; repeatable"),
  single("--input-format <name>", "the file's format, where its name and first bytes do not tell"),
  single("--delimiter <char>", "the field separator of a text file"),
  single("--decimal <mark>", "the decimal mark", [".", ","]),
  single("--encoding <name>", "the text's encoding, such as windows-1252"),
  single("--skip <lines>", "the number of lines above the header"),
  single("--sheet <name>", "the worksheet, .xpt data set, R data frame or type of fixed-width record"),
  single("--layout <file>", "a fixed-width layout: DDI codebook, SAS program, Stata dictionary or YAML"),
  threadsFlag(),
];

export interface OutputFlags {
  readonly format?: Format;
  readonly out?: string;
  readonly wide?: boolean;
  readonly rules?: { readonly path?: string; readonly values: Rules };
  readonly plots?: string;
  readonly influence?: string;
  readonly id?: readonly string[];
}

/** The file is read as the flag is, so that a fault in it shows before a long run. */
function rulesFlag(): Option {
  const option = single("--rules <file>", 'publication rules: a file, or a ready-made set (see "svyineq rules")');
  const once = option.parseArg;
  return option.argParser((path, previous: unknown) => {
    once?.(path, previous);
    return readRules(path);
  });
}

export const outputFlags = (): Option[] => [
  single("--format <name>", "the output, by default a table or what --out's name implies", FORMATS),
  single("--out <file>", "write to a file, whole or not at all"),
  new Option("--wide", "a line for each domain and a column for each measure"),
  rulesFlag(),
];

/** All the flags of a command that analyses a survey file. */
export function addAnalysisFlags(command: Command): Command {
  addFlags(command, "What to estimate", measureFlags());
  addFlags(command, "Design", designFlags());
  addFlags(command, "Inference", inferenceFlags());
  addFlags(command, "Preparing", prepareFlags());
  addFlags(command, "Input", inputFlags());
  return addFlags(command, "Output", [
    ...outputFlags(),
    single("--plots <folder>", "save the report's plots there, as SVG"),
    single("--influence <file>", "save each row's u* for each result, as .csv or .parquet"),
    repeated("--id <columns>", "columns that identify the rows in that file", true),
  ]);
}
