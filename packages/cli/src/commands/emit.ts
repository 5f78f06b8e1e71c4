import type { Result } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { forLine } from "@svyineq/report";
import { writeAtomically } from "../output/atomic.ts";
import type { Outcome } from "../output/produce.ts";

/** Resolves once the text has left the process, which matters for a pipe. */
export function print(text: string): Promise<void> {
  return new Promise((done) => process.stdout.write(text, () => done()));
}

export function warn(warnings: readonly string[], prefix = ""): void {
  for (const warning of warnings) process.stderr.write(`${forLine(`${prefix}Warning: ${warning}`)}\n`);
}

/** Tells of warnings and missing figures on standard error. Returns the exit code: 3 if a figure is missing, else 0. */
export function conclude({ warnings, results }: Result, prefix = ""): number {
  warn(warnings, prefix);
  const missing = results.filter(({ estimate, se }) => estimate === null || se === null);
  if (missing.length === 0) return 0;
  const [{ measure, reason }] = missing;
  const subject = `${count(missing.length, "result")} of ${results.length} ${missing.length === 1 ? "lacks" : "lack"}`;
  process.stderr.write(`${forLine(`${prefix}${subject} an estimate or a standard error. ${measure}: ${reason}.`)}\n`);
  return 3;
}

/** Writes and prints what a command made, and returns the exit code. */
export async function deliver({ result, files, printed }: Outcome): Promise<number> {
  await writeAtomically(files);
  await print(printed);
  return conclude(result);
}
