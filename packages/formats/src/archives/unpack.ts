// From a file as it was delivered to the bytes of one table.
import { InputError } from "@svyineq/core";
import { listSome, quote, suggest } from "@svyineq/core/internal";
import { BinaryFile } from "../bytes/file.ts";
import { gunzipped } from "../bytes/inflate.ts";
import { type Input, inputFrom, seekable } from "../bytes/input.ts";
import { checkExpansion } from "../bytes/limits.ts";
import { ByteStream } from "../bytes/stream.ts";
import { latin1 } from "../bytes/strings.ts";
import { type Member, memberBytes, readDirectory } from "./zip.ts";

const DEEPEST = 4;
/** What comes with data but is not data: documents, layouts and programs, and what archivers add. */
const NOT_DATA =
  /\.(?:pdf|docx?|rtf|odt|html?|md|xml|json|ya?ml|sas|sps|do|dct|r|py|cbk|sas7bcat|png|jpe?g|log)$|(?:^|\/)(?:\.|__MACOSX\/|thumbs\.db$|(?:read.?me|licen[cs]e|l[eé]a?me|leia.?me|lisez.?moi|liesmich)[^/]*$)/i;
const UNREAD: Readonly<Record<string, string>> = {
  Zstandard: "\x28\xb5\x2f\xfd",
  "7-Zip": "7z\xbc\xaf",
  RAR: "Rar!\x1a",
};

/** The member that the start of `path` names, or else the only data file. */
function chooseMember(archive: string, members: readonly Member[], path: string | undefined): Member {
  const names = members.map(({ name }) => name);
  if (path === undefined) {
    const data = members.filter(({ name }) => !NOT_DATA.test(name));
    if (data.length === 1) return data[0];
    const shown = (data.length > 0 ? data : members).map(({ name }) => name);
    if (shown.length === 0) throw new InputError(`${archive} is an empty zip archive.`);
    throw new InputError(
      `${archive} holds ${listSome(shown.map(quote), 15)}. Name the data file as in ${archive}/${shown[0]}.`,
    );
  }
  const fold = (text: string): string => text.normalize().toLowerCase();
  const tests = [
    (name: string): boolean => name === path,
    (name: string): boolean => `${fold(path)}/`.startsWith(`${fold(name)}/`),
    (name: string): boolean => fold(name).endsWith(`/${fold(path)}`) && !name.startsWith("__MACOSX/"),
  ];
  const found = tests.map((test) => members.filter(({ name }) => test(name))).find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new InputError(`${archive} holds no file ${quote(path)}. ${suggest(path, names)}`);
  const alike = listSome(found.map(({ name }) => quote(name)));
  throw new InputError(`${archive} holds several files that match ${quote(path)} (${alike}). Give the exact path.`);
}

/** Takes off each layer of compression or archive. `member` is a path within a zip archive. */
export async function unpack(input: Input, member?: string, depth = 0): Promise<Input> {
  const { name, host, bytes, again } = input;
  const head = latin1(await bytes.peek(10));
  if (depth > DEEPEST) throw new InputError(`${name} is packed more than ${DEEPEST} times over. Unpack it first.`);
  if (head.startsWith("\x1f\x8b")) {
    const damaged = (reason: string): InputError =>
      new InputError(`${name} is a truncated or corrupt gzip file (${reason}). Get a new copy.`);
    const afresh = again && ((): ByteStream => gunzipped(input, again(), damaged));
    return unpack({ name, host, bytes: gunzipped(input, bytes, damaged), again: afresh }, member, depth + 1);
  }
  const kind = /^BZh\d1AY&SY/.test(head) ? "bzip2" : head.startsWith("\xfd7zXZ") ? "xz" : undefined;
  if (kind) return unpack(await (await import("./bzip2-xz.ts")).decompressed(input, kind), member, depth + 1);
  if (head.startsWith("PK\x03\x04") || head.startsWith("PK\x05\x06")) {
    const workbook = /\.(?:xls[xmb]|ods)$/i.test(name);
    const file = new BinaryFile(input, await seekable(input), workbook ? "Excel" : "zip");
    const members = readDirectory(file).filter((each) => !each.name.endsWith("/"));
    const marked = members.some((each) => /^(?:\[content_types]\.xml|mimetype)$/i.test(each.name));
    if (marked && member === undefined) return inputFrom(file.source, name, host);
    const chosen = chooseMember(name, members, member);
    checkExpansion(name, chosen.packed, chosen.size);
    const afresh = (): ByteStream => memberBytes(file, chosen);
    const within = member?.split("/").slice(chosen.name.split("/").length).join("/") || undefined;
    return unpack({ name: `${name}/${chosen.name}`, host, bytes: afresh(), again: afresh }, within, depth + 1);
  }
  const unread = Object.keys(UNREAD).find((kind) => head.startsWith(UNREAD[kind]));
  if (unread) throw new InputError(`${name} is a ${unread} archive. Unpack it first, or compress it with gzip.`);
  if (member !== undefined) throw new InputError(`${name} is not a zip archive, so it holds no ${quote(member)}.`);
  return input;
}
