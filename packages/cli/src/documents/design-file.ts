import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type ColumnSource, type DesignDefinition, type DesignSpec, InputError } from "@svyineq/core";
import { designColumn, isRecord, quote, resolveDesign } from "@svyineq/core/internal";
import { readDocument, type UserDocument } from "@svyineq/formats/node";

/** This module lies one level under its package in the bundle, and two in src/ and dist/. */
function readyMadeFolder(): string {
  const up = existsSync(new URL("../package.json", import.meta.url)) ? ".." : "../..";
  return fileURLToPath(new URL(`${up}/designs`, import.meta.url));
}

const readyMadePath = (name: string): string => join(readyMadeFolder(), `${name}.yaml`);

function readyMadeNames(): string[] {
  const files = readdirSync(readyMadeFolder()).filter((file) => file.endsWith(".yaml"));
  return files.map((file) => basename(file, ".yaml")).sort();
}

export function readyMadeDesigns(): { name: string; summary: string; text: string }[] {
  return readyMadeNames().map((name) => {
    const { description } = readDocument(readyMadePath(name)).value as { description: string };
    return { name, summary: description, text: readFileSync(readyMadePath(name), "utf8") };
  });
}

/** The ready-made designs whose columns a header has. A second file of replicates is not looked for. */
export function designsFitting(data: ColumnSource, designs: readonly DesignDefinition[]): string[] {
  return readyMadeNames().filter((name) => {
    const spec = readDocument(readyMadePath(name)).value as DesignSpec;
    const { weight, replicates, implicates } = spec;
    try {
      if (!isRecord(replicates) || replicates.file === undefined) return Boolean(resolveDesign(spec, designs, data));
      for (const column of [weight ?? [], replicates.key].flat()) designColumn(data, String(column));
      return Boolean(resolveDesign({ type: "srs", implicates }, designs, data));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

/** A ready-made design's keys, unless it needs a second file. */
export function selfContainedDesign(name: string): DesignSpec | undefined {
  const spec = readDocument(readyMadePath(name)).value as DesignSpec;
  return isRecord(spec.replicates) && spec.replicates.file !== undefined ? undefined : spec;
}

/** `--design srs` and `design: srs` say on purpose that the sample is a simple random one. */
export const isSrs = (name: unknown): boolean => typeof name === "string" && name.toLowerCase() === "srs";

function readReadyMade(name: string): UserDocument {
  const document = readDocument(readyMadePath(name), `The ready-made design ${name}`);
  const file = (document.value as { replicates?: { file?: string } }).replicates?.file;
  if (file === undefined || existsSync(file)) return document;
  const oneFile = `${name}-one-file`;
  if (existsSync(readyMadePath(oneFile)))
    return readDocument(readyMadePath(oneFile), `The ready-made design ${oneFile} (as there is no ${file} here)`);
  throw new InputError(
    `${document.name} needs the replicate file ${file} in the working directory. For another name or place, ` +
      `run "svyineq designs ${name} > design.yaml", edit its "file", and use --design design.yaml.`,
  );
}

/**
 * A ready-made design, or else the design file at a path. Paths in it are relative to `folder`.
 * A name always means the ready-made design, whatever the working directory holds; "./scf" is a file.
 */
export function readDesignFile(nameOrPath: string): UserDocument & { readonly folder: string } {
  if (/^[\w-]+$/.test(nameOrPath)) {
    const [name, names] = [nameOrPath.toLowerCase(), readyMadeNames()];
    if (names.includes(name)) return { ...readReadyMade(name), folder: process.cwd() };
    if (!existsSync(nameOrPath)) {
      throw new InputError(
        `${quote(nameOrPath)} is neither a file nor a ready-made design. Give a path, or one of srs, ${names.join(", ")}.`,
      );
    }
  }
  return { ...readDocument(nameOrPath), folder: dirname(resolve(nameOrPath)) };
}
