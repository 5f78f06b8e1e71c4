import { vi } from "vitest";
import { main } from "../../packages/cli/src/commands/main.ts";
import { scratch } from "../support/command.ts";

/** Runs the command line in this process, by default in a scratch folder that holds `files`. */
export async function svyineq(args, { files, cwd = scratch(files) } = {}) {
  const written = { stdout: "", stderr: "" };
  const spies = Object.keys(written).flatMap((stream) => [
    vi.spyOn(process[stream], "on").mockReturnThis(),
    vi.spyOn(process[stream], "write").mockImplementation((text, done) => {
      written[stream] += text;
      done?.();
      return true;
    }),
  ]);
  const before = process.cwd();
  process.chdir(cwd);
  try {
    const status = await main(typeof args === "string" ? args.split(" ") : args);
    return { status, ...written, cwd, json: () => JSON.parse(written.stdout) };
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}

/** A CSV file of these columns, each a function of the row's index. */
export function csvOf(rows, columns) {
  const lines = Array.from({ length: rows }, (_, i) => Object.values(columns).map((value) => value(i) ?? ""));
  return `${[Object.keys(columns), ...lines].join("\n")}\n`;
}
