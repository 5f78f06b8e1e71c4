import { viewOf } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { joinBytes } from "../bytes/strings.ts";
import { type Block, rowsPerBlock } from "../records/dataset.ts";
import { type Dictionary } from "./dictionary.ts";

const PADDING = 0;
const END = 252;
const LITERAL = 253;
const BLANKS = 254;
const MISSING = 255;

/**
 * Expands SPSS's bytecode into rows. Eight codes are followed by the 8-byte literals that they call for;
 * any other code stands for a whole cell. `chunks` may be cut anywhere.
 */
export async function* expandBytecode(
  file: BinaryFile,
  chunks: Iterable<Block> | AsyncIterable<Block>,
  dictionary: Dictionary,
  missing: number,
): AsyncGenerator<Block> {
  const rowBytes = 8 * dictionary.cells;
  const blockBytes = rowBytes * rowsPerBlock(rowBytes);
  const state: State = {
    cells: cellsOfCodes(dictionary, missing),
    // One group of codes may run past the end of a block.
    output: new Int32Array(blockBytes / 4 + 16),
    filled: 0,
    ended: false,
  };
  const output = new Uint8Array(state.output.buffer);
  let rest: Uint8Array = new Uint8Array(0);
  for await (const { bytes, done } of chunks) {
    rest = joinBytes([rest, bytes]);
    for (;;) {
      rest = rest.subarray(expandGroups(rest, state, blockBytes / 4));
      if (4 * state.filled < blockBytes) break;
      yield { bytes: output.subarray(0, blockBytes), done };
      state.output.copyWithin(0, blockBytes / 4, state.filled);
      state.filled -= blockBytes / 4;
    }
    if (state.ended) break;
  }
  const cutShort = !state.ended && rest.some((byte) => byte !== PADDING);
  if (cutShort || (4 * state.filled) % rowBytes !== 0) throw file.corrupt("its last row is incomplete");
  yield { bytes: output.subarray(0, 4 * state.filled), done: 1 };
}

/** Cells are moved as pairs of 32-bit words, which keeps the bytes of strings intact. */
interface State {
  readonly cells: Int32Array;
  readonly output: Int32Array;
  filled: number;
  ended: boolean;
}

const HOST_LITTLE = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

function cellsOfCodes({ bias, little }: Dictionary, missing: number): Int32Array {
  const bytes = new Uint8Array(256 * 8);
  const view = viewOf(bytes);
  for (let code = 1; code < END; code++) view.setFloat64(8 * code, code - bias, little);
  bytes.fill(0x20, 8 * BLANKS, 8 * BLANKS + 8);
  view.setFloat64(8 * MISSING, missing, little);
  return new Int32Array(bytes.buffer);
}

/** Expands whole groups until `limit` words are filled. Returns the number of bytes used. */
function expandGroups(input: Uint8Array, state: State, limit: number): number {
  const { cells, output } = state;
  const view = viewOf(input);
  let at = 0;
  while (!state.ended && state.filled < limit && at + 8 <= input.length) {
    let literal = at + 8;
    let filled = state.filled;
    for (let i = at; i < at + 8 && !state.ended; i++) {
      const code = input[i];
      if (code === LITERAL) {
        if (literal + 8 > input.length) return at;
        output[filled++] = view.getInt32(literal, HOST_LITTLE);
        output[filled++] = view.getInt32(literal + 4, HOST_LITTLE);
        literal += 8;
      } else if (code === END) state.ended = true;
      else if (code !== PADDING) {
        output[filled++] = cells[2 * code];
        output[filled++] = cells[2 * code + 1];
      }
    }
    state.filled = filled;
    at = literal;
  }
  return at;
}
