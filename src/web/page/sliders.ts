import type { Texts } from "../settings.js";
import type { OrderRange } from "../worker/orders.js";
import { button, byId, element } from "./dom.js";

/** A slider for each symbolic order. Until one is moved, the problem's own `at` list holds. */
export class Sliders {
  private values: Record<string, string> = {};
  private shown: string | undefined;

  constructor(private readonly onChange: () => void) {}

  read(): Texts {
    return { ...this.values };
  }

  /** The values take effect at once, and appear with the next `offer`. */
  write(values: Texts): void {
    this.values = { ...values };
    this.shown = undefined;
  }

  /** Shows these sliders, and drops any value that none of them can show. */
  offer(ranges: readonly OrderRange[]): void {
    if (JSON.stringify(ranges) === this.shown) return;
    this.shown = JSON.stringify(ranges);
    const fits = ([name, value]: [string, string]): boolean =>
      ranges.some((range) => range.name === name && Number(value) >= range.min && Number(value) <= range.max);
    this.values = Object.fromEntries(Object.entries(this.values).filter(fits));
    byId("sliders").replaceChildren(...ranges.map((range) => this.slider(range)));
  }

  private slider({ name, label, min, max, step }: OrderRange): HTMLElement {
    const input = element("input", { type: "range", min: String(min), max: String(max), step: String(step) });
    input.ariaLabel = `Order ${label}`;
    const output = element("span", { className: "value" });
    const reset = button("Reset", () => {
      delete this.values[name];
      input.focus();
      changed();
    });
    reset.ariaLabel = `Reset ${label}`;
    const row = element("div", { className: "slider" }, element("i", {}, label), input, output, reset);
    const show = (): void => {
      const value = this.values[name];
      input.value = value ?? String(max);
      input.ariaValueText = output.textContent = value ?? "as typed";
      reset.disabled = value === undefined;
      row.classList.toggle("unset", value === undefined);
    };
    const changed = (): void => {
      show();
      this.onChange();
    };
    // A click on the thumb of an unset slider chooses its value without moving it.
    input.oninput = input.onclick = () => {
      if (this.values[name] === input.value) return;
      this.values[name] = input.value;
      changed();
    };
    show();
    return row;
  }
}
