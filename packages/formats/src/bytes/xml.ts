// Enough of XML for files that programs write, and that may be too large to hold as a tree.

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const PREFIX = "(?:[\\w.-]+:)?";

/** The text of an element or attribute. */
export function xmlText(raw: string): string {
  return raw.replace(/<!\[CDATA\[([^]*?)]]>|&#(x[\da-f]{1,5}|\d{1,6});|&(\w+);/gi, (all, data, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : ((data ?? ENTITIES[name] ?? all) as string),
  );
}

/** Matches an element that does not nest, in any namespace, and captures its attributes and its content. */
export function elementPattern(name: string, flags = ""): RegExp {
  return new RegExp(`<${PREFIX}${name}((?:\\s[^<>]*?)?)(?:/>|>([^]*?)</${PREFIX}${name}\\s*>)`, flags);
}

export function attributePattern(name: string): RegExp {
  return new RegExp(`\\s${PREFIX}${name}\\s*=\\s*(["'])(.*?)\\1`);
}

export interface XmlElement {
  readonly content: string;
  attribute(name: string): string | undefined;
}

export function elements(xml: string, name: string): XmlElement[] {
  return Array.from(xml.matchAll(elementPattern(name, "g")), ([, attributes, content = ""]) => ({
    content,
    attribute: (key) => {
      const raw = attributePattern(key).exec(attributes)?.[2];
      return raw && xmlText(raw);
    },
  }));
}
