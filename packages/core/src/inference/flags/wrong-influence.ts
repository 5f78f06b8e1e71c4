// Tests a plugin's u* on the user's own rows.
import { ifDefined } from "../../contracts/errors.ts";
import { brief } from "../../contracts/wording.ts";
import { distance, fit, length, minus } from "../../data/algebra.ts";
import type { Estimand } from "../../registry/formula.ts";
import { influenceOf } from "../../sample/linear/influence.ts";
import type { Node } from "../../sample/linear/node.ts";
import type { Warning } from "../../variance/estimate.ts";
import type { Survey } from "../../variance/survey.ts";
import { Tilts } from "./tilts.ts";

/** A tilt that moves a quantile past many rows, and one that moves it past none. */
const [BROAD, SLIGHT] = [0.2, 1e-5];
/** The part of its length by which a derivative may be off. */
const TOLERANCE = 0.08;

const OVERSHOOT = 5;

const AS_CONSTANT = "an estimate is probably used as a plain number, through its .value or sample.density(x)";

const agree = (a: readonly number[], b: readonly number[], noise: number): boolean =>
  !(distance(a, b) > TOLERANCE * Math.max(length(a), length(b)) + noise);

function causeOf(claimed: readonly number[], moved: readonly number[]): string {
  if (length(claimed) === 0) return `it is 0 although the estimate moves; ${AS_CONSTANT}`;
  const { factor, left } = fit(claimed, moved);
  const isMultiple = left * length(claimed) < 0.02 * distance(claimed, moved);
  if (isMultiple) return `it is ${brief(factor, 2)} times what it should be, so a factor is wrong`;
  return `${AS_CONSTANT}, or a derived u* lacks a term`;
}

/** The places of the blocks that move in jumps: those that take a density or a window, or ranks in another column. */
function jumpingBlocks({ graph, variables }: Tilts): number[] {
  return [...graph.keys()].filter((place) => {
    const { leaf } = graph[place];
    if (!leaf || leaf.form) return false;
    const isReranked = !variables.includes(leaf.sample.ranking.variable);
    return isReranked || !influenceOf(graph[place], (node) => node !== graph[place]).isExact;
  });
}

/** For each jumping block beneath a node, how far it moves the node: in all, or by its own terms, which may cancel. */
function jumpSizes(tilts: Tilts, place: number, jumping: readonly number[]): number[] {
  const { graph } = tilts;
  const { shared } = influenceOf(graph[place], (node) => jumping.some((own) => graph[own] === node));
  return shared.map(({ node, scale }) => {
    const [moved, own] = [tilts.moved(graph.indexOf(node), BROAD), influenceOf(node, (other) => other !== node)];
    return Math.abs(scale) * Math.max(length(moved), length(moved.map((_, k) => tilts.claimed(own, k))));
  });
}

/**
 * Blocks that jump are taken at their actual movement. What remains is smooth if the measure is right, so its movement
 * must lie among the derivatives claimed along the way, on any sample however small or heaped.
 */
function exactFault(tilts: Tilts, place: number, jumping: readonly number[]): string | undefined {
  const noise = 1e-7 * Math.abs(tilts.graph[place].value);
  const claimedAt = (along: number, step: number): number[] =>
    tilts.at(along).map((graph, k) => {
      const influence = influenceOf(graph[place], (node) => jumping.some((own) => graph[own] === node));
      const jumps = influence.shared.map(({ node, scale }) => scale * tilts.moved(graph.indexOf(node), step)[k]);
      return jumps.reduce((sum, jump) => sum + jump, tilts.claimed(influence, k));
    });
  const [claimed, moved] = [claimedAt(0, BROAD), tilts.moved(place, BROAD)];
  if (agree(claimed, moved, noise)) return undefined;
  const curvature = distance(claimedAt(-BROAD, BROAD), claimed) + distance(claimedAt(BROAD, BROAD), claimed);
  const [local, slight] = [claimedAt(0, SLIGHT), tilts.moved(place, SLIGHT)];
  // A jump may carry a cut-off past a heap, beyond which the slope is several times steeper.
  const bent = jumpSizes(tilts, place, jumping).reduce((sum, size) => sum + OVERSHOOT * size, noise + curvature);
  if (agree(local, slight, noise)) return agree(claimed, moved, bent) ? undefined : AS_CONSTANT;
  // Otherwise a u* of the author's own may stand for jumps that no block shows.
  const [near, far] = [minus(slight, local), minus(moved, claimed)];
  return distance(near, far) < length(near) / 3 ? causeOf(claimed, moved) : undefined;
}

/** What is left to test where u* takes densities: they match the movement only on many rows with no ties. */
function roughFault(tilts: Tilts, claimed: readonly number[], jumping: readonly number[]): string | undefined {
  const points = [
    ...tilts.densities,
    ...tilts.influence.points.map(({ sample: { distribution }, x }) => ({ distribution, x })),
  ];
  const roughness = points.map(({ distribution, x }) => {
    const p = distribution.cdf(x);
    const passed = distribution.effectiveSize * BROAD * Math.min(p, 1 - p);
    return distribution.heapSpacing(x) > 0 ? Infinity : 0.1 + 4 / Math.sqrt(passed);
  });
  const moved = tilts.moved(0, BROAD);
  const size = Math.max(length(claimed), length(moved), ...jumpSizes(tilts, 0, jumping));
  const isOff = points.length > 0 && distance(claimed, moved) > Math.max(...roughness) * size;
  return isOff ? causeOf(claimed, moved) : undefined;
}

function faultOf(tilts: Tilts): string | undefined {
  const { graph, influence, densities } = tilts;
  const moved = tilts.moved(0, BROAD);
  const claimed = moved.map((_, k) => tilts.claimed(influence, k));
  if (agree(claimed, moved, 1e-7 * Math.abs(graph[0].value))) return undefined;
  const tilted = [BROAD, -BROAD, SLIGHT, -SLIGHT].flatMap((step) => tilts.at(step));
  const isAlike = (other: readonly Node[]): boolean =>
    other.length === graph.length && other.every(({ inputs }, place) => inputs.length === graph[place].inputs.length);
  if (!tilted.every(isAlike)) return roughFault(tilts, claimed, []);
  const jumping = jumpingBlocks(tilts);
  if (jumping.some((place) => tilted.some((other) => other[place].leaf?.quantile !== graph[place].leaf?.quantile)))
    return AS_CONSTANT;
  const takesOwnDensity = densities.some(({ x }) => !influence.points.some((point) => point.x === x));
  if (takesOwnDensity && !tilts.restsOnDensity()) return roughFault(tilts, claimed, jumping);
  // `across` passes on the value of an input that holds its argument fixed on purpose.
  const inputs = jumping.flatMap((place) => graph[place].inputs.filter(({ value }) => value !== graph[place].value));
  const smooth = [graph[0], ...inputs].map((node) => graph.indexOf(node));
  for (const place of new Set(smooth)) {
    const fault = exactFault(tilts, place, jumping);
    if (fault !== undefined) return fault;
  }
  return roughFault(tilts, claimed, jumping);
}

/** A warning if an estimand's u* does not match how it moves with the weights, in any of these domains. */
export function wrongInfluence(survey: Survey, estimand: Estimand, domains: readonly number[]): Warning | undefined {
  for (const domain of domains) {
    const fault = ifDefined(() => faultOf(new Tilts(survey, estimand, domain)));
    if (fault === undefined) continue;
    const message =
      `The measure's u* does not match how its estimate moves with the weights, so its standard error is wrong: ${fault}. ` +
      'Run "svyineq check" on the plugin; until it is mended, use --variance bootstrap.';
    return { flag: "wrong-influence", message };
  }
  return undefined;
}
