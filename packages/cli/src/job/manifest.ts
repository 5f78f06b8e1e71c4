import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { InputError } from "@svyineq/core";
import { toJson, VERSION } from "@svyineq/report";
import type { OutputFile } from "../output/atomic.ts";
import type { Outcome } from "../output/produce.ts";
import type { Job } from "./job.ts";

interface Entry {
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

class Digest {
  readonly #hash = createHash("sha256");
  #bytes = 0;

  add<Chunk extends string | Uint8Array>(chunk: Chunk): Chunk {
    this.#hash.update(chunk);
    this.#bytes += Buffer.byteLength(chunk);
    return chunk;
  }

  *#passing(chunks: Iterable<string>): Generator<string> {
    for (const chunk of chunks) yield this.add(chunk);
  }

  /** The same content, hashed now or, if it is streamed, as it is written. */
  watch(content: OutputFile["content"]): OutputFile["content"] {
    return typeof content === "string" || content instanceof Uint8Array ? this.add(content) : this.#passing(content);
  }

  entry(path: string): Entry {
    return { path, bytes: this.#bytes, sha256: this.#hash.digest("hex") };
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new InputError(`${path} is not a regular file, so the manifest cannot record it.`);
  return `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

/** The record of a run. It holds no time and no absolute path, so the same run gives the same manifest. */
export class Manifest {
  readonly #job: Job;
  readonly #stamps: ReadonlyMap<string, string>;

  /** Made before the inputs' rows are read, to notice one that changes during the run. */
  constructor(job: Job, inputs: readonly string[]) {
    this.#job = job;
    this.#stamps = new Map(inputs.map((path) => [resolve(path), stampOf(path)]));
  }

  #name(path: string): string {
    return relative(this.#job.folder, path).replaceAll(sep, "/");
  }

  async #inputs(): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const [path, stamp] of this.#stamps) {
      const digest = new Digest();
      for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) digest.add(chunk);
      if (stampOf(path) !== stamp) throw new InputError(`${path} changed during the run. Run the job again.`);
      entries.push(digest.entry(this.#name(path)));
    }
    for (const { name, text } of this.#job.readyMade) {
      const digest = new Digest();
      digest.add(text);
      entries.push(digest.entry(`ready-made:${name}`));
    }
    return entries;
  }

  /** The outcomes' files, then the manifest. A streamed file is hashed as it is written, so the order matters. */
  async files(outcomes: readonly Outcome[]): Promise<OutputFile[]> {
    const inputs = await this.#inputs();
    const outputs = outcomes.map(({ files }) => files.map((file) => ({ ...file, digest: new Digest() })));
    const record = (): unknown => ({
      schema: 1,
      svyineq: VERSION,
      node: process.versions.node,
      inputs,
      design:
        outcomes[
          Math.max(
            this.#job.tables.findIndex(({ compare }) => !compare?.other),
            0,
          )
        ].result.design,
      tables: outcomes.map(({ result }, i) => ({
        name: this.#job.tables[i].name,
        ...(this.#job.tables[i].compare?.other && { design: result.design }),
        settings: result.settings,
        seed: result.settings.seed ?? null,
        rules: this.#job.tables[i].products.rules ?? null,
        measures: [...new Set(result.results.map(({ measure }) => measure))],
        outputs: outputs[i].map(({ path, digest }) => digest.entry(this.#name(path))),
      })),
    });
    function* last(): Generator<string> {
      yield `${toJson(record(), 2)}\n`;
    }
    return [
      ...outputs.flat().map(({ path, content, digest }) => ({ path, content: digest.watch(content) })),
      { path: this.#job.manifest, content: last() },
    ];
  }
}
