import type { Result } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { documentText } from "@svyineq/formats";
import { type Format, render, renderWorkbook } from "@svyineq/report";
import type { Choices, Reply, Tasks } from "../messages.ts";
import { describe, estimate } from "./analyse.ts";
import { builtIns } from "./built-ins.ts";
import { blamed, FormError, inPageWords } from "./faults.ts";
import { open } from "./open.ts";
import { type OnProgress, PageSession } from "./session.ts";

function tasksWith(onProgress: OnProgress): Tasks {
  const withFiles =
    <T>(task: (session: PageSession, form: Choices["form"]) => Promise<T>) =>
    ({ form, files }: Choices): Promise<T> =>
      new PageSession(files, onProgress).use((session) => task(session, form));
  return {
    open: withFiles(open),
    describe: withFiles(describe),
    estimate: withFiles(estimate),
    async text(file): Promise<string> {
      const bytes = new Uint8Array(await file.arrayBuffer());
      return blamed("written", () => documentText(bytes, file.name));
    },
    convert({ result: given, format, wide }): Promise<string | Uint8Array> {
      const [result, options] = [given as Result, { registry: builtIns, wide }];
      if (format === "xlsx") return renderWorkbook([{ result, options }]);
      return render(result, format as Exclude<Format, "xlsx">, options);
    },
  };
}

function explained(error: unknown): string {
  const message = messageOf(error);
  if (error instanceof Error && /^Not(Readable|Found)Error$/.test(error.name)) {
    return "A file has changed or moved since it was opened. Choose it again.";
  }
  if (/allocation failed|out of memory/i.test(message)) {
    return "The browser has too little memory for this. Use the command line, or a file with fewer rows.";
  }
  return `Internal error: ${message}.`;
}

/** The last reply to a task. */
export async function answer(task: keyof Tasks, given: unknown, onProgress: OnProgress): Promise<Reply> {
  try {
    return { kind: "done", value: await tasksWith(onProgress)[task](given as never) };
  } catch (error) {
    const faults = error instanceof FormError ? error.faults : [{ message: explained(error) }];
    // Advice on a design file names its keys, and must go on doing so.
    const worded = faults.map(({ field, message }) => ({
      field,
      message: field === "written" ? message : inPageWords(message),
    }));
    return { kind: "faults", faults: worded };
  }
}
