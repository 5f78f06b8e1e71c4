import { spawnSync } from "node:child_process";

/** A whole process: its wall time, processor time, peak memory and output. It needs GNU time. */
export function timed(command) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync("/usr/bin/time", ["-f", "%U %S %M", ...command], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (error) throw new Error(`GNU time is needed (Debian: time): ${error.message}`);
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  const [user, system, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, processor: user + system, megabytes: kilobytes / 1024, stdout, printed: Number(stdout) };
}

/** Runs the commands in turn, `runs` times over, and gives each one's median times, memory and printed number. */
export function alternate(commands, runs) {
  const rounds = Array.from({ length: runs }, () => commands.map(timed));
  return commands.map((_, k) => {
    const median = (key) => rounds.map((round) => round[k][key]).sort((a, b) => a - b)[runs >> 1];
    return {
      seconds: median("seconds"),
      processor: median("processor"),
      megabytes: median("megabytes"),
      printed: median("printed"),
      stdout: rounds[0][k].stdout,
    };
  });
}
