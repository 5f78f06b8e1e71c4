// From the form to a job. The page runs this job, so the file that it offers cannot say anything else.
import { type DesignSpec, param } from "@svyineq/core";
import { validate } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { type DesignSource, documentOf, type OpenOptions, splitCodes } from "@svyineq/formats";
import type { Form } from "../messages.ts";
import { blamed, FormError } from "./faults.ts";

export const READY = "ready-made:";

/** Its keys are those of a job file. */
export interface Job {
  readonly data: { readonly file: string } & OpenOptions;
  readonly prepare?: { readonly na: Record<string, string[]> };
  readonly design: DesignSource;
  /** The design's name, if it is a ready-made one as it stands. */
  readonly readyMade?: string;
  readonly table: Readonly<Record<string, string | number | string[] | undefined>>;
}

export const lines = (text = ""): string[] => text.split("\n").flatMap((line) => line.trim() || []);

/** Text that is no number is left for the library to refuse. */
const numeric = (text?: string): number | string | undefined =>
  text !== undefined && /^\s*-?\d*\.?\d+\s*$/.test(text) ? Number(text) : text;

const some = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

const SKIP = { skip: param.number({ integer: true, min: 0, optional: true }) };

export function dataOf(form: Form): Pick<Job, "data" | "prepare"> {
  const { file, member, sheet, delimiter, encoding, layout } = form;
  const codes = lines(form.na?.replaceAll(";", "\n"));
  // Taken as one code, "-9, -8" would match nothing, and both would be counted as amounts.
  const listed = codes.find((code) => /,|\d\s+[-\d]/.test(code.replace(/^[^=]*=/, "")));
  if (listed) {
    const message = `“${listed}” looks like several codes. Put a semicolon between them, and a column’s name before each of its codes.`;
    throw new FormError([{ field: "na", message }]);
  }
  const { everywhere, byColumn } = splitCodes(codes);
  const { skip } = blamed("skip", () => validate(SKIP, { skip: form.skip }, "Reading"));
  const decimal = form.decimal as OpenOptions["decimal"];
  const path = [file, ...lines(member)].join("/");
  return {
    data: { file: path, sheet, skip, delimiter, decimal, encoding: encoding?.trim(), layout, na: some(everywhere) },
    prepare: everywhere.length < codes.length ? { na: byColumn } : undefined,
  };
}

function specOf(form: Form): DesignSpec {
  const { kind: type, weight, strata, psu, fpc, lonely, method, center } = form;
  if (type === undefined) throw new FormError([{ field: "kind", message: "Choose the kind of design." }]);
  if (type === "srs") return { type, population: numeric(form.population) };
  if (type === "weighted") return { type, weight };
  if (type === "multistage") return { type, weight, strata, clusters: psu && [psu], fpc: fpc && [fpc], lonely };
  return { type, weight, replicates: { columns: form.columns?.trim(), method, rho: numeric(form.rho), center } };
}

export const isWritten = ({ kind = "" }: Form): boolean => kind === "written" || kind.startsWith(READY);

function designOf(form: Form): Pick<Job, "design" | "readyMade"> {
  if (!isWritten(form)) return { design: { spec: specOf(form), folder: "" } };
  const text = (form.written ?? "").replaceAll("\r\n", "\n");
  const document = blamed("written", () => documentOf(new TextEncoder().encode(text), "The design"));
  const readyMade = Object.keys(READY_MADE).find((name) => READY_MADE[name] === text);
  return { design: { spec: document.value, folder: "", document }, readyMade };
}

export function jobOf(form: Form): Job {
  const { y, where, domain, size, variance, ci } = form;
  const table = {
    y: y?.trim(),
    presets: some(lines(form.preset)),
    measures: some([...new Set([...lines(form.measures), ...lines(form.specs)])]),
    by: some([form.by, form.crossed].filter((column) => column !== undefined)),
    where: where?.trim(),
    domain: domain?.trim(),
    size,
    variance,
    replicates: numeric(form.replicates),
    seed: numeric(form.seed),
    ci,
    level: numeric(form.level),
  };
  return { ...dataOf(form), ...designOf(form), table };
}
