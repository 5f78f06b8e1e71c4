import { NO_VARIATION, UndefinedError } from "../contracts/errors.ts";
import { soleQuantile } from "../inference/woodruff.ts";
import { blame } from "../registry/registry.ts";
import type { Target } from "../registry/specs.ts";
import type { Node } from "../sample/linear/node.ts";
import { smoothingWarnings } from "../sample/smoothing/warnings.ts";
import { bootstrap } from "../variance/bootstrap/bootstrap.ts";
import { jackknife } from "../variance/jackknife/jackknife.ts";
import { Linearizer, symmetric } from "../variance/linearizer.ts";
import { innerProduct, replicateVariances } from "../variance/recompute.ts";
import type { Scorer, Support } from "../variance/scores.ts";
import { addNotes, type Cell, type Estimates, type Note, type Steps } from "./cell.ts";
import { diagnose } from "./diagnostics.ts";
import { coverageOf, inOnePsu, screenVariance } from "./evidence.ts";
import { Round } from "./round.ts";
import type { Study } from "./study.ts";

const UNCHECKED: Note = {
  flag: "unchecked",
  message:
    "The estimate has no u*, so it has no design effect and was not checked for heaps or heavy tails. --variance linearized says why.",
};

const NO_DETAILS = {};
const NO_NOTES: readonly Note[] = [];

/** The full-sample pass: estimates and u*, and under linearization the variances too. */
class FullSample {
  readonly linearizer: Linearizer;
  readonly round: Round;
  readonly #study: Study;
  readonly #linearized: boolean;

  constructor(study: Study) {
    this.#study = study;
    this.#linearized = study.method === "linearized";
    this.linearizer = new Linearizer(study, this.#linearized);
    this.round = new Round(study, {
      weigh: (ranking) => study.weightsOf(ranking),
      cdfError: this.#linearized
        ? (sample, x) => Math.sqrt(this.linearizer.linearize(sample.cdf(x), false).variance)
        : undefined,
    });
  }

  #covered(support: Support): { psus: number; df: number } {
    support.coverage ??= coverageOf(this.#study.design, support.active);
    return support.coverage;
  }

  cell(target: Target, domain: number): Cell {
    const { plan, design, weights } = this.#study;
    const { scorer } = this.linearizer;
    const used = this.#study.rankingsOf(target, domain);
    const support = scorer.supportOf(used);
    const df = support.n > 0 ? this.#covered(support).df : NaN;
    const cell: Cell = {
      target,
      domain,
      n: support.n,
      df,
      estimate: NaN,
      variance: NaN,
      srsVariance: NaN,
      details: NO_DETAILS,
      notes: NO_NOTES,
    };
    if (plan.contrast) {
      const sides = used.map((ranking) => scorer.supportOf([ranking]));
      const degrees = sides.map((side) => (side.n > 0 ? this.#covered(side).df : NaN));
      cell.smallerSide = { n: Math.min(...sides.map(({ n }) => n)), df: Math.min(...degrees) };
    }
    try {
      const { node, sides: both, details, warnings, groups } = this.round.evaluate(target, domain);
      cell.estimate = node.value;
      if (Object.keys(details).length > 0) cell.details = details;
      cell.sides = both && [both[0].value, both[1].value];
      addNotes(cell, ...warnings.map((message) => ({ message })));
      if (used.some((ranking) => this.#covered(scorer.supportOf([ranking])).psus < 2)) {
        throw new UndefinedError("its rows come from a single PSU, which cannot show sampling error; widen the domain");
      }
      if (groups.some((rows) => inOnePsu(design, rows, weights))) {
        throw new UndefinedError(
          "a group that it rests on lies in a single PSU, which cannot show sampling error; widen the group or the domain",
        );
      }
      cell.quantile = soleQuantile(node);
      this.#linearize(cell, node, support);
    } catch (error) {
      const definitions = target.calls.map(({ definition }) => definition);
      if (!(error instanceof UndefinedError)) throw blame(error, definitions, plan.registry);
      cell.reason = error.message;
    }
    return cell;
  }

  #linearize(cell: Cell, node: Node, { n, size }: Support): void {
    const { plan } = this.#study;
    try {
      const linearization = this.linearizer.linearize(node, cell.domain > 0);
      const { wu, wu2 } = linearization.moments;
      cell.variance = linearization.variance;
      cell.srsVariance = (size * wu2 - wu * wu) / (n - 1);
      addNotes(cell, ...diagnose(linearization, cell, this.#study));
      if (plan.options.influence) cell.influence = this.linearizer.byRow(node);
    } catch (error) {
      if (this.#linearized || !(error instanceof UndefinedError) || error.cause === NO_VARIATION) throw error;
      addNotes(cell, UNCHECKED);
    }
    if (!this.#linearized) return;
    if (plan.joint) cell.totals = this.linearizer.totalsOf(node);
    if (cell.quantile) {
      const { sample, value } = cell.quantile;
      // For the quantile itself the density cancels, which saves a pass.
      cell.quantile.cdfVariance =
        node.leaf && cell.variance > 0
          ? cell.variance * sample.density(value) ** 2
          : this.linearizer.linearize(sample.keptCdf(value), cell.domain > 0).variance;
    }
  }
}

/** Gives the cells their variances by recomputing them, and returns their covariances. */
function* resample(study: Study, cells: readonly Cell[], scorer: Scorer): Steps<Estimates["covariance"]> {
  if (study.method === "jackknife") return yield* jackknife(study, cells, scorer);
  yield* study.method === "bootstrap" ? bootstrap(study, cells) : replicateVariances(study, cells);
  return (indices) =>
    symmetric(
      indices.map((i) => cells[i].deviations),
      (a) => (b) => innerProduct(a, b),
    );
}

function warnOfSmoothing(study: Study, bandwidth: number): void {
  const { plan, rankings, warnings } = study;
  for (const ranking of new Set(plan.targets.flatMap(({ calls }) => calls.map((call) => rankings.population(call))))) {
    for (const warning of smoothingWarnings(ranking, study.weightsOf(ranking), bandwidth)) warnings.add(warning);
  }
}

/** Every target in every domain of one complete data set. */
export function* analyse(study: Study): Steps<Estimates> {
  const { plan, scope, design, method } = study;
  const full = new FullSample(study);
  const cells: Cell[] = [];
  for (let domain = 0; domain < scope.domains.length; domain++) {
    yield { activity: "Domains", done: domain, total: scope.domains.length };
    for (const target of plan.targets) cells.push(full.cell(target, domain));
    full.round.release();
  }
  if (plan.options.smooth !== undefined) warnOfSmoothing(study, plan.options.smooth);
  const { linearizer } = full;
  const covariance: Estimates["covariance"] =
    method === "linearized"
      ? (indices) => linearizer.covariance(indices.map((i) => cells[i].totals))
      : yield* resample(study, cells, linearizer.scorer);
  for (const cell of cells) screenVariance(cell, design);
  // Last, as a design may learn from its replicates while they are read.
  const warnings = [...(design.warnings ?? []), ...study.warnings];
  return { cells, domains: scope.domains, design, method, warnings, covariance };
}
