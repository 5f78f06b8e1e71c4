// The report, and what can be taken away.
import type { Download, Estimated } from "../messages.ts";
import { byId, element } from "./dom.ts";
import { work } from "./work.ts";

/** The report's own style suits a page of its own. A wide plot scrolls, where shrinking would leave it illegible. */
const WITHIN_PAGE = `
body { padding: 20px 0 0; }
h1 { font-size: 24px; }
.headline { grid-template-columns: repeat(auto-fill, minmax(min(200px, 45%), 1fr)); }
.plots figure:not(.distribution) { flex: 1 1 340px; max-width: 470px; min-width: 0; }
figure.domains { display: grid; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)); }
figcaption { grid-column: 1 / -1; }
caption { max-width: calc(100vw - 40px); }
.distribution [role="img"] { overflow-x: auto; }
.distribution svg { min-width: 680px; }
:focus-visible { outline: 3px solid #c8702a; }`;

const shadow = byId("report").attachShadow({ mode: "open" });

/** The report is the one that is downloaded. Its outline is fitted under the page's. */
function showReport(html: string): void {
  const { head, body } = new DOMParser().parseFromString(html, "text/html");
  for (const main of body.querySelectorAll("main")) main.replaceWith(...main.childNodes);
  // Whoever tries one setting after another looks for the table first.
  body.querySelector("section")?.before(...body.querySelectorAll("section:has(table)"));
  // A plot's label and caption stand for it.
  for (const plot of body.querySelectorAll("svg")) plot.ariaHidden = "true";
  for (const heading of body.querySelectorAll("h1, h2")) heading.ariaLevel = "3";
  for (const scroller of body.querySelectorAll<HTMLElement>('.scroll, .distribution [role="img"]'))
    scroller.tabIndex = 0;
  shadow.replaceChildren(...head.querySelectorAll("style"), element("style", {}, WITHIN_PAGE), body);
}

function save(name: string, content: Download["content"] | Blob): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function download({ stem, result, report }: Estimated, format: string): Promise<void> {
  const [name, status] = [`${stem}-estimates.${format}`, byId("download-status")];
  if (format === "html") return save(name, report);
  status.textContent = `Writing ${name}…`;
  const outcome = await work("convert", { result, format, wide: byId<HTMLInputElement>("wide").checked });
  status.textContent = outcome.kind === "faults" ? outcome.faults.map(({ message }) => message).join(" ") : "";
  if (outcome.kind === "done") save(name, outcome.value);
}

async function copy(command: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(command);
    byId("copied").textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(byId("command"));
    byId("copied").textContent = "The browser did not let the page copy it. It is selected: copy it yourself.";
  }
}

function offer(id: string, file: Download | File | undefined): void {
  byId(id).hidden = !file;
  byId(id).onclick = () => file && save(file.name, file instanceof File ? file : file.content);
}

export function markStale(isStale: boolean): void {
  const text = isStale ? "These results are for earlier settings. Estimate again to bring them up to date." : "";
  if (byId("stale").textContent !== text) byId("stale").textContent = text;
}

export function hideResults(): void {
  byId("results").hidden = true;
  shadow.replaceChildren();
}

/** `example` is the data, if the page supplied it. */
export function showResults(estimated: Estimated, example: File | undefined): void {
  const { report, job, command, design } = estimated;
  showReport(report);
  byId("job").textContent = String(job.content);
  byId("run-job").textContent = `svyineq run ${job.name}`;
  byId("command").textContent = command;
  byId("copied").textContent = "";
  byId("copy").onclick = () => copy(command);
  offer("save-job", job);
  offer("save-design", design);
  offer("save-example", example);
  for (const button of byId("downloads").querySelectorAll("button"))
    button.onclick = () => download(estimated, button.value);
  byId("results").hidden = false;
  byId<HTMLDetailsElement>("listing").open = false;
  byId("results-title").focus({ preventScroll: true });
  byId("results").scrollIntoView();
}
