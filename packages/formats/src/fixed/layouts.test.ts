// The layouts that agencies deliver, and files with several types of record.
import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectDamageContained,
  load,
  numbersOf,
  openAny,
  saved,
} from "../../../../test/data/formats/support.ts";

const read = (data, layout, options = {}) => load(openAny, data, { layout: saved("layout.txt", layout), ...options });

const variable = (name, start, end, { type = "numeric", more = "", inner = "" } = {}) => `
  <var ID="${name}" name="${name}" ${more}>
    <location EndPos="${end}" StartPos="${start}" width="${end - start + 1}"/>${inner}<varFormat type="${type}"/>
  </var>`;
const codebook = (structure, variables) => `<?xml version="1.0"?>
<codeBook xmlns="ddi:codebook:2_5"><fileDscr><fileTxt>${structure}</fileTxt></fileDscr>
<dataDscr>${variables.join("")}</dataDscr></codeBook>`;

describe("a layout of one type of record", () => {
  const DATA = "01AB0012345\n02C  -00150\n";
  const CELLS = { id: ["1", "2"], town: ["AB", "C"], income: ["123.45", "-1.5"] };
  const LAYOUTS = {
    "SAS columns":
      "* Don't run; data d; infile 'a;b' lrecl=11 pad;\ninput id 1-2 town $ 3-4 /* input z 1; */ income 5-11 .2; run;",
    "SAS informats": "DATA d;\nINPUT\n@0001 id 2. /* it's */\n@0003 town $CHAR2. income 7.2\n;",
    "SAS lists": "input (id town) (2. $2.) +0 income 5-11; income = income / 100;",
    "a fragment of SAS": "@1 id 2.\n@3 town $2.\n@5 income 7.2\n",
    "Stata's infile":
      'infile dictionary using "C:\\d.raw" {\n* note\n_column(1) byte id :ids %2f "Id"\n  str2 town %2s\n_column(5) double income %7.2f "Net"\n}',
    DDI: codebook('<fileStrc type="rectangular"/>', [
      variable("id", 1, 2, { inner: "<txt><![CDATA[Not </var> yet]]></txt>" }),
      variable("town", 3, 4, { type: "character" }),
      variable("income", 5, 11, { more: 'dcml="2"' }),
    ]),
  };

  it.each(Object.entries(LAYOUTS))("is read from %s", async (_, layout) => {
    const table = await read(DATA, layout);
    expect([cellsOf(table), table.notes]).toEqual([CELLS, []]);
  });

  it("is read from Stata's infix, with its first line", async () => {
    const table = await read(
      `Title\n${DATA}`,
      "infix dictionary {\n 2 firstlineoffile\n id 1-2\n str town 3-4\n byte last 11\n}",
    );
    expect(cellsOf(table)).toEqual({ id: CELLS.id, town: CELLS.town, last: ["5", "0"] });
  });

  it("numbers a run of SAS variables", async () => {
    expect(cellsOf(await read("x102030\n", "input @2 (w09-w11) (2.1);"))).toEqual({
      w09: ["1"],
      w10: ["2"],
      w11: ["3"],
    });
  });

  it.each([
    'proc format; value id_f 1 = "One" 2 = \'Refused\'; run; input id 1-2; label id = "Who\'s who"; format id id_f.;',
    codebook("", [
      variable("id", 1, 2, {
        inner:
          "<labl>Who&apos;s who</labl><catgry><catValu>01</catValu><labl>One</labl></catgry><codInstr>Codes02 = Refused</codInstr>",
      }),
    ]),
  ])("brings its labels", async (layout) => {
    const table = await read(DATA, layout, { numbers: ["id"], labels: ["id"] });
    expect(table.labels("id")).toMatchObject({ levels: ["One", "Refused"], values: ["1", "2"] });
    expect(table.notes).toEqual([expect.stringContaining('2 ("Refused")')]);
    const file = await openAny(saved("data", DATA), { layout: saved("layout.txt", layout) });
    expect(file.about("id")).toEqual({ label: "Who's who", kind: "numbers" });
    await file.close();
  });

  it("takes a SAS format's single values, beside its ranges and in several parts", async () => {
    const layout = `proc format;
      value $ t "a" = "Upper "
          "town"
        "b" = "Port"
        "c" - "e" = "Rest";
      value y 1 - 5 = "Low" 6, 7 = "High" -9 = "Refused" other = "Amount";
      input t $ 1 y 2-3; format t $t. y y.;`;
    const table = await read("a 5\nb-9\ne 7\n", layout, { numbers: ["y"], labels: ["t", "y"] });
    expect(table.labels("t").levels).toEqual(["Upper town", "Port", "e"]);
    expect(table.labels("y").levels).toEqual(["Refused", "5", "7"]);
    expect(table.notes).toEqual([expect.stringContaining('-9 ("Refused")')]);
  });

  it("lets a line end early only where SAS would, and never within a number", async () => {
    const layout = (option) => `infile f ${option}; input a 1-2 b 3-5;`;
    expect(cellsOf(await read("12345\n67\n", layout("truncover"))).b).toEqual(["345", null]);
    await expect(read("12345\n67\n", layout(""))).rejects.toThrow("line 2 has 2 positions");
    await expect(read("12345\n678\n", layout("pad"))).rejects.toThrow("line 2 has 3 positions");
  });

  it("counts bytes or characters, whichever fit", async () => {
    for (const data of ["Süd12\n", "Süd 12\n"])
      expect(cellsOf(await read(data, "input town $ 1-4 y 5-6;"))).toEqual({ town: ["Süd"], y: ["12"] });
  });

  it("never drops a SAS program's division", async () => {
    const layout = "input y 1-5; y = y / 100;";
    expect(cellsOf(await read("12345\n", layout)).y).toEqual(["123.45"]);
    await expect(read("12345\n123.5\n", layout)).rejects.toThrow(/line 2.*the layout divides it too/);
    const { notes } = await read("12345\n", "input y $ 1-5; y = y / 100;");
    expect(notes).toEqual([expect.stringContaining("may change values")]);
  });

  it("says which SAS statements it does not run", async () => {
    const { notes } = await read(DATA, "input id 1-2;\nif id = 2 then id = .;\nif id > 0;");
    expect(notes).toEqual([expect.stringMatching(/line 2: the first of 2 statements that may change values/)]);
  });

  it.each([
    ["data d;\ninput id town $;", /line 2: "id town \$" gives no position/],
    ["input\n id 1-2\n w1 w2;", /line 3: "w1 w2" gives no position/],
    ["input id pd4.;", /informat "pd4." cannot be read/],
    ["input id 1-2 / town $ 1-2;", /a record is not one line/],
    ["input id 1-2;\ninput town $ 1-2;", /line 2: this INPUT reads a second line/],
    ["input id 1-2 @; if id > 1 then input town $ 3-4;", /depends on more than a record's type/],
    ["infile f dlm=','; input id 1-2;", /delimited file/],
    ["input id 5-2;", /"id" cannot stand at 5 to 2/],
    ["input id 1 id 2;", /"id" twice/],
    ["dictionary {\n int id %2f\n int other\n}", /line 3: "int other" gives no position/],
    ["dictionary {\n _lines(2)\n int id %2f\n}", /line 2: a record takes several lines/],
    ["dictionary {\n int id %2f\n", /closing "}" is missing/],
    [codebook("<format>comma delimited</format>", []), /Leave out --layout/],
    [codebook("", [variable("id", 1, 2)]).slice(0, -5), /cut short/],
  ])("is refused with the cause: %j", async (layout, message) => {
    await expect(read(DATA, layout)).rejects.toThrow(message);
  });

  it.each(["SAS columns", "Stata's infile", "DDI"])("is refused or understood, however damaged: %s", async (kind) => {
    const data = saved("fixed.txt", DATA);
    await expectDamageContained((layout) => openAny(data, { layout }), Buffer.from(LAYOUTS[kind]), undefined);
  });
});

describe("several types of record", () => {
  // A household's record has its rent, and a person's an age. The second household is empty.
  const DATA = "H1500\nP134\nP107\nH2000\nH3750\nP361\n";
  const YAML = `
records: { field: kind, types: [H, P], key: id }
fields:
  - { name: kind, width: 1, type: text }
  - { name: id, width: 1 }
  - { name: rent, record: H, width: 3 }
  - { name: age, record: P, width: 2 }`;
  const DDI = codebook(
    '<fileStrc type="hierarchical"><recGrp keyvar="id" recidvar="kind" rectype="P"/><recGrp recidvar="kind" rectype="H"/></fileStrc>',
    [
      variable("kind", 1, 1, { type: "character", more: 'rectype="H P"' }),
      variable("id", 2, 2, { more: 'rectype="H P"' }),
      variable("rent", 3, 5, { more: 'rectype="H"' }),
      variable("age", 3, 4, { more: 'rectype="P"' }),
    ],
  );
  const SAS =
    "input kind $ 1 @; if kind = \"H\" then do; input id 2 rent 3-5; end; else if kind eq 'P' then input id 2 age 3-4;";
  const SELECT =
    'input kind $1. id 1. @; select (kind); when ("H") input rent 3.; when ("P") do; input age 2.; end; otherwise; end;';

  it.each([YAML, DDI, SAS, SELECT])("give persons with their households' fields, or households", async (layout) => {
    const persons = await read(DATA, layout, { sheet: "P" });
    expect(cellsOf(persons)).toEqual({
      kind: ["P", "P", "P"],
      id: ["1", "1", "3"],
      rent: ["500", "500", "750"],
      age: ["34", "7", "61"],
    });
    expect([persons.locate(2), persons.notes]).toEqual(["line 6", []]);
    expect(cellsOf(await read(DATA, layout, { sheet: "H" }))).toEqual({
      kind: ["H", "H", "H"],
      id: ["1", "2", "3"],
      rent: ["500", "0", "750"],
    });
  });

  it("say which type they assume, and which they pass over", async () => {
    const { rows, notes } = await read(`${DATA}V3\n`, YAML);
    expect([rows, notes]).toEqual([
      3,
      [expect.stringMatching(/each "P" record is a row.*--sheet H/), expect.stringContaining('type "V"')],
    ]);
  });

  it("keep a family's fields from the next household's persons", async () => {
    const layout = `${YAML.replace("[H, P]", "[H, F, P]")}\n  - { name: size, record: F, width: 1 }`;
    await expect(read(DATA, layout)).rejects.toThrow(/record types "H", "F", "P". Choose one with --sheet/);
    expect(
      await numbersOf(openAny, "H1500\nF12\nP134\nH2100\nP250\n", "size", {
        layout: saved("l.yaml", layout),
        sheet: "P",
      }),
    ).toEqual([2, NaN]);
    await expect(read("H1500\nF12\nF13\nP134\n", layout, { sheet: "P" })).rejects.toThrow(
      "line 3: the record follows another of its type",
    );
  });

  it.each([
    ["P134\nH1500\n", YAML, /line 1: the record has no "H" record above it/],
    ["H1500\nP234\n", DDI, /line 2: the record differs in "id" from the "H" record on line 1/],
    ["H1500\nH2100\nH3750\nP134\nP250\n", SAS, /sorted by type of record/],
    ["H1500\nH2x00\nP234\n", YAML, /line 2, column "rent": "x00" is not a number/],
    ["H150\nP134\n", YAML, /line 1 has 4 positions, but the field "rent"/],
    ["H1500\n", YAML, /no record of type "P"/],
    [DATA, YAML.replace("record: P", "record: Q"), /line 7: the field "age" is in the record "Q"/],
  ])("refuse %j", async (data, layout, message) => {
    await expect(read(data, layout)).rejects.toThrow(message);
  });
});
