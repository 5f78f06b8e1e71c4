import { InputError } from "@svyineq/core";
import { type Input } from "../bytes/input.ts";
import { megabytes } from "../bytes/limits.ts";
import { joinBytes } from "../bytes/strings.ts";
import { plainText } from "../documents/text.ts";
import { ddiLayout } from "./ddi-layout.ts";
import { checked, type Layout } from "./layout.ts";
import { sasLayout } from "./sas-layout.ts";
import { stataLayout } from "./stata-layout.ts";
import { yamlLayout } from "./yaml-layout.ts";

/** A codebook lists every category of every variable. */
const MOST_BYTES = 64 << 20;

/** Tells the kind of layout by its content, as agencies name them all .txt. */
export async function readLayout({ name, bytes: stream }: Input): Promise<Layout> {
  const pieces: Uint8Array[] = [];
  for await (const piece of stream.pieces()) {
    pieces.push(piece);
    if (stream.position <= MOST_BYTES) continue;
    throw new InputError(`${name} has over ${megabytes(MOST_BYTES)}. Check that it is the layout, not the data.`);
  }
  const bytes = joinBytes(pieces);
  const text = plainText(bytes, name);
  if (/^\s*</.test(text) && /<(?:\w+:)?codeBook\b/.test(text)) return checked(ddiLayout(text, name));
  if (/^[ \t]*(?:(?:infile|infix)\s+)?dictionary\b[^{};:]*(?::[\\/][^{};]*)?\{/m.test(text))
    return checked(stataLayout(text, name));
  if (/(?:^|;|\*\/)[ \t]*(?:input\b(?!\s*:)|@\s*\d+\s)/im.test(text)) return checked(sasLayout(text, name));
  if (/\.(?:do|sps|xml|sas|dct)$/i.test(name)) {
    throw new InputError(
      `${name} is not a layout that svyineq reads. Give a DDI codebook, a SAS program with an INPUT statement, ` +
        "a Stata dictionary, or a list of fields in YAML.",
    );
  }
  return yamlLayout(bytes, name);
}
