#!/usr/bin/env node
// This file is CommonJS so that Node's compile cache, where there is one (22.8 and later), is on before the bundle loads.
require("node:module").enableCompileCache?.();

void import("../bundle/main.js").then(async ({ main }) => {
  process.exitCode = await main(process.argv.slice(2));
  // With nothing left to write, this spares waiting for V8's compiler, and freeing memory piece by piece.
  if (process.getActiveResourcesInfo().every((name) => /^(PipeWrap|TTYWrap|MessagePort)$/.test(name))) process.exit();
});
