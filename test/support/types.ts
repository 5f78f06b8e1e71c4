import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT, scratch } from "./command.ts";

/** The compiler's exit code and output for these files, which may import "svyineq". */
export function typeCheck(files) {
  const compilerOptions = { types: [], paths: { svyineq: [join(ROOT, "packages/cli/src/index.ts")] } };
  const cwd = scratch({
    ...files,
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ extends: join(ROOT, "tsconfig.json"), compilerOptions, include: ["*.ts"] }),
  });
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", cwd], { encoding: "utf8" });
  return [status, stdout];
}
