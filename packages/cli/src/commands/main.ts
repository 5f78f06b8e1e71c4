import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { forTerminal, VERSION } from "@svyineq/report";
import { Command, CommanderError } from "commander";
import { addCatalogues } from "./catalogue.ts";
import { addCheck } from "./check.ts";
import { addCompare } from "./compare.ts";
import { addDescribe } from "./describe.ts";
import { addEstimate } from "./estimate.ts";
import { addInit } from "./init.ts";
import { addPublished } from "./published.ts";
import { addReplicates } from "./replicates.ts";
import { addRun } from "./run.ts";
import { addUi } from "./ui.ts";

const EXIT_CODES = `
Exit codes:
  0  all computed
  3  written, but some estimate or standard error is null
  2  bad input or usage; nothing written
  1  a check failed, or svyineq itself did`;

function createProgram(exit: (code: number) => void): Command {
  const program = new Command("svyineq")
    .description("Inequality, polarization, middle-class and poverty statistics with design-based standard errors.")
    .version(VERSION)
    .addHelpText("after", EXIT_CODES)
    .showHelpAfterError("Add --help to see the flags.")
    .exitOverride();
  addEstimate(program, exit);
  addInit(program);
  addDescribe(program);
  addReplicates(program);
  addCompare(program, exit);
  addPublished(program, exit);
  addCheck(program, exit);
  addRun(program, exit);
  addUi(program);
  addCatalogues(program);
  return program;
}

/** Runs the command line, and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  let code = 0;
  // A reader that has seen enough, such as `head`, closes the pipe. Any other failure to write must not pass for success.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.stderr.write(`svyineq: cannot write the output: ${error.message}\n`);
    process.exit(2);
  });
  try {
    const program = createProgram((outcome) => {
      code = outcome;
    });
    await program.parseAsync(args, { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const expected = error instanceof InputError;
    const message = expected
      ? messageOf(error)
      : `internal error: ${messageOf(error)}. Set SVYINEQ_DEBUG=1 to see where.`;
    process.stderr.write(`svyineq: ${forTerminal(message)}\n`);
    if (process.env.SVYINEQ_DEBUG) console.error(error);
    return expected ? 2 : 1;
  }
}
