import { expect, it } from "vitest";
import { fixture, load, numbersOf, openAny, saved } from "../../../../test/data/formats/support.ts";
import { labelledCodeNotes } from "./labelled-codes.ts";

const notes = (values, labels) =>
  labelledCodeNotes(
    { name: "f", column: "y" },
    Float64Array.from(values),
    new Map(Object.entries(labels).map(([code, label]) => [Number(code), label])),
  );
const SCALE = { 1: "Very bad", 2: "Bad", 3: "Fair", 4: "Good", 5: "Very good" };

it.each([
  [[100, -50, -9, -8], { "-9": "Refused", "-8": "Don’t know" }, "--na y=-9 --na y=-8"],
  [[100, 250, -1], { "-1": "odmítl" }, "--na y=-1"],
  [[100, 250, 99_998], { 99998: "ei vastausta" }, "--na y=99998"],
  [[1, 2, 5, 6], { ...SCALE, 6: "No answer" }, "--na y=6"],
  [[1, 2, 5, -9], { ...SCALE, "-9": "odmítl" }, "--na y=-9"],
  [[0, 900, 250], { 0: "N.I.U." }, "--na y=0"],
])("warns of the codes in %j", (values, labels, remedy) => {
  expect(notes(values, labels)).toEqual([expect.stringContaining(`give ${remedy}.`)]);
});

it.each([
  [[1, 2, 3, 4, 5], SCALE],
  [[1, 2, 5], { ...SCALE, "-9": "Refused" }],
  [[-2, -1, 0, 1, 2], { "-2": "Much worse", "-1": "Worse", 0: "Same", 1: "Better", 2: "Much better" }],
  [[-5, 0, 2, 5], { "-5": "Left", 5: "Right" }],
  [[0, 3, 10], { 0: "Not at all satisfied", 10: "Completely satisfied" }],
  [[0, 100, 250], { 0: "No income" }],
  [[20, 45, 99], { 99: "99 or older" }],
  [[100, 250, 99_999], { 99999: "Top-coded" }],
  [[1, 2, 97], { 1: "Owner", 2: "Tenant", 97: "Other" }],
])("is quiet on %j", (values, labels) => {
  expect(notes(values, labels)).toEqual([]);
});

it.each(["described.dta", "described.sav"])(
  "names the label in %s, until the code is declared or read as a label",
  async (name) => {
    expect((await load(openAny, fixture(name), { numbers: ["income"] })).notes).toEqual([
      'data, column "income" is read as numbers, but holds the labelled code -9 ("Refused") in 1 row. If that means missing, give --na income=-9.',
    ]);
    expect((await load(openAny, fixture(name), { labels: ["income"] })).notes).toEqual([]);
    const file = await openAny(saved(name, fixture(name)));
    const declared = await file.read({ numbers: ["income"], labels: [], na: new Map([["income", ["-9"]]]) });
    expect([[...declared.numbers("income")], declared.notes]).toEqual([[10, NaN, 30], []]);
    await file.close();
  },
);

it.each(["described.dta", "described.sav"])("takes a label of %s as a missing code among numbers", async (name) => {
  const [byLabel, byCode, plain] = await Promise.all(
    [["Refused"], ["-9"], []].map((na) => numbersOf(openAny, fixture(name), "income", { na })),
  );
  expect(plain).toContain(-9);
  expect(byLabel).toEqual(byCode);
});
