// Ten million rows with incomes near 1e9. Every figure is a whole number, so that a reference can be exact.
export const ROWS = 10_000_000;
export const ROWS_PER_PSU = 50;
export const PSUS_PER_STRATUM = 20;

/** Incomes are multiples of 1/128 between 1e9 and 1e9 + 250,000: exact as floats. `ticks` are 128 × income. */
export function largeSample() {
  let state = 12_345;
  const next = (range) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % range;
  };
  const [ticks, weight] = [new Float64Array(ROWS), new Float64Array(ROWS)];
  let shift = 0;
  for (let i = 0; i < ROWS; i++) {
    if (i % ROWS_PER_PSU === 0) shift = next(4_000_000);
    ticks[i] = 128e9 + shift + next(5000) * next(5000);
    weight[i] = 50 + next(200);
  }
  return { ticks, weight };
}
