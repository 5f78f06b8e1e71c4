#!/usr/bin/env node
const { main } = require("./load.js");

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
  // Once nothing is left to do, this spares freeing a large job's memory piece by piece.
  process.once("beforeExit", () => process.exit());
});
