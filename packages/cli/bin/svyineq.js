#!/usr/bin/env node
const { main } = require("./load.js");

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
  // With nothing left to write, this spares waiting for V8's compiler, and freeing memory piece by piece.
  if (process.getActiveResourcesInfo().every((name) => /^(PipeWrap|TTYWrap|MessagePort)$/.test(name))) process.exit();
});
