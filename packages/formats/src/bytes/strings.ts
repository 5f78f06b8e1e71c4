// Bytes to strings and back, in any runtime.

/** Above this many bytes, one call with all of them beats adding characters one by one. */
const SHORT = 12;
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A byte to a character, undecoded. TextDecoder's "latin1" is Windows-1252, which would change some. */
export function latin1(bytes: Uint8Array, from = 0, to = bytes.length): string {
  const end = Math.min(to, bytes.length);
  let text = "";
  if (end - from <= SHORT) for (let at = from; at < end; at++) text += String.fromCharCode(bytes[at]);
  else {
    for (let at = from; at < end; at += 8192) {
      text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, Math.min(end, at + 8192))) as string;
    }
  }
  return text;
}

export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) whole.set(part, (at += part.length) - part.length);
  return whole;
}

export function isAscii(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [bits, at] = [0, 0];
  for (const end = bytes.length - 4; at <= end; at += 4) bits |= view.getInt32(at, true);
  for (; at < bytes.length; at++) bits |= bytes[at];
  return (bits & 0x80808080) === 0;
}

/** Browsers refuse to decode shared memory. */
const unshared = (bytes: Uint8Array): Uint8Array =>
  bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes);

/** Undefined unless the bytes are valid UTF-8. */
export function utf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(unshared(bytes));
  } catch {
    return undefined;
  }
}

/** As UTF-8 where valid, and otherwise as Windows-1252, which Excel writes in western Europe and the Americas. */
export function decodeText(bytes: Uint8Array): string {
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1 and lose the euro sign.
  return utf8(bytes) ?? new TextDecoder("windows-1252").decode(unshared(bytes), { stream: true });
}
