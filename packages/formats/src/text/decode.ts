import { isUtf8 } from "node:buffer";

/** What Excel and most Windows programs write in western Europe and the Americas. */
const LEGACY_ENCODING = "windows-1252";

/** Bytes as UTF-8 where they are valid as such, and as Windows-1252 otherwise. */
export function decodeText(bytes: Buffer): string {
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1 and lose the euro sign.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder(LEGACY_ENCODING).decode(bytes, { stream: true });
}
