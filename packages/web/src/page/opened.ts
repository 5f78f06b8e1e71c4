// What is shown of a file once it is open.
import { count } from "@svyineq/core/internal";
import type { ColumnLine, DesignFacts, Opened } from "../messages.ts";
import { byId, element, items } from "./dom.ts";
import { append, fillLists } from "./form.ts";

function columnLine({ name, label, missing, distinct, values }: ColumnLine): HTMLElement {
  const cells = [missing?.toLocaleString("en"), distinct?.toLocaleString("en"), values];
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, name, element("small", {}, label ?? "")),
    ...cells.map((cell) => element("td", {}, cell ?? "")),
  );
}

/** A guess must not drop values, so a suspect code is only offered. */
function suspectLine({ column, code, rows, entry }: Opened["suspects"][number]): HTMLElement {
  const button = element("button", { type: "button", ariaLabel: `Treat as missing: ${entry}` }, "Treat as missing");
  button.onclick = () => {
    append("na", entry, "; ");
    byId("y").focus();
  };
  return element("li", {}, `${column} is ${code} in ${count(rows, "row")}.`, button);
}

/** Those of the variable's columns that have not been declared missing. */
export function showSuspects({ suspects }: Opened): void {
  const [y, na] = ["y", "na"].map((id) => byId<HTMLInputElement>(id).value);
  const terms = (y.toLowerCase().match(/`[^`]*`|[\p{L}\p{N}_.]+/gu) ?? []).map((term) => term.replaceAll("`", ""));
  const codes = na.split(";").map((code) => code.trim());
  const open = suspects.filter(
    ({ column, code, entry }) =>
      terms.includes(column.toLowerCase()) && !codes.includes(entry) && !codes.includes(String(code)),
  );
  byId("suspects").replaceChildren(...open.map(suspectLine));
}

/** Without a file, it hides all that needs one. */
export function showOpened(opened: Opened | undefined): void {
  for (const id of ["opened", "notes", "design", "analysis", "run", "listing"]) byId(id).hidden = !opened;
  byId("welcome").hidden = Boolean(opened);
  if (!opened) return;
  const { name, rows, columns, columnCount, notes, remarks, lists } = opened;
  const size = `: ${count(rows, "row")}, ${count(columnCount, "column")}`;
  byId("opened").replaceChildren(element("strong", {}, name), size);
  byId("notes").replaceChildren(...items(notes));
  byId("remarks").replaceChildren(...items(remarks));
  byId("column-lines").replaceChildren(...columns.map(columnLine));
  byId<HTMLDetailsElement>("listing").open = true;
  fillLists(lists);
}

export function showDesign(facts: DesignFacts | undefined): void {
  byId("design-facts").replaceChildren();
  byId("design-facts").ariaBusy = null;
  if (!facts) return;
  byId("design-facts").append(
    element("p", { className: "facts" }, facts.summary),
    element("ul", { className: "remarks" }, ...items(facts.warnings)),
  );
}
