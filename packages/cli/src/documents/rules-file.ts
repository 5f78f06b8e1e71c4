import { readDocument, withLines } from "@svyineq/formats/node";
import { parseRules, type Rules } from "@svyineq/report";

export function readRules(path: string): Rules {
  const document = readDocument(path);
  return withLines(document, () => parseRules(document.value));
}
