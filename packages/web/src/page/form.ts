// The form's controls: their values, their lists, and which of them apply.
import type { Choice, Choices, Form } from "../messages.ts";
import { byId, element } from "./dom.ts";

export const form = byId<HTMLFormElement>("form");

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const controlsIn = (part: Element): Control[] => [...part.querySelectorAll<Control>("input, select, textarea")];

/** A field with `data-when="kind=a,b"` applies if that control applies, and has one of those values. */
export function showWhatApplies(): void {
  for (const field of form.querySelectorAll<HTMLElement>("[data-when]")) {
    const [name, values] = String(field.dataset.when).split("=");
    const { value, disabled } = byId<Control>(name);
    field.hidden = disabled || !values.split(",").includes(value.split(":")[0]);
    for (const control of controlsIn(field)) control.disabled = field.hidden;
  }
}

/** A name that several controls share has their values on a line each. */
export function readForm(data: File): Choices {
  const values: Record<string, string> = { file: data.name };
  const files = [data];
  for (const [name, entry] of new FormData(form)) {
    const text = typeof entry === "string" ? entry : entry.name;
    if (text.trim() === "") continue;
    if (typeof entry !== "string") files.push(entry);
    values[name] = name in values ? `${values[name]}\n${text}` : text;
  }
  return { form: values, files };
}

/** Gives each control in these parts its value, or else empties it. */
export function fill(parts: readonly string[], values: Form): void {
  for (const control of parts.flatMap((id) => controlsIn(byId(id))).filter(({ name }) => name !== "")) {
    const value = values[control.name] ?? "";
    if (control.type === "checkbox") (control as HTMLInputElement).checked = value.split("\n").includes(control.value);
    else control.value = value;
  }
  showWhatApplies();
}

export function fillLists(lists: Readonly<Record<string, readonly Choice[]>>): void {
  for (const listed of form.querySelectorAll(".listed")) listed.remove();
  for (const list of form.querySelectorAll<HTMLElement>("[data-list]")) {
    let heading: HTMLOptGroupElement | undefined;
    for (const { value, text, group } of lists[String(list.dataset.list)]) {
      if (group !== heading?.label)
        heading = list.appendChild(element("optgroup", { className: "listed", label: group }));
      (heading ?? list).append(element("option", { className: "listed", value }, text));
    }
  }
  byId("usual").replaceChildren(
    ...lists.usual.map(({ value, text }) =>
      element("label", { className: "check" }, element("input", { type: "checkbox", name: "measures", value }), text),
    ),
  );
}

/** Adds to what a text control holds, as typing would. */
export function append(id: string, text: string, separator: string): void {
  const control = byId<Control>(id);
  control.value = [control.value.trim(), text].filter(Boolean).join(separator);
  control.dispatchEvent(new Event("input", { bubbles: true }));
  control.focus();
}
