import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  promises,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { onInterrupt } from "@svyineq/formats/node";

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array | Iterable<string | Uint8Array>;
}

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission is denied. Choose another place.",
  EPERM: "permission is denied. Close any program that has it open, or choose another place.",
  EBUSY: "another program has it open. Close it there.",
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full.",
  ENOTDIR: "a part of its path is a file, not a folder.",
  ENAMETOOLONG: "its name is too long.",
};

/** Turns the system's refusal into a message. Any other error is a fault of ours, and passes. */
function explain(path: string, error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return syscall ? new InputError(`Cannot write ${path}: ${CAUSES[code ?? ""] ?? messageOf(error)}`) : error;
}

/** The file that a path leads to, through any links, whether or not it exists yet. */
function realPath(path: string): string {
  const full = resolve(path);
  if (existsSync(full)) return realpathSync(full);
  return dirname(full) === full ? full : join(realPath(dirname(full)), basename(full));
}

/** Refuses, before a long run, an output that cannot be written or that would replace one of the `inputs`. */
export function checkWritable(path: string, inputs: readonly string[] = [], { createFolders = false } = {}): void {
  const refuse = (cause: string): never => {
    throw new InputError(`Cannot write ${path}: ${cause}`);
  };
  try {
    const target = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (path === "" || target?.isDirectory() || /[\\/]$/.test(path)) refuse("it is a folder. Give a file's name.");
    if (target) accessSync(path, constants.W_OK);
    if (target && !target.isFile()) return;
    for (const input of inputs.filter((name) => target && existsSync(name))) {
      const { dev, ino } = statSync(input, { bigint: true });
      if (dev === target?.dev && ino === target.ino) refuse(`it is the input ${input}. Choose another name.`);
    }
    let folder = dirname(realPath(path));
    if (!createFolders && !existsSync(folder)) refuse(`the folder ${dirname(path)} does not exist. Create it first.`);
    while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) refuse(CAUSES.ENOTDIR);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw explain(path, error);
  }
}

const temporaryBeside = (path: string): string =>
  join(dirname(path), `.svyineq-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);

interface Replacement {
  /** The name that the user gave. */
  readonly path: string;
  readonly from: string;
  readonly to: string;
}

/**
 * Renames all or none: an old file is kept aside until the last new one is in place. It is synchronous, so that no
 * signal is handled between two renames.
 */
function replaceAll(replacements: readonly Replacement[]): void {
  const moves: [from: string, to: string][] = [];
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    moves.unshift([from, to]);
  };
  const kept: string[] = [];
  for (const [i, { path, from, to }] of replacements.entries()) {
    try {
      if (i < replacements.length - 1 && statSync(to, { throwIfNoEntry: false })?.isFile()) {
        kept.unshift(temporaryBeside(to));
        move(to, kept[0]);
      }
      move(from, to);
    } catch (error) {
      for (const [before, after] of moves) renameSync(after, before);
      throw explain(path, error);
    }
  }
  for (const path of kept) rmSync(path, { force: true });
}

/**
 * Writes every file under a temporary name, then renames them all. An error or a signal leaves the disk as it was.
 * Missing folders are created. A device or a pipe cannot be replaced, and is written directly.
 */
export async function writeAtomically(files: readonly OutputFile[]): Promise<void> {
  for (const { path } of files) checkWritable(path, [], { createFolders: true });
  const renames: Replacement[] = [];
  const folders: string[] = [];
  const undo = (): void => {
    for (const path of [...renames.map(({ from }) => from), ...folders]) rmSync(path, { force: true, recursive: true });
  };
  const release = onInterrupt(undo);
  let current = "";
  try {
    for (const { path, content } of files) {
      current = path;
      const old = statSync(path, { throwIfNoEntry: false });
      if (old && !old.isFile()) {
        await promises.writeFile(path, content);
        continue;
      }
      const to = realPath(path);
      if (renames.some((other) => other.to === to)) {
        throw new InputError(`Two outputs would both be written to ${path}. Give each its own name.`);
      }
      const created = mkdirSync(dirname(to), { recursive: true });
      if (created) folders.push(created);
      const from = temporaryBeside(to);
      renames.push({ path, from, to });
      await promises.writeFile(from, content, { flag: "wx", mode: old?.mode, flush: true });
    }
    replaceAll(renames);
  } catch (error) {
    undo();
    throw explain(current, error);
  } finally {
    release();
  }
}
