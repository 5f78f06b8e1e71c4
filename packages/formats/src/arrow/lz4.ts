// The LZ4 frame format, the default compression of Feather files. Its blocks may refer back to earlier ones,
// which decoders of single blocks cannot follow.

const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 8, 16];

/** Decodes one block into `out` from `start` on, and gives the position after it. */
function decodeBlock(block: Uint8Array, out: Uint8Array, start: number): number {
  let [read, written] = [0, start];
  const extended = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; read++) {
      length += block[read];
      more = block[read] === 255;
    }
    return length;
  };
  while (read < block.length) {
    const token = block[read++];
    const literals = extended(token >> 4);
    if (!(read + literals <= block.length && written + literals <= out.length)) throw new Error("bad LZ4 literals");
    for (const end = read + literals; read < end; ) out[written++] = block[read++];
    if (read === block.length) break;
    const distance = block[read++] | (block[read++] << 8);
    const end = written + extended(token & 15) + 4;
    if (!(distance > 0 && distance <= written && end <= out.length)) throw new Error("bad LZ4 match");
    for (; written < end; written++) out[written] = out[written - distance];
  }
  return written;
}

/** Fills `out`, which has the content's exact size. */
export function decodeLz4Frame(frame: Uint8Array, out: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const flags = frame[4];
  if (view.getUint32(0, true) !== MAGIC || flags & HAS_DICTIONARY) throw new Error("bad LZ4 frame");
  let read = flags & HAS_SIZE ? 15 : 7;
  let written = 0;
  for (let word = view.getInt32(read, true); word !== 0; word = view.getInt32(read, true)) {
    const block = frame.subarray(read + 4, read + 4 + (word & 0x7fffffff));
    // The top bit marks a block that is stored as it is.
    if (word < 0) out.set(block, written);
    written = word < 0 ? written + block.length : decodeBlock(block, out, written);
    read += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (written !== out.length) throw new Error("LZ4 data of the wrong length");
  return out;
}
