#!/usr/bin/env node
// This file is CommonJS so that Node's compile cache, where there is one (22.8 and later), is on before the bundle loads.
require("node:module").enableCompileCache?.();

const { main } = require("../bundle/main.js");

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
  // With nothing left to write, this spares waiting for V8's compiler, and freeing memory piece by piece.
  if (process.getActiveResourcesInfo().every((name) => /^(PipeWrap|TTYWrap|MessagePort)$/.test(name))) process.exit();
});
