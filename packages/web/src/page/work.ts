// Each task has a worker of its own. So cancelling is ending it, and a file's memory is freed at once.
import type { Reply, Tasks } from "../messages.ts";
import { embedded } from "./dom.ts";

type Outcome<T> = Exclude<Reply<T>, { kind: "progress" }> | { readonly kind: "cancelled" };

interface Watch {
  readonly signal?: AbortSignal;
  readonly onProgress?: (activity: string, done?: number) => void;
}

const script = URL.createObjectURL(new Blob([embedded("worker-source")], { type: "text/javascript" }));

export function work<K extends keyof Tasks>(
  task: K,
  given: Parameters<Tasks[K]>[0],
  { signal, onProgress }: Watch = {},
): Promise<Outcome<Awaited<ReturnType<Tasks[K]>>>> {
  return new Promise((resolve) => {
    const worker = new Worker(script);
    const end = (outcome: Outcome<unknown>): void => {
      worker.onmessage = null;
      worker.terminate();
      resolve(outcome as Outcome<never>);
    };
    signal?.addEventListener("abort", () => end({ kind: "cancelled" }));
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      data.kind === "progress" ? onProgress?.(data.activity, data.done) : end(data);
    worker.onerror = ({ message }) =>
      end({
        kind: "faults",
        faults: [{ message: `The computation failed: ${message || "it could not start"}. Try a newer browser.` }],
      });
    worker.postMessage({ task, given });
  });
}
