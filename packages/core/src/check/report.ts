import type { Definition } from "../contracts/definition.ts";
import { messageOf } from "../contracts/errors.ts";
import { brief } from "../contracts/wording.ts";

export interface Check {
  /** What was tried: a spec, or a design's keys. */
  readonly subject: string;
  /** The property that was checked: "u*", "row order", "symmetry". */
  readonly name: string;
  readonly passed: boolean;
  /** What is wrong, and its likely cause. */
  readonly fault?: string;
}

export interface CheckReport {
  readonly kind: Definition["kind"];
  readonly name: string;
  readonly passed: boolean;
  /** A line for each failed check. Expect it to be empty, and a test runner shows what is wrong. */
  readonly failures: readonly string[];
  readonly checks: readonly Check[];
}

/** Says what is wrong, if anything. */
export type Trial = () => string | undefined;

/** Runs the trials of one subject. One that throws has failed. If the first fails, the others would only echo it. */
export function runTrials(subject: string, trials: Readonly<Record<string, Trial | false | undefined>>): Check[] {
  const checks: Check[] = [];
  for (const [name, trial] of Object.entries(trials)) {
    if (!trial) continue;
    let fault: string | undefined;
    try {
      fault = trial();
    } catch (error) {
      fault = messageOf(error);
    }
    checks.push({ subject, name, passed: fault === undefined, ...(fault !== undefined && { fault }) });
    if (!checks[0].passed) break;
  }
  return checks;
}

export function reportOf({ kind, name }: Definition, checks: readonly Check[]): CheckReport {
  const failures = checks.flatMap((check) => (check.passed ? [] : `${check.subject}, ${check.name}: ${check.fault}`));
  return { kind, name, passed: failures.length === 0, failures, checks };
}

export const percent = (proportion: number): string => `${brief(100 * proportion, 2)}%`;
