import { byId, element } from "./dom.js";

/** Leaves the sections that hold a table, a plot or a warning, so that a slider's effect is in sight. */
const WITHOUT_DERIVATION = `<style>
  main { display: flex; flex-direction: column; }
  header, section:not(.warnings, :has(figure)), .warnings h2, .figures h2 { display: none; }
  .figures { order: -1; }
  .warnings { order: -2; font-size: 0.85em; }
  body { padding-top: 0.5em; }
</style>`;

/** The report's own web page, in a sandbox: no script runs there, and a browser may lay it out on another thread. */
export class ReportFrame {
  private html: string | undefined;
  private readonly isBrief: HTMLInputElement = byId("brief");

  constructor() {
    this.isBrief.onchange = () => void this.load();
  }

  /** Resolves once the report has taken the place of the one before. */
  show(html: string): Promise<void> {
    this.html = html;
    this.isBrief.parentElement!.hidden = !html.includes("<figure");
    return this.load();
  }

  hideDerivation(): void {
    this.isBrief.checked = true;
  }

  showDerivation(): void {
    this.isBrief.checked = false;
  }

  clear(): void {
    this.html = undefined;
    this.isBrief.parentElement!.hidden = true;
    byId("report").replaceChildren();
  }

  private async load(): Promise<void> {
    if (this.html === undefined) return;
    const isBrief = this.isBrief.checked && !this.isBrief.parentElement!.hidden;
    const srcdoc = isBrief ? this.html.replace("</head>", `${WITHOUT_DERIVATION}</head>`) : this.html;
    const frame = element("iframe", { title: "Report", className: "loading", srcdoc });
    frame.setAttribute("sandbox", "");
    byId("report").append(frame);
    await new Promise((resolve) => (frame.onload = resolve));
    while (frame.previousSibling) frame.previousSibling.remove();
    frame.className = "";
  }
}
