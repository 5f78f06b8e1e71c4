import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { expect, test } from "vitest";

// After a change to the source, run this file with -u, and then the other tests.
test("record.wasm.ts is assembly/record.ts, compiled", async () => {
  const baseDir = fileURLToPath(new URL("../../../assembly/", import.meta.url));
  const flags = "-O3 --enable simd --runtime stub --importMemory --noAssert --outFile record.wasm".split(" ");
  let binary;
  const { error, stderr } = await asc.main(["record.ts", "--baseDir", baseDir, ...flags], {
    writeFile: (_, contents) => {
      binary = Buffer.from(contents);
    },
  });
  expect(error, stderr.toString()).toBeNull();
  await expect(
    `// Compiled from assembly/record.ts by record.test.ts.\nexport const RECORD_WASM: string =\n  "${binary.toString("base64")}";\n`,
  ).toMatchFileSnapshot("record.wasm.ts");
});
