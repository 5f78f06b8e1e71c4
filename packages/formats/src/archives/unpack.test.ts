import { gzipSync } from "node:zlib";
import { CFB } from "@e965/xlsx";
import { describe, expect, it } from "vitest";
import {
  cellsOf,
  expectCutsRefused,
  expectDamageContained,
  fixture,
  load,
  openAny,
  patched,
  saved,
} from "../../../../test/data/formats/support.ts";
import { readColumns } from "../../../cli/src/readers/index.ts";

function zip(files, compression = true) {
  const archive = CFB.utils.cfb_new();
  for (const [name, content] of Object.entries(files)) CFB.utils.cfb_add(archive, name, Buffer.from(content));
  return Buffer.from(CFB.write(archive, { type: "buffer", fileType: "zip", compression }));
}

const CSV = "y\n10\n25\n";
const read = async (path, options) => [...(await readColumns(path, { numbers: ["y"] }, options)).numbers("y")];

describe("zip archives", () => {
  it.each([true, false])("give their one data file, whatever documents come with it (packed: %s)", async (packed) => {
    const files = { "README.txt": "x", "docs/codebook.pdf": "x", "__MACOSX/._d.csv": "x", "data/d.csv": CSV };
    const table = await load(openAny, zip(files, packed));
    expect([table.name, cellsOf(table)]).toEqual(["data/data/d.csv", { y: ["10", "25"] }]);
  });

  it("give the member that the path names, in any format, also within another archive", async () => {
    const inner = zip({ "deep.csv.gz": gzipSync("y\n7\n") });
    const path = saved(
      "d.zip",
      zip({
        "2020/p.csv": CSV,
        "2020/h.csv": "y\n1\n",
        "2021/h.csv": "y\n2\n",
        "in.zip": inner,
        "s.dta": fixture("described.dta"),
      }),
    );
    await expect(read(path)).rejects.toThrow(/holds "2020\/h.csv", .*Name the data file as in .*d.zip\/2020\/h.csv/);
    expect(await read(`${path}/2021/h.csv`)).toEqual([2]);
    expect(await read(`${path}/P.CSV`)).toEqual([10, 25]);
    expect(await read(`${path}/in.zip/deep.csv.gz`)).toEqual([7]);
    expect((await readColumns(`${path}/s.dta`, { numbers: ["income"] })).name).toBe(`${path}/s.dta`);
    await expect(read(`${path}/h.csv`)).rejects.toThrow(/several files that match "h.csv"/);
    await expect(read(`${path}/2020/q.csv`)).rejects.toThrow(/holds no file "2020\/q.csv". Did you mean/);
    await expect(read(`${saved("plain.csv", CSV)}/p.csv`)).rejects.toThrow(/plain.csv is not a zip archive/);
  });

  it("may hold the layout too", async () => {
    const path = saved("f.zip", zip({ "f.dat": "1234\n", "f.sas": "input @2 y 3.1;" }));
    expect(await read(path, { layout: `${path}/f.sas` })).toEqual([23.4]);
  });

  it("are read in their 64-bit form", async () => {
    expect(cellsOf(await load(openAny, fixture("zip64.zip")))).toEqual({ y: ["10", "25"] });
  });

  it.each([
    [8, 1, /under a password/],
    [10, 9, /packed by Deflate64/],
    [26, 255, /decompresses to more than 64 MB/],
  ])("name the cause if byte %i of an entry is %i", async (at, value, message) => {
    const bytes = zip({ "d.csv": CSV });
    bytes.writeUInt16LE(value * (at === 26 ? 255 : 1), bytes.lastIndexOf("d.csv") - 46 + at);
    await expect(load(openAny, bytes)).rejects.toThrow(message);
  });

  it("never give a changed or a partial table", async () => {
    await expect(load(openAny, patched(zip({ "d.csv": CSV }, false), "25", "26"))).rejects.toThrow(
      /"d.csv" is damaged/,
    );
    await expectCutsRefused(openAny, zip({ "d.csv": CSV }), {}, (_, length) => length < 8);
    await expectDamageContained(openAny, zip({ "d.csv": CSV }), undefined);
  });
});

// Each file holds two streams, "y\\n10\\n" and "25\\n", as parallel compressors write them.
describe.each(["bz2", "xz"])("%s files", (kind) => {
  const bytes = fixture(`two-streams.csv.${kind}`);

  it("give all their streams", async () => {
    expect(cellsOf(await load(openAny, bytes))).toEqual({ y: ["10", "25"] });
  });

  it("are refused if they are cut within a stream, or changed", async () => {
    for (let cut = 1; cut < 30; cut++)
      await expect(load(openAny, bytes.subarray(0, -cut))).rejects.toThrow(/truncated/);
    await expect(load(openAny, bytes.with(28, bytes[28] ^ 4))).rejects.toThrow(/corrupt/);
  });

  it("are not unpacked past the limit", async () => {
    await expect(load(openAny, fixture(`oversized.${kind}`))).rejects.toThrow(/decompresses to more than 64 MB/);
  });
});
