import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/command.ts";

/** Lints a tree whose files, named as PACKAGE/PATH, hold these lines. */
function lint(sources) {
  const files = Object.entries(sources).map(([path, text]) => [`packages/${path.replace("/", "/src/")}`, text]);
  const args = [join(ROOT, "scripts/layers.mjs"), scratch(Object.fromEntries(files))];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return { status, stderr };
}
const from = (name) => `import type { A } from "${name}";`;

test("imports that run one way pass, whatever the tests import", () => {
  const sources = {
    "core/contracts/a.ts": "",
    "core/contracts/a.test.ts": from("../data/b.ts"),
    "core/data/b.ts": from("../contracts/a.ts"),
    "core/index.ts": from("./data/b.ts"),
    "formats/node/file.ts": from("node:fs") + from("@svyineq/core/internal"),
  };
  expect(lint(sources)).toEqual({ status: 0, stderr: "" });
});

test.each([
  ["a later layer", { "core/data/a.ts": from("../sample/b.ts") }, "a.ts imports ../sample/b.ts: that is a later layer"],
  ["a folder that is no layer", { "core/utils/a.ts": from("../data/b.ts") }, "core's folders are contracts, data"],
  ["Node in core", { "core/data/a.ts": 'await import("node:fs");' }, "may use Node's modules"],
  ["a package beside it", { "measures/a.ts": from("@svyineq/designs") }, "measures may not depend on designs"],
  ["a path into another package", { "cli/a.ts": from("../../core/src/index.ts") }, "imported by its name"],
  [
    "a circle of files",
    { "report/a.ts": from("./b.ts"), "report/b.ts": 'export * from "./a.ts";' },
    "A circle:\n  report/src/a.ts imports report/src/b.ts\n  report/src/b.ts imports report/src/a.ts",
  ],
  [
    "a circle of folders whose files make none",
    { "report/text/a.ts": from("../html/b.ts"), "report/html/c.ts": from("../text/d.ts") },
    "report/src/html/c.ts imports report/src/text/d.ts",
  ],
])("%s is refused", (_, sources, message) => {
  expect(lint(sources)).toEqual({ status: 1, stderr: expect.stringContaining(message) });
});
