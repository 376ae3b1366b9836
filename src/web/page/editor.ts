import type { Place } from "../../index.js";
import type { Failure } from "../messages.js";
import { button, byId, element, sentence } from "./dom.js";

/** A text area over a copy of its text, which gives it its height and carries the mark of an error. */
export class Editor {
  private readonly area: HTMLTextAreaElement = byId("problem");

  constructor(onEdit: () => void) {
    this.area.oninput = () => {
      this.mark(undefined);
      onEdit();
    };
    this.mark(undefined);
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.mark(undefined);
  }

  mark(place: Place | undefined): void {
    const text = `${this.text} `;
    const [from, to] = place ? this.spanAt(place) : [0, 0];
    const marked = place ? [element("mark", {}, text.slice(from, to))] : [];
    byId("mirror").replaceChildren(text.slice(0, from), ...marked, text.slice(to));
    this.area.ariaInvalid = String(place !== undefined);
  }

  /** The failure in words, with its place as a button that selects it. */
  explain({ reason, place }: Failure): HTMLElement {
    if (!place) return element("p", { className: "failure" }, sentence(reason));
    const select = (): void => {
      this.area.focus();
      this.area.setSelectionRange(...this.spanAt(place));
    };
    const where = button(`Line ${place.line}, column ${place.column}`, select, "place");
    return element("p", { className: "failure" }, where, `: ${sentence(reason)}`);
  }

  /** The word or character at this place. */
  private spanAt({ line, column }: Place): [number, number] {
    const lines = this.text.split(/[\n\u2028\u2029\u0085]/, line - 1);
    const from = Math.min(
      lines.reduce((sum, { length }) => sum + length + 1, column - 1),
      this.text.length,
    );
    const word = /^(\\?[\p{L}\d]+|.)/u.exec(this.text.slice(from, from + 80))?.[0];
    return [from, from + (word?.length ?? 1)];
  }
}
