/** The part of TextDecoder that the readers use. Invalid bytes throw. */
export interface StrictDecoder {
  readonly encoding: string;
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** Undefined for a name that is not known. Besides the WHATWG labels, takes the likes of "latin-1" and "cp949". */
export function strictDecoder(name: string): StrictDecoder | undefined {
  const label = name
    .replace(/^utf-?16-?/i, "utf-16")
    .replace(/^latin-/i, "latin")
    .replace(/^(?:(?:cp|ms)-?949|uhc)$/i, "euc-kr");
  try {
    const decoder = new TextDecoder(label, { fatal: true });
    return decoder.encoding === "euc-kr" ? koreanDecoder() : decoder;
  } catch {
    return undefined;
  }
}

let korean: Uint16Array | undefined;

/**
 * Windows-949 by pairs of bytes. Node has only its subset EUC-KR. The rest is the Hangul syllables that EUC-KR lacks,
 * in Unicode's order, at the free pairs from 81 41 on.
 */
function koreanTable(): Uint16Array {
  const table = new Uint16Array(1 << 16);
  const subset = new TextDecoder("euc-kr");
  for (let lead = 0xa1; lead <= 0xfe; lead++) {
    for (let trail = 0xa1; trail <= 0xfe; trail++) {
      const unit = subset.decode(Uint8Array.of(lead, trail)).charCodeAt(0);
      if (unit !== 0xfffd) table[256 * lead + trail] = unit;
    }
  }
  table.set([0x20ac, 0xae], 0xa2e6);
  const taken = new Set(table);
  for (let pair = 0x8141, syllable = 0xac00; syllable <= 0xd7a3; pair++) {
    const trail = pair & 255;
    const letter = (trail | 32) >= 0x61 && (trail | 32) <= 0x7a;
    if (!letter && (trail < 0x81 || trail > (pair < 0xa100 ? 0xfe : 0xa0))) continue;
    while (taken.has(syllable)) syllable++;
    table[pair] = syllable++;
  }
  return table;
}

function koreanDecoder(): StrictDecoder {
  const units = new TextDecoder("utf-16le");
  let lead = 0;
  return {
    encoding: "windows-949",
    decode(bytes = new Uint8Array(0), { stream } = { stream: false }) {
      const table = (korean ??= koreanTable());
      const out = new Uint16Array(bytes.length);
      let length = 0;
      for (const byte of bytes) {
        if (lead === 0 && byte >= 0x80) lead = byte;
        else {
          out[length] = lead === 0 ? byte : table[256 * lead + byte];
          if (out[length++] === 0 && lead !== 0) throw new TypeError("not Windows-949");
          lead = 0;
        }
      }
      if (lead !== 0 && !stream) throw new TypeError("not Windows-949");
      return units.decode(out.subarray(0, length));
    },
  };
}
