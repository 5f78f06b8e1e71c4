// Errors stand beside their fields, and are tied to them for screen readers.
import type { FieldFault } from "../messages.ts";
import { byId, element } from "./dom.ts";
import { form } from "./form.ts";

function describe(field: Element): void {
  const control = field.querySelector("input:not([hidden]), select, textarea, button");
  if (!control || field.id === "actions") return;
  const target = field instanceof HTMLFieldSetElement ? field : control;
  const texts = [...field.querySelectorAll(".error"), ...field.querySelectorAll(".hint")];
  for (const [k, text] of texts.entries()) text.id = `${target.id}-about-${k}`;
  if (texts.length > 0) target.setAttribute("aria-describedby", texts.map(({ id }) => id).join(" "));
  else target.removeAttribute("aria-describedby");
  if (target.matches("input, select, textarea")) target.ariaInvalid = field.querySelector(".error") && "true";
}

export function clearFaults(part: Element = form): void {
  for (const error of part.querySelectorAll(".error")) error.remove();
  for (const field of [part, ...part.querySelectorAll(".field")]) if (field.matches(".field")) describe(field);
}

/** With `focus`, the first field at fault takes it. */
export function showFaults(faults: readonly FieldFault[], focus: boolean): void {
  for (const { field: name = "run", message } of faults) {
    const own = byId(name).closest(".field");
    const field = own && !own.closest("[hidden]") ? own : byId("actions");
    field.append(element("p", { className: "error", role: "alert" }, message));
    field.closest("details")?.setAttribute("open", "");
    describe(field);
  }
  const first = form.querySelector(".field:has(.error)");
  if (!focus || !first) return;
  first.querySelector<HTMLElement>(":is(input, select, textarea, button):not([hidden])")?.focus();
  first.scrollIntoView({ block: "nearest" });
}
