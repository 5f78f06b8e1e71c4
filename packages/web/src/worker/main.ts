// The worker's entry. It does one task.
import type { Reply, Tasks } from "../messages.ts";
import { answer } from "./tasks.ts";

declare const self: {
  onmessage(event: { data: { task: keyof Tasks; given: unknown } }): void;
  postMessage(reply: Reply): void;
};

const REPORT_MS = 50;

self.onmessage = ({ data: { task, given } }) => {
  let last = { activity: "", time: 0 };
  void answer(task, given, (activity, done) => {
    if (activity === last.activity && Date.now() < last.time + REPORT_MS) return;
    last = { activity, time: Date.now() };
    self.postMessage({ kind: "progress", activity, done: Number.isFinite(done) ? done : undefined });
  }).then((reply) => self.postMessage(reply));
};
