import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { readyMadeDocument } from "@svyineq/formats";
import { readDocument, type UserDocument } from "@svyineq/formats/node";

export function readyMadeDesigns(): { name: string; summary: string; text: string }[] {
  return Object.entries(READY_MADE).map(([name, text]) => {
    const { description } = readyMadeDocument(READY_MADE, name).value as { description: string };
    return { name, summary: description, text };
  });
}

/** `--design srs` and `design: srs` say on purpose that the sample is a simple random one. */
export const isSrs = (name: unknown): boolean => typeof name === "string" && name.toLowerCase() === "srs";

/** Its second file lies in a job's folder, or else in the working directory. `readyMade` names the design that is used. */
export function readReadyMade(name: string, jobFolder?: string): UserDocument & { readonly readyMade: string } {
  const document = readyMadeDocument(READY_MADE, name);
  const file = (document.value as { replicates?: { file?: string } }).replicates?.file;
  if (file === undefined || existsSync(resolve(jobFolder ?? "", file))) return { ...document, readyMade: name };
  const oneFile = `${name}-one-file`;
  if (oneFile in READY_MADE)
    return { ...readyMadeDocument(READY_MADE, oneFile, ` (as there is no ${file} here)`), readyMade: oneFile };
  const where = jobFolder === undefined ? "in the working directory" : "beside the job";
  throw new InputError(
    `${document.name} needs the replicate file ${file} ${where}. For another name or place, ` +
      `run "svyineq designs ${name} > design.yaml", edit its "file", and use --design design.yaml.`,
  );
}

/**
 * A ready-made design, or else the design file at a path. Paths in it are relative to `folder`.
 * A name always means the ready-made design, whatever the working directory holds; "./scf" is a file.
 */
export function readDesignFile(nameOrPath: string): UserDocument & { readonly folder: string } {
  if (/^[\w-]+$/.test(nameOrPath)) {
    const [name, names] = [nameOrPath.toLowerCase(), Object.keys(READY_MADE)];
    if (names.includes(name)) return { ...readReadyMade(name), folder: process.cwd() };
    if (!existsSync(nameOrPath)) {
      throw new InputError(
        `${quote(nameOrPath)} is neither a file nor a ready-made design. Give a path, or one of srs, ${names.join(", ")}.`,
      );
    }
  }
  return { ...readDocument(nameOrPath), folder: dirname(resolve(nameOrPath)) };
}
