import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "@svyineq/core";
import { forLine } from "@svyineq/report";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../output/atomic.ts";
import { print } from "./emit.ts";
import { single } from "./flags.ts";

/** The build puts it beside the bundle. */
const PAGE = new URL("./svyineq.html", import.meta.url);
const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};
/** An opener that still runs after this long is the browser itself. */
const PATIENCE_MS = 1500;

async function openInBrowser(address: string): Promise<boolean> {
  const { spawn } = await import("node:child_process");
  const [program, ...args] = process.env.BROWSER ? [process.env.BROWSER] : (OPENERS[process.platform] ?? ["xdg-open"]);
  const child = spawn(program, [...args, address], { detached: true, stdio: "ignore" });
  child.unref();
  return new Promise((done) => {
    setTimeout(done, PATIENCE_MS, true);
    child.on("error", () => done(false)).on("exit", (code) => done(code === 0));
  });
}

async function ui({ out }: { readonly out?: string }): Promise<void> {
  if (!existsSync(PAGE)) throw new InputError('The page has not been built. Run "npm run build" in the checkout.');
  if (out !== undefined) {
    if (!/\.html?$/i.test(out))
      throw new InputError(`A browser would not take ${out} for a page. End its name in .html.`);
    checkWritable(out);
    await writeAtomically([{ path: out, content: readFileSync(PAGE) }]);
    return print(`${forLine(`Wrote ${out}. It works offline, in a browser alone.`)}\n`);
  }
  const path = fileURLToPath(PAGE);
  if (await openInBrowser(PAGE.href)) return print(`Opened ${path}\n`);
  throw new InputError(`No browser could be started. Open ${path} yourself, or write a copy with --out FILE.html.`);
}

export function addUi(program: Command): void {
  program
    .command("ui")
    .summary("open svyineq as a page in the browser")
    .description("Opens a page that estimates from a survey file. It is one HTML file, and sends nothing anywhere.")
    .addOption(single("--out <file>", "write the page to this file, and do not open it"))
    .action(ui);
}
