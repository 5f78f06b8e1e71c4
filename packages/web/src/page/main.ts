// The page's state, and what each action does.
import type { Choices, Opened, Tasks } from "../messages.ts";
import { byId, embedded } from "./dom.ts";
import { clearFaults, showFaults } from "./faults.ts";
import { append, fill, form, readForm, showWhatApplies } from "./form.ts";
import { showDesign, showOpened, showSuspects } from "./opened.ts";
import { hideResults, markStale, showResults } from "./results.ts";
import { work } from "./work.ts";

const UNCONFIRMED =
  "Check the design against the survey’s documentation, then tick this. The standard errors rest on it.";

const example = new File([embedded("example-source")], "survey.csv");
let data: File | undefined;
let opened: Opened | undefined;
/** The columns that the form's choices were made among. */
let columnsInForm: string | undefined;
/** What the results on show were estimated from. */
let shown: Choices | undefined;
let running: AbortController | undefined;
let describing: AbortController | undefined;

function setBusy(isBusy: boolean, status: string): void {
  const hadFocus = document.activeElement === byId(isBusy ? "run" : "cancel");
  byId("cancel").hidden = byId("progress").hidden = !isBusy;
  byId("run").hidden = isBusy || !opened;
  byId("progress").removeAttribute("value");
  byId("status").textContent = status;
  if (hadFocus) byId(isBusy ? "cancel" : opened ? "run" : "file").focus();
}

/** Runs a task that the user waits for, in place of any other. Gives nothing if it fails or is cancelled. */
async function attend<K extends "open" | "estimate">(
  task: K,
  choices: Choices,
): Promise<Awaited<ReturnType<Tasks[K]>> | undefined> {
  running?.abort();
  const own = (running = new AbortController());
  clearFaults();
  setBusy(true, "Starting…");
  const outcome = await work(task, choices as never, {
    signal: own.signal,
    onProgress(activity, done) {
      if (byId("status").textContent !== `${activity}…`) byId("status").textContent = `${activity}…`;
      if (done === undefined) byId("progress").removeAttribute("value");
      else byId<HTMLProgressElement>("progress").value = done;
    },
  });
  if (running !== own) return undefined;
  running = undefined;
  const failed = task === "open" ? "The file was not opened." : "Nothing was estimated.";
  setBusy(false, { done: "", cancelled: "Cancelled.", faults: failed }[outcome.kind]);
  if (outcome.kind !== "faults") return outcome.kind === "done" ? outcome.value : undefined;
  clearFaults();
  showFaults(outcome.faults, true);
  return undefined;
}

/** Shows what the design amounts to, so that there is something to check it by. */
async function describeDesign(): Promise<void> {
  describing?.abort();
  if (!data || !opened || byId<HTMLSelectElement>("kind").value === "") return showDesign(undefined);
  // The old facts keep their room, so that nothing moves under the pointer.
  byId("design-facts").ariaBusy = "true";
  describing = new AbortController();
  const outcome = await work("describe", readForm(data), { signal: describing.signal });
  if (outcome.kind !== "cancelled") showDesign(outcome.kind === "done" ? outcome.value : undefined);
  // A run may have told of the same faults by now.
  if (outcome.kind === "faults") {
    const isNew = ({ field = "run" }): boolean => !byId(field).closest(".field")?.querySelector(".error");
    showFaults(outcome.faults.filter(isNew), false);
  }
}

async function open(file: File, isNew: boolean): Promise<void> {
  if (isNew) columnsInForm = undefined;
  [data, opened, shown] = [file, undefined, undefined];
  describing?.abort();
  showDesign(undefined);
  showOpened(undefined);
  hideResults();
  if (isNew) fill(["data"], {});
  byId("reading").hidden = byId("missing").hidden = false;
  const choices = readForm(file);
  const found = await attend("open", choices);
  if (!found) return;
  opened = found;
  // The same columns, read another way, keep what was chosen for them.
  const isSame = columnsInForm === JSON.stringify(found.lists.columns);
  columnsInForm = JSON.stringify(found.lists.columns);
  showOpened(found);
  fill(["design", "analysis"], isSame ? { ...choices.form, others: "", confirmed: "" } : found.suggested);
  showSuspects(found);
  if (isNew) byId("opened").focus();
  await describeDesign();
}

/** Files are told apart by identity, as two may have one name. */
function noteChanges(): void {
  if (!data || !shown) return;
  const [now, then] = [readForm(data), shown];
  const text = ({ form: values }: Choices): string => JSON.stringify({ ...values, confirmed: "" });
  markStale(text(now) !== text(then) || now.files.some((file, k) => file !== then.files[k]));
}

async function estimate(): Promise<void> {
  if (!data || !opened) return;
  const choices = readForm(data);
  if (!choices.form.confirmed) {
    clearFaults(byId("confirmed").closest(".field") ?? undefined);
    return showFaults([{ field: "confirmed", message: UNCONFIRMED }], true);
  }
  const estimated = await attend("estimate", choices);
  if (!estimated) return;
  shown = choices;
  showResults(estimated, data === example ? example : undefined);
  noteChanges();
}

function openOne(files: readonly File[]): void {
  if (files.length === 1) return void open(files[0], true);
  if (files.length === 0) return;
  clearFaults(byId("data"));
  showFaults([{ field: "file", message: "Drop one file. A design file can name others: see “Kind of design”." }], true);
}

/** A button opens a hidden file input, which is emptied so that the same file can be picked again. */
function onPick(button: string, input: string, use: (files: File[]) => unknown): void {
  const picker = byId<HTMLInputElement>(input);
  byId(button).onclick = () => picker.click();
  picker.onchange = (event) => {
    event.stopPropagation();
    const files = [...(picker.files ?? [])];
    picker.value = "";
    use(files);
  };
}

onPick("file", "picker", openOne);
onPick("load-design", "design-picker", async ([file]) => {
  if (!file) return;
  const outcome = await work("text", file);
  if (outcome.kind === "faults") showFaults(outcome.faults, true);
  if (outcome.kind !== "done") return;
  byId<HTMLTextAreaElement>("written").value = outcome.value;
  for (const type of ["input", "change"]) byId("written").dispatchEvent(new Event(type, { bubbles: true }));
});
byId("example").onclick = () => open(example, true);
byId("add").onclick = () => append("specs", byId<HTMLSelectElement>("catalogue").value, "\n");
// It takes the place of "Estimate", so the second half of a double click is not meant for it.
byId("cancel").onclick = ({ detail }) => {
  if (detail < 2) running?.abort();
};

form.onsubmit = (event) => {
  event.preventDefault();
  if (!running) void estimate();
};
form.oninput = (event) => {
  const control = event.target as HTMLInputElement;
  const readyMade = control.id === "kind" && opened?.readyMade[control.value];
  if (readyMade) byId<HTMLTextAreaElement>("written").value = readyMade;
  clearFaults(control.closest(".field") ?? undefined);
  if (opened && ["y", "na"].includes(control.id)) showSuspects(opened);
  showWhatApplies();
  noteChanges();
};
form.onchange = (event) => {
  const control = event.target as HTMLElement;
  if (data && control.closest(opened ? "#reading" : "#reading, #missing")) return void open(data, false);
  if (control.id === "confirmed" || !control.closest("#design, #missing")) return;
  clearFaults(byId("design"));
  void describeDesign();
};

document.onkeydown = ({ key }) => {
  if (key === "Escape") running?.abort();
};
const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
/** A file input of the form takes its own drops. */
const isOurs = (event: DragEvent): boolean => hasFiles(event) && !(event.target as Element).matches?.('[type="file"]');
document.ondragover = (event) => {
  document.body.classList.toggle("dragging", isOurs(event));
  if (isOurs(event)) event.preventDefault();
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  document.body.classList.remove("dragging");
  if (!isOurs(event)) return;
  event.preventDefault();
  openOne([...(event.dataTransfer?.files ?? [])]);
};

clearFaults();
showWhatApplies();
