import { join } from "node:path";
import { builtIns } from "svyineq";
import { describe, expect, test } from "vitest";
import { ROOT, svyineq } from "../support/command.ts";

describe("svyineq check", () => {
  test("passes every built-in", () => {
    const result = svyineq(["check", "--format", "json"]);
    const { reports } = result.json();
    expect(reports.flatMap(({ failures }) => failures)).toEqual([]);
    expect(reports.length).toBe(
      ["measure", "design", "density", "preset", "variance", "interval"].flatMap((kind) => builtIns.list(kind)).length,
    );
    expect(result.status).toBe(0);
  });

  test("passes the examples, with simulation", () => {
    const plugins = ["hoover", "expectile", "systematic"].map((name) => join(ROOT, `examples/plugins/${name}.ts`));
    const { status, stdout } = svyineq(["check", "--simulate", ...plugins.flatMap((path) => ["--plugin", path])]);
    expect(stdout).toMatch(/^ok +measure +hoover +8 checks\n.*\n3 passed, 0 failed\.\n$/s);
    expect(status).toBe(0);
  });
});
