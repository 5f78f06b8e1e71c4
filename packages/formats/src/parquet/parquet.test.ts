// What only Parquet has. arrow.test.ts tries every type of column, and test/files/browser.test.ts the other decoder.
import { expect, it } from "vitest";
import { integer } from "../../../../test/data/formats/bytes.ts";
import { cellsOf, load, openAny } from "../../../../test/data/formats/support.ts";
import { encodeStruct } from "./thrift.ts";

/** A file of one required column, in one plain page. Field numbers are those of parquet.thrift. */
function parquet(element, cells, { codec = 0, ending = "PAR1", chunk = {} } = {}) {
  const values = Buffer.concat(cells);
  const header = {
    field_1: 0,
    field_2: values.length,
    field_3: values.length,
    field_5: { field_1: cells.length, field_2: 0, field_3: 3, field_4: 3 },
  };
  const page = Buffer.concat([Buffer.from(encodeStruct(header)), values]);
  const [name, rows, size] = [Buffer.from("x"), BigInt(cells.length), BigInt(page.length)];
  const pages = {
    field_1: element.field_1,
    field_2: [0],
    field_3: [name],
    field_4: codec,
    field_5: rows,
    field_6: size,
    field_7: size,
    field_9: 4n,
  };
  const footer = encodeStruct({
    field_1: 1,
    field_2: [
      { field_4: name, field_5: 1 },
      { ...element, field_3: 0, field_4: name },
    ],
    field_3: rows,
    field_4: [{ field_1: [{ field_2: 4n, field_3: pages, ...chunk }], field_2: size, field_3: rows }],
  });
  return Buffer.concat([
    Buffer.from("PAR1"),
    page,
    Buffer.from(footer),
    integer(footer.length, 4, true),
    Buffer.from(ending),
  ]);
}

it("gives int96 dates beyond the range of nanoseconds", async () => {
  const int96 = (julianDay, seconds) => Buffer.concat([integer(seconds * 1e9, 8, true), integer(julianDay, 4, true)]);
  const bytes = parquet({ field_1: 3 }, [int96(2_451_545, 43_200), int96(5_373_484, 0), int96(2_299_161, 0)]);
  expect(cellsOf(await load(openAny, bytes)).x).toEqual(["2000-01-01T12:00:00", "9999-12-31", "1582-10-15"]);
});

it("gives UUIDs as labels", async () => {
  const ids = ["00112233-4455-6677-8899-aabbccddeeff", "ffeeddcc-bbaa-9988-7766-554433221100"];
  const cells = ids.map((id) => Buffer.from(id.replaceAll("-", ""), "hex"));
  expect(
    cellsOf(await load(openAny, parquet({ field_1: 7, field_2: 16, field_10: { field_14: {} } }, cells))).x,
  ).toEqual(ids);
});

it("gives no label for a column of the type null", async () => {
  const bytes = parquet({ field_1: 1, field_10: { field_11: {} } }, [integer(0, 4, true)]);
  expect(cellsOf(await load(openAny, bytes)).x).toEqual([null]);
});

it.each([
  [{ codec: 3 }, "data is compressed with LZO, which svyineq cannot read."],
  [{ ending: "PARE" }, "data is encrypted, which svyineq cannot read."],
  [{ chunk: { field_8: { field_1: {} } } }, "data has encrypted columns, which svyineq cannot read."],
  [
    { chunk: { field_1: Buffer.from("part-0.parquet") } },
    "data only points to other files, which svyineq cannot read.",
  ],
])("names the feature that it lacks: %j", async (options, message) => {
  await expect(load(openAny, parquet({ field_1: 1 }, [integer(7, 4, true)], options))).rejects.toThrow(message);
});
