/** Expands one compressed row into `row`. False unless the input is valid and fills it exactly. */
export type Decompress = (input: Uint8Array, row: Uint8Array) => boolean;

/** What RLE's commands 5 to 7, and 13 to 15, repeat: "@" (a blank in EBCDIC), a blank, a zero. */
const FILLERS = [0x40, 0x20, 0x00];

/** COMPRESS=CHAR. A control byte holds a command in its high half and part of a length in its low half. */
export const expandRle: Decompress = (input, row) => {
  let at = 0;
  let filled = 0;
  while (at < input.length) {
    const command = input[at] >> 4;
    const low = input[at++] & 15;
    let length: number;
    let filler = -1;
    if (command <= 1) length = 64 + 4096 * command + 256 * low + input[at++];
    else if (command === 2) length = 96 + low;
    else if (command === 3) return false;
    else if (command <= 7) {
      length = (command === 4 ? 18 : 17) + 256 * low + input[at++];
      filler = command === 4 ? input[at++] : FILLERS[command - 5];
    } else if (command <= 11) length = 1 + 16 * (command - 8) + low;
    else {
      length = (command === 12 ? 3 : 2) + low;
      filler = command === 12 ? input[at++] : FILLERS[command - 13];
    }
    const end = filled + length;
    if (at > input.length || end > row.length) return false;
    if (filler >= 0) while (filled < end) row[filled++] = filler;
    else while (filled < end) row[filled++] = input[at++];
  }
  return at === input.length && filled === row.length;
};

/**
 * COMPRESS=BINARY: Ross Data Compression. Sixteen flag bits say which of the next sixteen items are literal bytes;
 * the others are runs, or copies of earlier output.
 */
export const expandRdc: Decompress = (input, row) => {
  let at = 0;
  let filled = 0;
  let flags = 0;
  for (let mask = 0; at < input.length; mask >>= 1) {
    if (mask === 0) {
      flags = (input[at] << 8) | input[at + 1];
      mask = 0x8000;
      at += 2;
      if (at >= input.length) break;
    }
    if ((flags & mask) === 0) {
      row[filled++] = input[at++];
      continue;
    }
    const command = input[at] >> 4;
    const low = input[at++] & 15;
    const wide = command === 0 ? 0 : low + 16 * input[at++];
    const length = command === 0 ? 3 + low : command === 1 ? 19 + wide : command === 2 ? 16 + input[at++] : command;
    const filler = command <= 1 ? input[at++] : -1;
    const end = filled + length;
    if (at > input.length || end > row.length) return false;
    if (filler >= 0) while (filled < end) row[filled++] = filler;
    else if (3 + wide > filled) return false;
    else for (; filled < end; filled++) row[filled] = row[filled - 3 - wide];
  }
  return at === input.length && filled === row.length;
};
