import { readFileSync } from "node:fs";
import { InputError, type Params, type Values } from "@svyineq/core";
import { faultsOf, messageOf, type Path, validate } from "@svyineq/core/internal";
import { isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";

/** A YAML or JSON file that a user wrote. */
export interface UserDocument {
  readonly name: string;
  readonly value: unknown;
  /** "line 4": where a key stands or, if it is absent, its nearest parent. */
  locate(path: Path): string;
}

export function readDocument(path: string): UserDocument {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const lineAt = (offset: number): string => `line ${lineCounter.linePos(offset).line}`;
  const [fault] = document.errors;
  if (fault) throw new InputError(`${path}, ${lineAt(fault.pos[0])}: ${fault.message}.`);
  const locate = (steps: Path): string => {
    let node: unknown = document.contents;
    let offset = 0;
    for (const step of steps) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      node = isSeq(node) ? node.items[step as number] : pair?.value;
      offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
    }
    return lineAt(offset);
  };
  return { name: path, value: document.toJS({ maxAliasCount: 100 }), locate };
}

/** Runs a validation of the document's value (or of the part at `base`), and gives each fault its line. */
export function withLines<T>(document: UserDocument, validation: () => T, base: Path = []): T {
  try {
    return validation();
  } catch (error) {
    const faults = faultsOf(error);
    if (!faults) throw error;
    const lines = faults.map(
      ({ path, message }) => `${document.name}, ${document.locate([...base, ...path])}: ${message}`,
    );
    throw new InputError(lines.join("\n"));
  }
}

export function validateDocument<P extends Params>(document: UserDocument, params: P): Values<P> {
  return withLines(document, () => validate(params, document.value, document.name));
}
