/** Each method's name in reports, and its scale for R replicates (Wolter 2007, chapters 3 to 5; Fay and Train 1995). */
export const METHODS = {
  bootstrap: { title: "bootstrap", scale: (r: number): number => 1 / (r - 1) },
  "rao-wu": { title: "bootstrap", scale: (r: number): number => 1 / r },
  brr: { title: "BRR", scale: (r: number): number => 1 / r },
  fay: { title: "Fay", scale: (r: number, rho: number): number => 1 / (r * (1 - rho) ** 2) },
  sdr: { title: "successive-difference", scale: (r: number): number => 4 / r },
  jk1: { title: "JK1", scale: (r: number): number => (r - 1) / r },
  jkn: { title: "JKn", scale: (): number => 1 },
  jk2: { title: "JK2", scale: (): number => 1 },
  custom: { title: "custom", scale: (): number => 1 },
};

export const METHOD_NAMES = Object.keys(METHODS) as (keyof typeof METHODS)[];
