// Three finite populations that share one frame of strata and PSUs, and the samples drawn from them.
const STRATA = 40;
const ROWS_DRAWN = 25;
const MEDIAN = 30_000;

export const DESIGN = { type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"] };

/** Doty-Humphrey's sfc32. Each stream of a seed is its own sequence, so a sample does not depend on those before it. */
function generator(seed, stream) {
  let [a, b, c, counter] = [0x9e3779b9, seed, stream, 1];
  const uniform = () => {
    const next = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + next) | 0;
    return ((next >>> 0) + 0.5) / 2 ** 32;
  };
  for (let k = 0; k < 20; k++) uniform();
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

/** Each row's score is standard normal: 4% of its variance lies between strata and 6% between their PSUs. */
function makeFrame({ uniform, normal }) {
  const [strata, scores] = [[], []];
  for (let h = 0; h < STRATA; h++) {
    const level = normal();
    // Richer strata are smaller, so they are sampled more heavily and the weights are informative.
    const psus = Array.from({ length: Math.round(250 * Math.exp(-0.2 * level + 0.2 * normal())) }, () => {
      const [start, size, effect] = [scores.length, 40 + Math.floor(121 * uniform()), normal()];
      for (let i = 0; i < size; i++) scores.push(0.2 * level + Math.sqrt(0.06) * effect + Math.sqrt(0.9) * normal());
      return { start, size, listed: size * Math.exp(0.25 * normal()) };
    });
    strata.push({ psus, listed: psus.reduce((sum, psu) => sum + psu.listed, 0) });
  }
  return { strata, scores: Float64Array.from(scores) };
}

const lognormal = (scores) => scores.map((score) => MEDIAN * Math.exp(0.6 * score));

/** Fisk's distribution, given to the rows in the order of their scores. Both tails are Pareto's, of index 2.5. */
function heavy(scores) {
  const y = new Float64Array(scores.length);
  const order = Uint32Array.from(scores.keys()).sort((a, b) => scores[a] - scores[b]);
  for (const [rank, row] of order.entries()) y[row] = MEDIAN * ((rank + 0.5) / (y.length - rank - 0.5)) ** (1 / 2.5);
  return y;
}

/** 8% have no income. Of the others, 30% round it to 5,000, 40% to 1,000 and 30% to 1. */
function heaped(scores, { uniform }) {
  return lognormal(scores).map((income) => {
    const [habit, hasNone] = [uniform(), uniform() < 0.08];
    const unit = habit < 0.3 ? 5000 : habit < 0.7 ? 1000 : 1;
    return hasNone ? 0 : unit * Math.round(income / unit);
  });
}

const INCOMES = { lognormal, heavy, heaped };
export const POPULATIONS = Object.keys(INCOMES);

/**
 * About a million rows. `x` ranks them, `g` groups them and `d`, `d2` and `d3` mark some, all loosely by income. `part`
 * is a part of the income, and `lot` numbers every hundred rows.
 */
export function makePopulation(name, seed) {
  const random = generator(seed, 0);
  const { strata, scores } = makeFrame(random);
  const x = scores.map((score) => 0.7 * score + 0.7 * random.normal());
  const g = x.map((value) => (value > -0.7) + (value > 0) + (value > 0.7));
  const y = INCOMES[name](scores, random);
  const [d, d2, d3] = [0, -0.3, -0.6].map((cut) => x.map((value) => 0.5 * value + random.normal() < cut));
  const part = y.map((income, row) => income * (0.2 + 0.05 * g[row]) * random.uniform());
  return { name, seed, strata, columns: { y, x, g, d, d2, d3, part, lot: y.map((_, row) => row % 100) } };
}

function drawPsu({ psus, listed }, uniform) {
  let left = uniform() * listed;
  return psus.find((psu) => (left -= psu.listed) <= 0) ?? psus.at(-1);
}

/** In each stratum, PSUs with replacement and in proportion to a listed size; in each, rows without replacement. */
export function drawSample({ seed, strata, columns, psusDrawn = 5 }, index) {
  const { uniform } = generator(seed, index + 1);
  const data = Object.fromEntries(["stratum", "psu", "weight", ...Object.keys(columns)].map((name) => [name, []]));
  for (const [h, stratum] of strata.entries()) {
    for (let draw = 0; draw < psusDrawn; draw++) {
      const { start, size, listed } = drawPsu(stratum, uniform);
      const rows = new Set();
      while (rows.size < ROWS_DRAWN) rows.add(start + Math.floor(size * uniform()));
      for (const row of rows) {
        data.stratum.push(h);
        data.psu.push(draw);
        data.weight.push((stratum.listed / (psusDrawn * listed)) * (size / ROWS_DRAWN));
        for (const name in columns) data[name].push(columns[name][row]);
      }
    }
  }
  return data;
}
