// Loads the bundle with the bytecode that the build saved, as compiling it would take longer than a small job.
// This folder is CommonJS because Node's ES module loader is slow to start too.
const { existsSync, readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = path.join(__dirname, "../bundle/main.js");
const cacheFile = path.join(__dirname, "../bundle/main.cache");

// V8 refuses the bytecode of another version, and compiles instead.
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const bundle = { exports: {} };
script.runInThisContext()(bundle, createRequire(filename), pathToFileURL(filename).href, (name) => import(name));

module.exports = { main: bundle.exports.main, script, cacheFile };
