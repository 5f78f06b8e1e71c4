import { InputError } from "@svyineq/core";
import { faultsOf, messageOf, type Path, quote } from "@svyineq/core/internal";
import {
  type Document,
  type ErrorCode,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from "yaml";
import { megabytes } from "../bytes/limits.ts";
import { MOST_DOCUMENT_BYTES, plainText } from "./text.ts";

/** A YAML or JSON file that a user wrote. */
export interface UserDocument {
  readonly name: string;
  readonly value: unknown;
  /** "line 4": where a key stands or, if it is absent, its nearest parent. */
  locate(path: Path): string;
}

const INDENT = "Write one key on a line, and indent the keys of one level alike.";
const REMEDIES: Partial<Record<ErrorCode, string>> = {
  DUPLICATE_KEY: "a key is given twice. Keep one of the two.",
  MULTIPLE_DOCS: 'a second document starts here. Remove the "---", or put each document in its own file.',
  TAB_AS_INDENT: "the indentation mixes tabs and spaces. Use spaces.",
  BAD_DQ_ESCAPE: "a backslash stands inside double quotes. Write a path with / or with \\\\.",
  BLOCK_AS_IMPLICIT_KEY: `a key is out of place. ${INDENT} Put quotes around text that has ": " in it.`,
  MULTILINE_IMPLICIT_KEY: `expected "key: value", with a space after the colon. ${INDENT}`,
  BAD_ALIAS: "a value starts with * or &. Put quotes around it.",
  TAG_RESOLVE_FAILED: "a value starts with !. Put quotes around it.",
};

/** YAML forbids tabs as indentation, but they have only one meaning in a file that indents with nothing else. */
function withoutTabs(text: string): string {
  return /^ +[^\s#]/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
}

function firstFault(document: Document, text: string): { offset: number; message: string } | undefined {
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const [offset] = error.pos;
    const line = text
      .slice(text.lastIndexOf("\n", offset - 1) + 1)
      .split("\n", 1)[0]
      .trim();
    const message = REMEDIES[error.code] ?? `this is not valid YAML or JSON (${error.message}).`;
    return { offset, message: line === "" ? message : `${message} The line is ${quote(line)}.` };
  }
  let fault: ReturnType<typeof firstFault>;
  const anchors = new Map<string, Node>();
  visit(document, {
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
    },
    Alias(_, { source, range }, parents) {
      const target = anchors.get(source);
      if (target && !parents.includes(target)) return;
      const remedy = target
        ? "refers to the value that holds it"
        : "names no anchor. If it is text, put quotes around it";
      fault ??= { offset: range?.[0] ?? 0, message: `${quote(`*${source}`)} ${remedy}.` };
    },
  });
  return fault;
}

function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
  }
  return offset;
}

/** `name` is what messages call the file. */
export function documentText(bytes: Uint8Array, name: string): string {
  if (bytes.length >= MOST_DOCUMENT_BYTES) {
    const most = megabytes(MOST_DOCUMENT_BYTES);
    throw new InputError(`${name} has over ${most}. Check that it is the YAML or JSON file, not the data.`);
  }
  return withoutTabs(plainText(bytes, name));
}

export function documentOf(bytes: Uint8Array, name: string): UserDocument {
  const text = documentText(bytes, name);
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): string => `line ${lineCounter.linePos(offset).line}`;
  try {
    const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
    const fault = firstFault(document, text);
    if (fault) throw new InputError(`${name}, ${lineAt(fault.offset)}: ${fault.message}`);
    const value: unknown = document.toJS({ maxAliasCount: 1000 });
    if (value === null) throw new InputError(`${name} is empty. Write its keys in YAML or JSON.`);
    return { name, value, locate: (steps) => lineAt(offsetOf(document, steps)) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} nests or repeats its values in a way that cannot be read (${messageOf(error)}).`);
  }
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
