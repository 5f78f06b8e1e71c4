// Text in any encoding to bytes that the parser can split.
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type StrictDecoder, strictDecoder } from "../bytes/encodings.ts";
import { ByteStream, streamOf } from "../bytes/stream.ts";
import { latin1 } from "../bytes/strings.ts";

const MARKS = [
  ["utf-8", "\xef\xbb\xbf"],
  ["utf-32", "\xff\xfe\0\0"],
  ["utf-32", "\0\0\xfe\xff"],
  ["utf-16le", "\xff\xfe"],
  ["utf-16be", "\xfe\xff"],
] as const;

/** UTF-16 without a byte-order mark shows in the zero half of its Latin letters and digits. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zeros = [0, 0];
  head.forEach((byte, index) => {
    if (byte === 0) zeros[index % 2]++;
  });
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 50) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decoderOf(label: string): StrictDecoder {
  const decoder = strictDecoder(label);
  if (decoder) return decoder;
  throw new InputError(`--encoding ${quote(label)} is not known. Try utf-8, utf-16, windows-1252 or iso-8859-2.`);
}

function transcoded(source: ByteStream, encoding: string, name: string): ByteStream {
  async function* convert(): AsyncGenerator<Uint8Array> {
    const decoder = decoderOf(encoding);
    const decode = (piece?: Uint8Array): Uint8Array => {
      try {
        return new TextEncoder().encode(decoder.decode(piece, { stream: piece !== undefined }));
      } catch {
        throw new InputError(`${name} is not valid ${encoding}: it is truncated, or needs another --encoding.`);
      }
    };
    for await (const piece of source.pieces()) yield decode(piece);
    yield decode();
  }
  return streamOf(convert, () => source.done());
}

/**
 * The text without its byte-order mark, which outranks `label`. If `certain`, the bytes should be UTF-8;
 * otherwise nothing has named their encoding, and they are as in the file.
 */
export async function asUtf8(
  source: ByteStream,
  name: string,
  label: string | undefined,
): Promise<{ bytes: ByteStream; certain: boolean }> {
  const head = await source.peek(1024);
  const declared = label === undefined ? undefined : decoderOf(label).encoding;
  const marked = MARKS.find(([, mark]) => latin1(head, 0, mark.length) === mark);
  if (marked?.[0] === "utf-32") throw new InputError(`${name} is in UTF-32. Save it as UTF-8.`);
  if (marked) await source.take(marked[1].length);
  const encoding = marked?.[0] ?? declared ?? unmarkedUtf16(head);
  if (encoding === undefined || encoding === "utf-8") return { bytes: source, certain: encoding !== undefined };
  return { bytes: transcoded(source, encoding, name), certain: true };
}
