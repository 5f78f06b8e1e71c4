// Writes examples/survey.csv: an invented household survey with 24 strata, 144 PSUs and unequal weights.
import { writeFileSync } from "node:fs";

let state = 20_261;
const uniform = () => {
  state = (state * 16_807) % 2_147_483_647;
  return state / 2_147_483_647;
};
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

const REGIONS = { Coast: [10.6, 0.56], Highlands: [10.15, 0.62], Metro: [10.8, 0.72], Plains: [10.35, 0.5] };
const lines = ["id,stratum,psu,weight,region,sex,age,size,income,gross_income"];
Object.entries(REGIONS).forEach(([region, [level, spread]], r) => {
  for (let stratum = 6 * r + 1; stratum <= 6 * r + 6; stratum++) {
    const stratumEffect = 0.08 * normal();
    for (let psu = 1; psu <= 6; psu++) {
      const psuEffect = 0.16 * normal();
      const psuWeight = 400 * Math.exp(0.25 * normal());
      const households = 24 + Math.floor(12 * uniform());
      for (let k = 0; k < households; k++) {
        const sex = uniform() < 0.46 ? "F" : "M";
        const age = 20 + Math.floor(33 * (uniform() + uniform()));
        const size = 1 + Math.floor(5 * uniform() * Math.sqrt(uniform()));
        const personal = (sex === "M" ? 0.12 : 0) - ((age - 50) / 60) ** 2 + 0.3 * Math.log(size / 2);
        const income = Math.exp(level + stratumEffect + psuEffect + personal + spread * normal());
        const gross = income * 1.25 * (income / 35_000) ** 0.16 * Math.exp(0.05 * normal());
        const weight = psuWeight * (0.85 + 0.3 * uniform());
        const cells = [stratum, psu, weight.toFixed(1), region, sex, age, size, income.toFixed(0), gross.toFixed(0)];
        lines.push([lines.length, ...cells].join(","));
      }
    }
  }
});
writeFileSync(new URL("../examples/survey.csv", import.meta.url), `${lines.join("\n")}\n`);
