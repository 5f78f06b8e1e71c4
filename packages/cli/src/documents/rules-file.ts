import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { readDocument, withLines } from "@svyineq/formats/node";
import { parseRules, type Rules } from "@svyineq/report";

/** This module lies one level under its package in the bundle, and two in src/. */
function readyMadePaths(): Map<string, string> {
  const up = existsSync(new URL("../package.json", import.meta.url)) ? ".." : "../..";
  const folder = fileURLToPath(new URL(`${up}/rules`, import.meta.url));
  return new Map(
    readdirSync(folder)
      .sort()
      .map((file) => [basename(file, ".yaml"), join(folder, file)]),
  );
}

function parseFile(path: string): Rules {
  const document = readDocument(path);
  return withLines(document, () => parseRules(document.value));
}

export function readyMadeRules(): { name: string; summary: string; text: string }[] {
  return [...readyMadePaths()].map(([name, path]) => ({
    name,
    summary: parseFile(path).description ?? "",
    text: readFileSync(path, "utf8"),
  }));
}

/**
 * The rules in the file `name`, which lies at `path`, or else the ready-made rules of that name.
 * The result has a `path` if they are the user's own.
 */
export function readRules(name: string, path = name): { readonly path?: string; readonly values: Rules } {
  const isFile = existsSync(path) && !statSync(path).isDirectory();
  if (isFile || !/^[\w-]+$/.test(name)) return { path, values: parseFile(path) };
  const shipped = readyMadePaths();
  const found = shipped.get(name.toLowerCase());
  if (found) return { values: parseFile(found) };
  throw new InputError(
    `${quote(name)} is neither a file nor ready-made rules. Give a path, or one of ${[...shipped.keys()].join(", ")}.`,
  );
}
