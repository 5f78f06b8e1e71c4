import { byFamily, type Entry } from "./entries.ts";

const MOST_PADDING = 30;

/** Two columns. A name too long for the first gets a line to itself. */
function aligned(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(0, ...rows.map(([name]) => name.length).filter((length) => length <= MOST_PADDING));
  return rows.map(
    ([name, text]) => `  ${name.length > width ? `${name}\n  ${" ".repeat(width)}` : name.padEnd(width)}  ${text}`,
  );
}

export function listing(entries: readonly Pick<Entry, "family" | "signature" | "summary">[]): string {
  const lines = aligned(entries.map(({ signature, summary }) => [signature, summary]));
  const lined = entries.map(({ family }, i) => ({ family, line: lines[i] }));
  return byFamily(lined)
    .map(([family, members]) => `${family}\n${members.map(({ line }) => line).join("\n")}\n`)
    .join("\n");
}

export function detail({ kind, signature, summary, facts, parameters }: Entry): string {
  const lines = [signature, `  ${summary}`, "", ...aligned(Object.entries(facts))];
  if (parameters.length > 0) {
    const rows = parameters.map(
      ({ name, takes, need, description }) =>
        [name, `${description && `${description}. `}Takes ${takes}; ${need}.`] as const,
    );
    lines.push("", kind === "design" ? "Keys" : "Parameters", ...aligned(rows));
  }
  return `${lines.join("\n")}\n`;
}
