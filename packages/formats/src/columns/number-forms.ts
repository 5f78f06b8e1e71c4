// The ways in which people and spreadsheets write one number.

/** The powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export type Mark = "." | ",";

export const otherMark = (mark: Mark): Mark => (mark === "." ? "," : ".");

/** A text's value under each decimal mark, NaN where it is no number under that mark. */
export interface Readings {
  readonly ".": number;
  readonly ",": number;
  readonly currency?: string;
}

const NO_NUMBER: Readings = { ".": Number.NaN, ",": Number.NaN };

/** Digits in threes, or in the Indian twos and a three, with one separator throughout. */
const grouped = (other: string): string =>
  `[1-9]\\d{0,2}([${other} '])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(?:[${other}]\\d\\d)+[${other}]\\d{3}`;

const PLAIN = { ".": /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i, ",": /^(?:\d+(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i };
const GROUPED = {
  ".": new RegExp(`^(?:${grouped(",")})(?:\\.\\d+)?$`),
  ",": new RegExp(`^(?:${grouped(".")})(?:,\\d+)?$`),
};

const SIGNED = /^([+-]?) ?([A-Z]{0,3}\p{Sc}|\p{L}{1,3}\.?)? ?([+-]?)([\d.,](?:[\d.,' ]*[\d.])?(?:[eE][+-]?\d+)?)(.*)$/u;
const SUFFIX = /^ ?([A-Z]{0,3}\p{Sc}|\p{L}{1,3}\.?)?(-?)$/u;
const CURRENCY_WORD = /\p{Sc}|^(?:kr|zł|Kč|Ft|Fr|Rs|Rp|lei)\.?$/u;

let currencyCodes: Set<string> | undefined;

function isCurrency(text: string): boolean {
  if (CURRENCY_WORD.test(text)) return true;
  currencyCodes ??= new Set(Intl.supportedValuesOf("currency"));
  return currencyCodes.has(text);
}

function magnitude(digits: string, mark: Mark): number {
  let plain: string;
  if (PLAIN[mark].test(digits)) plain = digits;
  else if (GROUPED[mark].test(digits)) plain = digits.replace(mark === "." ? /[, ']/g : /[. ']/g, "");
  else return Number.NaN;
  const value = Number(mark === "." ? plain : plain.replace(",", "."));
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Reads a trimmed text: signs (also U+2212, trailing, or accountants' brackets), a currency and grouped digits. */
export function readingsOf(text: string): Readings {
  if (PLAIN["."].test(text)) return { ".": magnitude(text, "."), ",": magnitude(text, ",") };
  if (text.length > 400) return NO_NUMBER;
  const simple = text
    .replace(/\s+/g, " ")
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2212\u2013]/g, "-")
    .replaceAll("\u2019", "'")
    .replace(/^([^\d(]*)\(([^()]+)\)(\D*)$/, "-$1$2$3");
  const parts = SIGNED.exec(simple);
  const suffix = parts && SUFFIX.exec(parts[5]);
  if (!parts || !suffix) return NO_NUMBER;
  const signs = parts[1] + parts[3] + suffix[2];
  const currency: string | undefined = parts[2] ?? suffix[1];
  if (signs.length > 1 || (parts[2] && suffix[1]) || (currency && !isCurrency(currency))) return NO_NUMBER;
  const sign = signs === "-" ? -1 : 1;
  return { ".": sign * magnitude(parts[4], "."), ",": sign * magnitude(parts[4], ","), currency };
}
