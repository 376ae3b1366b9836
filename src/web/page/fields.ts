import type { Texts } from "../settings.js";
import type { Field } from "./catalogue.js";
import { element } from "./dom.js";

const ON = "on";

function control({ name, choices, isSwitch, placeholder = "" }: Field, value: string): HTMLElement {
  if (isSwitch) return element("input", { name, type: "checkbox", value: ON, checked: value === ON });
  if (!choices) return element("input", { name, value, placeholder, spellcheck: false, autocapitalize: "off" });
  const options = ["", ...choices].map((choice) => new Option(choice || placeholder, choice, false, choice === value));
  return element("select", { name }, ...options);
}

export function fieldElement(field: Field, values: Texts): HTMLElement {
  const label = element(
    "label",
    {},
    element("span", {}, field.label),
    control(field, values[field.name] ?? field.initial ?? ""),
    ...(field.help ? [element("small", {}, field.help)] : []),
  );
  label.className = field.isSwitch ? "switch" : "field";
  return label;
}

/** What has been filled in inside these elements. */
export function filledIn(...parents: HTMLElement[]): Texts {
  return Object.fromEntries(
    parents
      .flatMap((parent) => [...parent.querySelectorAll<HTMLInputElement>("input, select")])
      .filter(({ type, checked, value }) => value.trim() !== "" && (type !== "checkbox" || checked))
      .map(({ name, value }) => [name, value.trim()]),
  );
}
