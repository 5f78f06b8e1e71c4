// .xlsx workbooks (ECMA-376, part 1, section 18). A sheet is read as it is inflated: the spreadsheet library holds
// it whole, several times over, and drops the later runs of some texts.
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type Member, memberBytes } from "../archives/zip.ts";
import { BinaryFile } from "../bytes/file.ts";
import { LIMITS } from "../bytes/limits.ts";
import { latin1 } from "../bytes/strings.ts";
import { attributePattern, elementPattern, elements, xmlText } from "../bytes/xml.ts";
import { type Cell, cellOf, type Merge, placeOf, type Row, type Sheet } from "./sheet.ts";

const [MAX_ROWS, MAX_COLUMNS] = [1_048_576, 16_384];
const [ROW, CELL, TEXT, SOUND] = ["row", "c", "t", "rPh"].map((name) => elementPattern(name, "g"));
const [VALUE, FORMULA] = ["v", "f"].map((name) => elementPattern(name));
const [PLACE, TYPE] = ["r", "t"].map(attributePattern);
const DAYS_BEFORE_1970 = 25_569;

const unescaped = (raw: string): string =>
  xmlText(raw).replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

/** All runs of a text, without its guides to pronunciation. */
const richText = (xml: string): string =>
  Array.from(xml.replace(SOUND, "").matchAll(TEXT), ([, , raw = ""]) => unescaped(raw)).join("");

/** A part's text, in pieces that each end with a closing tag of `element`, but for the last. */
async function* piecesOf(file: BinaryFile, member: Member, element = ""): AsyncGenerator<string> {
  const bytes = memberBytes(file, member);
  const mark = latin1(await bytes.peek(2));
  const decoder = new TextDecoder(mark === "\xff\xfe" ? "utf-16le" : mark === "\xfe\xff" ? "utf-16be" : "utf-8");
  const closing = new RegExp(`^[^]*</(?:[\\w.-]+:)?${element}>`);
  let rest = "";
  for await (const piece of bytes.pieces()) {
    const text = decoder.decode(piece, { stream: true });
    const end = element ? (closing.exec(text)?.[0].length ?? 0) : 0;
    if (end > 0) yield rest + text.slice(0, end);
    rest = end > 0 ? text.slice(end) : rest + text;
    if (rest.length > 4 * LIMITS.recordBytes) throw file.corrupt(`its part ${quote(member.name)} has no rows`);
  }
  yield rest;
}

/** `stale` is true if the workbook asks to be recalculated: libraries that write formulas store 0 as each one's value. */
function cellFrom(type: string | undefined, xml: string, strings: readonly string[], stale: boolean): Cell | null {
  const raw = VALUE.exec(xml)?.[2]?.trim() ?? "";
  const written = FORMULA.exec(xml);
  const formula = written ? xmlText(written[2] ?? "") : undefined;
  if (type === "inlineStr" || type === "str") return cellOf(richText(xml) || unescaped(raw), formula);
  if (raw === "" || (stale && written && raw === "0")) return cellOf(undefined, formula);
  if (type === "e") return cellOf(undefined, formula, raw);
  if (type === "b") return cellOf(raw === "1" || raw === "true", formula);
  if (type === "s") return Number(raw) in strings ? cellOf(strings[Number(raw)], formula) : null;
  const value = type === "d" ? Date.parse(raw.replace(/(T[\d:.]+)$/, "$1Z")) / 864e5 + DAYS_BEFORE_1970 : Number(raw);
  return cellOf(Number.isFinite(value) ? value : raw, formula);
}

function positionOf(reference: string): Merge["s"] {
  const digits = reference.search(/\d/);
  return { r: Number(reference.slice(digits)) - 1, c: placeOf(reference.slice(0, digits)) };
}

async function readCells(
  pieces: AsyncIterable<string>,
  strings: readonly string[],
  stale: boolean,
  damaged: Error,
): ReturnType<Sheet["read"]> {
  const rows: Row[] = [];
  let [index, last] = [-1, ""];
  for await (last of pieces) {
    for (const [, attributes, content = ""] of last.matchAll(ROW)) {
      const before = index;
      index = Number(PLACE.exec(attributes)?.[2] ?? index + 2) - 1;
      if (!(index > before && index < MAX_ROWS)) throw damaged;
      const cells: Cell[] = [];
      let place = -1;
      for (const [, own, xml = ""] of content.matchAll(CELL)) {
        const reference = PLACE.exec(own)?.[2];
        place = reference === undefined ? place + 1 : positionOf(reference).c;
        const cell = cellFrom(TYPE.exec(own)?.[2], xml, strings, stale);
        if (cell === null || !(place >= 0 && place < MAX_COLUMNS)) throw damaged;
        if (cell !== undefined) cells[place] = cell;
      }
      // A copy has no spare room.
      if (cells.length > 0) rows.push({ index, cells: cells.slice() });
    }
  }
  if (!/<\/(?:[\w.-]+:)?worksheet>|<(?:[\w.-]+:)?worksheet[^<>]*\/>/.test(last)) throw damaged;
  const ranges = elements(last, "mergeCell").map((merge) => (merge.attribute("ref") ?? "").split(":").map(positionOf));
  return { rows, merges: ranges.map(([s, e = s]) => ({ s, e })) };
}

export async function xlsxSheets(file: BinaryFile, members: readonly Member[]): Promise<Sheet[]> {
  const part = (path: string): Member => {
    const member = members.find(({ name }) => name.toLowerCase() === path.toLowerCase());
    if (member) return member;
    throw file.corrupt(`its part ${quote(path)} is missing`);
  };
  const whole = async (path: string): Promise<string> => (await piecesOf(file, part(path)).next()).value as string;
  const links = async (from: string): Promise<Record<"id" | "type" | "path", string>[]> =>
    elements(await whole(from.replace(/[^/]*$/, "_rels/$&.rels")), "Relationship").map((link) => ({
      id: link.attribute("Id") ?? "",
      type: link.attribute("Type")?.split("/").at(-1) ?? "",
      path: decodeURI(new URL(link.attribute("Target") ?? "", `file:///${from}`).pathname.slice(1)),
    }));
  const bookPath = (await links("")).find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const book = await whole(bookPath);
  const sheets = elements(book, "sheet");
  if (sheets.length === 0) throw new InputError(`${file.name} is an Office document, but not a workbook.`);
  const parts = await links(bookPath);
  const stale = /^(?:1|true)$/.test(elements(book, "calcPr").at(0)?.attribute("fullCalcOnLoad") ?? "");
  const strings: string[] = [];
  for (const { path } of parts.filter(({ type }) => type === "sharedStrings")) {
    for await (const piece of piecesOf(file, part(path), "si")) {
      for (const { content } of elements(piece, "si")) strings.push(richText(content));
    }
  }
  return sheets.map((sheet) => {
    const name = unescaped(sheet.attribute("name") ?? "");
    const link = parts.find(({ id }) => id === sheet.attribute("id"));
    const damaged = file.corrupt(`its sheet ${quote(name)} cannot be parsed`);
    const read: Sheet["read"] = async () => {
      if (!link) throw damaged;
      if (link.type !== "worksheet") return { rows: [], merges: [] };
      return readCells(piecesOf(file, part(link.path), "row"), strings, stale, damaged);
    };
    return { name, hidden: /hidden/i.test(sheet.attribute("state") ?? ""), read };
  });
}
