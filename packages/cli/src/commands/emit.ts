import type { Result } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { type Format, forLine } from "@svyineq/report";
import { writeAtomically } from "../output/atomic.ts";
import { formatOfPath } from "../output/formats.ts";
import type { Outcome } from "../output/produce.ts";
import type { OutputFlags } from "./flags.ts";

export function formatOf({ format, out }: OutputFlags, formats?: readonly Format[]): Format {
  return format ?? formatOfPath(out ?? "", formats);
}

/** Resolves once the text has left the process, which matters for a pipe. */
export function print(text: string): Promise<void> {
  return new Promise((done) => process.stdout.write(text, () => done()));
}

/** Tells of warnings and missing figures on standard error. Returns the exit code: 3 if a figure is missing, else 0. */
export function conclude({ warnings, results }: Result, prefix = ""): number {
  const lines = warnings.map((warning) => `Warning: ${warning}`);
  const missing = results.filter(({ estimate, se }) => estimate === null || se === null);
  if (missing.length > 0) {
    const [{ measure, reason }] = missing;
    const verb = missing.length === 1 ? "lacks" : "lack";
    lines.push(
      `${count(missing.length, "result")} of ${results.length} ${verb} an estimate or a standard error. ${measure}: ${reason}.`,
    );
  }
  if (lines.length > 0) process.stderr.write(`${lines.map((line) => forLine(prefix + line)).join("\n")}\n`);
  return missing.length > 0 ? 3 : 0;
}

/** Writes and prints what a command made, and returns the exit code. */
export async function deliver({ result, files, printed }: Outcome): Promise<number> {
  await writeAtomically(files);
  await print(printed);
  return conclude(result);
}
