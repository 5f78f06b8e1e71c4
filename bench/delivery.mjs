// A seeded file of persons, and one of their households: five persons to two households.
import { closeSync, existsSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";
import { FOLDER } from "./survey.mjs";

function writeLines(path, header, rows, lineOf) {
  if (existsSync(path)) return path;
  console.error(`Writing ${path}`);
  const file = openSync(`${path}.part`, "w");
  writeSync(file, `${header}\n`);
  for (let start = 0; start < rows; start += 5000) {
    const lines = Array.from({ length: Math.min(5000, rows - start) }, (_, k) => lineOf(start + k));
    writeSync(file, `${lines.join("\n")}\n`);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

/** The households are in another order than the persons, so that every key must be looked up. */
export function deliveryFiles(persons) {
  const households = 0.4 * persons;
  const scrambled = (i, below) => (i * 7919 + 13) % below;
  const person = (i) => {
    const age = i % 5 === 0 || i % 5 === 3 ? 20 + scrambled(i, 67) : scrambled(i, 83);
    return `${1e7 + Math.floor(0.4 * i)},${age},${age < 16 ? "" : (scrambled(i, 6_000_011) / 100).toFixed(2)}`;
  };
  const household = (i) => `${1e7 + scrambled(i, households)},${100 + scrambled(i, 997) / 4},${scrambled(i, 9001)}`;
  return [
    writeLines(join(FOLDER, `persons-${persons}.csv`), "hh,age,wage", persons, person),
    writeLines(join(FOLDER, `households-${persons}.csv`), "hh,weight,transfers", households, household),
  ];
}
