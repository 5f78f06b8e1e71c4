// The job file and the command that give the page's results.
import { isRecord } from "@svyineq/core/internal";
import { Document, visit } from "yaml";
import type { Estimated } from "../messages.ts";
import type { Job } from "./job.ts";

export function toYaml(value: unknown): string {
  const document = new Document(value);
  visit(document, { Seq: (_, list) => void (list.flow = /^\[[\w", .-]{0,60}\]$/.test(JSON.stringify(list))) });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Double quotes serve in Windows' shells too, so single ones are kept for what double ones would not protect. */
function shellWord(word: string): string {
  if (/^[\w./:=+-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

type Flags = Readonly<Record<string, unknown>>;

/** The design as flags, if they can say all of it. Some flags split their values at commas. */
function designFlags({ design: { spec, document }, readyMade }: Job): Flags | undefined {
  if (readyMade) return { design: readyMade };
  if (document || !isRecord(spec) || spec.type === "replicate") return undefined;
  const { type, clusters, ...keys } = spec;
  if (type === "srs") return { design: type, ...keys };
  const { weight, strata, fpc, lonely } = keys;
  const isSaid = type === "weighted" || [strata, clusters, fpc, lonely].some(Boolean);
  const hasComma = [strata, clusters, fpc].flat().join(" ").includes(",");
  return isSaid && !hasComma ? { weight, strata, psu: clusters, fpc, lonely } : undefined;
}

function commandOf({ data: { file, na = [], ...reading }, prepare, table }: Job, design: Flags): string {
  const { y, presets, measures, ...rest } = table;
  const own = Object.entries(prepare?.na ?? {}).flatMap(([column, codes]) =>
    codes.map((code) => (/^[\p{L}_][^=]*$/u.test(column) ? `${column}=${code}` : `\`${column}\`=${code}`)),
  );
  const flags: Flags = { ...reading, na: [...na, ...own], ...design, y, preset: presets, m: measures, ...rest };
  const words = Object.entries(flags).flatMap(([flag, values]) =>
    [values ?? []].flat().flatMap((value) => [flag === "m" ? "-m" : `--${flag}`, String(value as string | number)]),
  );
  return ["svyineq", "estimate", file.replace(/^-/, "./-"), ...words].map(shellWord).join(" ");
}

export function reproduce(job: Job): Pick<Estimated, "stem" | "job" | "command" | "design"> {
  const { data, prepare, table } = job;
  // A browser would rename a download that had odd signs, and the command would then miss it.
  const stem = /[\p{L}\p{N}][\p{L}\p{N}_-]*/u.exec(data.file.replaceAll(" ", "-"))?.[0] ?? "survey";
  const [jobName, designName] = [`${stem}-job.yaml`, `${stem}-design.yaml`];
  const keys = {
    version: 1,
    data: Object.values(data).filter((value) => value !== undefined).length > 1 ? data : data.file,
    prepare,
    design: job.readyMade ?? job.design.spec,
    tables: [
      { name: "Estimates", ...table, outputs: ["html", "csv"].map((end) => `results/${stem}-estimates.${end}`) },
    ],
  };
  const flags = designFlags(job);
  // --by splits its value at commas.
  const needsJob = [table.by].flat().some((column) => String(column).includes(","));
  return {
    stem,
    job: { name: jobName, content: toYaml(keys) },
    command: needsJob ? `svyineq run ${jobName}` : commandOf(job, flags ?? { design: designName }),
    design: flags || needsJob ? undefined : { name: designName, content: toYaml(job.design.spec) },
  };
}
