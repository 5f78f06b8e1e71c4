import type { Step } from "@svyineq/core/internal";
import { READY_MADE } from "@svyineq/designs/internal";
import { type DataFile, type OpenOptions, openBytes, Session } from "@svyineq/formats";
import { builtIns } from "./built-ins.ts";
import { FormError } from "./faults.ts";

export type OnProgress = (activity: string, done?: number) => void;

/** The files that the user gave the page, which stand for one folder. */
export class PageSession extends Session {
  /** Stands for the steps' own activity while it is set. */
  activity: string | undefined;
  readonly #files: readonly File[];
  readonly onProgress: OnProgress;

  constructor(files: readonly File[], onProgress: OnProgress) {
    super(builtIns, READY_MADE);
    this.#files = files;
    this.onProgress = onProgress;
  }

  mayReread(bytes: number): boolean {
    return this.#files.some(({ size }) => size > bytes);
  }

  #file(name: string, path = name): File {
    const found = this.#files.filter((file) => file.name === name);
    if (found.length === 1) return found[0];
    const message =
      found.length > 1
        ? `Two of the files are named ${name}. Rename one.`
        : `The design needs the file ${path}. Add it here, and give its name in the design without a folder.`;
    throw new FormError([{ field: "others", message }]);
  }

  /** What follows a slash is a path within an archive. */
  protected async openFile(path: string, options: OpenOptions): Promise<DataFile> {
    const [name, ...within] = path.split("/");
    const layout = options.layout === undefined ? undefined : this.#file(options.layout);
    this.onProgress("Reading");
    return openBytes(this.#file(name, path), {
      ...options,
      name,
      member: within.join("/") || undefined,
      layout: layout && { name: layout.name, bytes: new Uint8Array(await layout.arrayBuffer()) },
      onProgress: (done) => this.onProgress("Reading", done),
    });
  }

  protected place(_folder: string, name: string): string {
    return name.replaceAll("\\", "/").replace(/^\.\//, "");
  }

  protected onStep(step: Step | undefined): void {
    if (step) this.onProgress(this.activity ?? step.activity, step.done / step.total);
  }
}
