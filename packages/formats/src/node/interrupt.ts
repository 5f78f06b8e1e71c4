const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs `undo` if a signal is about to end the process, until the returned function is called. A handler waits for the
 * event loop, so one is installed only while there is something to undo; otherwise Ctrl-C acts at once.
 */
export function onInterrupt(undo: () => void): () => void {
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    undo();
    release();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  return release;
}
