import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { InputError } from "@svyineq/core";
import { READY_MADE } from "@svyineq/designs/internal";
import { toJson, VERSION } from "@svyineq/report";
import type { OutputFile } from "../output/atomic.ts";
import type { Outcome } from "../output/produce.ts";
import type { Job } from "./job.ts";

/** The size and hash of what passes through it. */
class Digest {
  readonly #hash = createHash("sha256");
  #bytes = 0;

  add(chunk: string | Uint8Array): this {
    this.#hash.update(chunk);
    this.#bytes += Buffer.byteLength(chunk);
    return this;
  }

  *passing(content: OutputFile["content"]): Generator<string | Uint8Array> {
    for (const chunk of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
      this.add(chunk);
      yield chunk;
    }
  }

  entry(path: string): object {
    return { path, bytes: this.#bytes, sha256: this.#hash.digest("hex") };
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new InputError(`${path} is not a regular file, so the manifest cannot record it.`);
  return `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

/** The state of each input before its rows are read, to notice one that changes during the run. */
export const stampsOf = (inputs: readonly string[]): Map<string, string> =>
  new Map(inputs.map((path) => [resolve(path), stampOf(path)]));

/**
 * The outcomes' files, then the record of the run. A file is hashed as it is written, so the order matters.
 * The record holds no time and no absolute path, so the same run gives the same manifest.
 */
export async function withManifest(
  job: Job,
  stamps: ReadonlyMap<string, string>,
  outcomes: readonly Outcome[],
): Promise<OutputFile[]> {
  const nameOf = (path: string): string => relative(job.folder, path).replaceAll(sep, "/");
  const inputs: object[] = [];
  for (const [path, stamp] of stamps) {
    const digest = new Digest();
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) digest.add(chunk);
    if (stampOf(path) !== stamp) throw new InputError(`${path} changed during the run. Run the job again.`);
    inputs.push(digest.entry(nameOf(path)));
  }
  for (const name of job.readyMade) inputs.push(new Digest().add(READY_MADE[name]).entry(`ready-made:${name}`));
  const outputs = outcomes.map(({ files }) => files.map((file) => ({ ...file, digest: new Digest() })));
  function* record(): Generator<string> {
    const { design } = (outcomes.find((_, i) => !job.tables[i].compare?.other) ?? outcomes[0]).result;
    const tables = outcomes.map(({ result }, i) => ({
      name: job.tables[i].name,
      ...(job.tables[i].compare?.other && { design: result.design }),
      settings: result.settings,
      seed: result.settings.seed ?? null,
      rules: job.tables[i].products.rules ?? null,
      measures: [...new Set(result.results.map(({ measure }) => measure))],
      outputs: outputs[i].map(({ path, digest }) => digest.entry(nameOf(path))),
    }));
    yield `${toJson({ schema: 1, svyineq: VERSION, node: process.versions.node, inputs, design, tables }, 2)}\n`;
  }
  return [
    ...outputs.flat().map(({ path, content, digest }) => ({ path, content: digest.passing(content) })),
    { path: job.manifest, content: record() },
  ];
}
