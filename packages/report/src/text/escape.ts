// Control codes, the line and paragraph separators, the marks that reorder text, and what is no character at all:
// U+FFFE, its kind and lone surrogates, which XML forbids.
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029\p{Noncharacter_Code_Point}\p{Cs}]/gu;
const UNSAFE_BUT_LINE_FEED = new RegExp(`${UNSAFE.source}(?<!\\n)`, "gu");

/** As JSON writes it: a code for each UTF-16 unit. */
const codeOf = (character: string): string =>
  character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Makes control codes and bidirectional overrides visible. Line feeds stay, as a message may have several lines. */
export function forTerminal(text: string): string {
  return text.replace(UNSAFE_BUT_LINE_FEED, codeOf);
}

/** As `forTerminal`, for text that must keep to one line. */
export function forLine(text: string): string {
  return text.replace(UNSAFE, (character) => (character === "\n" ? "\\n" : codeOf(character)));
}

export const forLines = (lines: readonly string[]): string => lines.map(forLine).join("\n");

/** A whole file of those that are not empty. */
export const inParagraphs = (blocks: readonly string[]): string => `${blocks.filter(Boolean).join("\n\n")}\n`;

/** For an element's content or a quoted attribute. */
export function forHtml(text: string): string {
  return forLine(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

// Inline markup, then what GitHub links by itself, then what opens a block. An underscore within a word is plain.
const MARKDOWN = /[\\`*[\]|~$@#]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)](?= )/gi;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

export function forMarkdown(text: string): string {
  return forLine(text.trim())
    .replace(MARKDOWN, "\\$&")
    .replace(/[&<>]/g, (character) => ENTITIES[character]);
}

const FORMULA = /^\s*[=+\-@＝＋－＠]/;
const NUMBER = /^[+-]?\d+(\.\d+)?$/;

/** One CSV field. Text that a spreadsheet would run as a formula gets a leading apostrophe (OWASP, CSV injection). */
export function forCsv(text: string): string {
  const visible = forTerminal(text);
  const inert = FORMULA.test(visible) && !NUMBER.test(visible) ? `'${visible}` : visible;
  // A spreadsheet set to another locale splits at semicolons, whatever the quotes.
  const field = inert.replace(/([;\n]"*\s*)(?=[=+\-@])/g, "$1'");
  return /[",;\n]|^\s|\s$/.test(field) ? `"${field.replaceAll('"', '""')}"` : field;
}

/** JSON that parses to the same value and holds no raw control code. */
export function toJson(value: unknown, indent?: number): string {
  return forTerminal(JSON.stringify(value, null, indent));
}

const TEX: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "`": "\\textasciigrave{}",
  '"': "\\textquotedbl{}",
  // After a row's end, these would be read as its options.
  "[": "{[}",
  "*": "{*}",
  "-": "-{}",
};
const TEX_MATH = new Map(
  Object.entries({
    α: "\\alpha",
    ε: "\\varepsilon",
    ν: "\\nu",
    μ: "\\mu",
    σ: "\\sigma",
    ξ: "\\xi",
    "−": "-",
    "≤": "\\le",
    "≥": "\\ge",
  }),
);

/** Text for LaTeX. A Greek letter that stands alone is a symbol, which pdfLaTeX has only in mathematics. */
export function forTex(text: string): string {
  return forLine(text).replace(/[\\~^<>|`"[*{}$&#%_−≤≥]|-(?=-)|(?<!\p{L})[αενμσξ](?!\p{L})/gu, (character) =>
    TEX_MATH.has(character) ? `$${TEX_MATH.get(character)}$` : (TEX[character] ?? `\\${character}`),
  );
}
