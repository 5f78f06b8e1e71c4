// DDI Codebook 2, as IPUMS delivers it with each extract.
import { InputError } from "@svyineq/core";
import { elements, type XmlElement, xmlText } from "../bytes/xml.ts";
import { type Field, type Layout } from "./layout.ts";

const textOf = (xml: string, name: string): string => xmlText(elements(xml, name).at(0)?.content ?? "").trim();

/** The categories, and the special codes of an amount, which IPUMS lists in prose: "999999 = N.I.U.". */
function valueLabelsOf(xml: string): Map<string, string> {
  const listed = textOf(xml, "codInstr").matchAll(/(?:^|(?<=Codes))[ \t]*(-?\d+(?:\.\d+)?)[ \t]*=[ \t]*(\S.*)/gm);
  const categories = elements(xml, "catgry").map(
    ({ content }) => [textOf(content, "catValu"), textOf(content, "labl")] as const,
  );
  return new Map([...Array.from(listed, ([, value, label]) => [value, label.trim()] as const), ...categories]);
}

export function ddiLayout(whole: string, name: string): Layout {
  // Prose may hold anything, tags too.
  const xml = whole.replace(/<!--[^]*?-->|<!\[CDATA\[([^]*?)]]>/g, (_, prose = "") =>
    (prose as string).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  );
  if (!/<\/(?:\w+:)?codeBook\s*>/.test(xml)) throw new InputError(`${name} is cut short. Get a new copy.`);
  const files = elements(xml, "fileDscr");
  if (files.length > 1) throw new InputError(`${name} describes ${files.length} data files. Give a layout of one.`);
  const about = files.at(0)?.content ?? "";
  if (/delimit|comma|csv/i.test(textOf(about, "format"))) {
    throw new InputError(`${name} describes a delimited file, which needs no layout. Leave out --layout.`);
  }
  const groups =
    elements(about, "fileStrc").at(0)?.attribute("type") === "hierarchical" ? elements(about, "recGrp") : [];
  const fields = elements(xml, "var").flatMap((variable): Field[] => {
    const { content } = variable;
    const column = variable.attribute("name") ?? variable.attribute("ID") ?? "";
    const location = elements(content, "location").at(0);
    const start = Number(location?.attribute("StartPos")) - 1;
    if (Number.isNaN(start) || Number(location?.attribute("RecSegNo") ?? 1) > 1) {
      throw new InputError(
        `${name} gives ${column} no position on the first line of a record. Write a layout in YAML.`,
      );
    }
    const text = elements(content, "varFormat").at(0)?.attribute("type") === "character";
    const field: Field = {
      name: column,
      start,
      end: Number(location?.attribute("EndPos") ?? start + Number(location?.attribute("width"))),
      type: text ? "text" : "number",
      decimals: text ? 0 : Number(variable.attribute("dcml") || 0),
      label: textOf(content.split(/<(?:\w+:)?catgry/)[0], "labl"),
      valueLabels: valueLabelsOf(content),
    };
    const types = groups.length > 0 ? (variable.attribute("rectype")?.match(/\S+/g) ?? []) : [];
    return types.length === 0 || types.length === groups.length
      ? [field]
      : types.map((record) => ({ ...field, record }));
  });
  const declared = (key: string): string | undefined => groups.map((group) => group.attribute(key)).find(Boolean);
  // The outermost record is tied to no other. The rest come in the order of their variables.
  const rank = (group: XmlElement): number =>
    group.attribute("keyvar") ? fields.findIndex(({ record }) => record === group.attribute("rectype")) >>> 0 : -1;
  const types = groups.toSorted((a, b) => rank(a) - rank(b)).map((group) => group.attribute("rectype") ?? "");
  const records =
    groups.length > 0 ? { field: declared("recidvar") ?? "RECTYPE", types, key: declared("keyvar") } : undefined;
  const encoding = elements(about, "fileType").at(0)?.attribute("charset");
  return { name, fields, records, positions: "characters", encoding };
}
