const QUIET_MS = 500;
const REDRAW_MS = 100;
const WIDTH = 30;

interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** A bar on standard error, drawn only on a terminal and only once a run has taken a while. */
export class Progress {
  readonly #terminal: Terminal;
  readonly #now: () => number;
  #due: number;
  #drawn = false;

  constructor(terminal: Terminal, now: () => number = Date.now) {
    this.#terminal = terminal;
    this.#now = now;
    this.#due = now() + QUIET_MS;
  }

  show(activity: string, proportion: number): void {
    if (!this.#terminal.isTTY || this.#now() < this.#due) return;
    this.#due = this.#now() + REDRAW_MS;
    this.#drawn = true;
    const done = Math.min(Math.max(proportion, 0), 1);
    const bar = "█".repeat(Math.round(done * WIDTH)).padEnd(WIDTH, "░");
    this.#terminal.write(`\r${bar} ${String(Math.floor(100 * done)).padStart(3)}% ${activity}\x1b[K`);
  }

  clear(): void {
    if (this.#drawn) this.#terminal.write("\r\x1b[K");
    this.#drawn = false;
  }
}
