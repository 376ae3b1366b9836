import type { Progress } from "../../index.js";
import type { Failure } from "../messages.js";
import type { Settings } from "../settings.js";
import { Channel } from "./channel.js";
import { byId } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import type { Editor } from "./editor.js";
import type { ReportFrame } from "./report-frame.js";

type State = "empty" | "running" | "cancelled" | "stale" | "failed" | "done";

/** Runs the settings, and shows the outcome as current only while they are the settings on the page. */
export class Runner {
  private readonly engine: Channel = new Channel();
  /** Identifies the run under way. */
  private running: symbol | undefined;
  private outcome: { readonly key: string; readonly state: State; readonly status: string } | undefined;

  constructor(
    private readonly settings: () => Settings,
    private readonly editor: Editor,
    private readonly frame: ReportFrame,
  ) {
    this.refresh();
  }

  /** `ready` is what must settle before the settings are final. */
  async run(ready: Promise<unknown>): Promise<void> {
    this.engine.cancel();
    const run = (this.running = Symbol());
    byId("failure").replaceChildren();
    this.show("running", "Working…");
    await ready;
    if (this.running !== run) return;
    const settings = this.settings();
    const answer = await this.engine.ask("run", settings, (progress) => this.showProgress(progress));
    if (this.running !== run) return;
    if ("failure" in answer) return this.fail(settings, answer.failure);
    const { html, figures, warningCount } = answer.value;
    await this.frame.show(html);
    if (this.running !== run) return;
    offerDownloads(this.engine, figures);
    const warnings = warningCount === 1 ? "a warning" : `${warningCount} warnings`;
    this.finish(settings, "done", warningCount > 0 ? `Done, with ${warnings}.` : "Done.");
  }

  cancel(): void {
    if (!this.running) return;
    this.engine.cancel();
    this.frame.clear();
    this.finish(this.settings(), "cancelled", "Cancelled.");
  }

  /** To be called whenever the settings may have changed. */
  refresh(): void {
    if (this.running) return;
    if (!this.outcome) this.show("empty", "Ready.");
    else if (this.outcome.key === JSON.stringify(this.settings())) this.show(this.outcome.state, this.outcome.status);
    else this.show("stale", "Out of date: the problem or its settings have changed. Press Run.");
  }

  private fail(settings: Settings, failure: Failure): void {
    this.frame.clear();
    if (settings.problem === this.editor.text) this.editor.mark(failure.place);
    byId("failure").replaceChildren(this.editor.explain(failure));
    this.finish(
      settings,
      "failed",
      ["syntax", "input"].includes(failure.code) ? "The input needs a change." : "No answer.",
    );
  }

  private finish(settings: Settings, state: State, status: string): void {
    this.running = undefined;
    this.outcome = { key: JSON.stringify(settings), state, status };
    this.refresh();
  }

  private showProgress({ stage, fraction }: Progress): void {
    byId<HTMLProgressElement>("progress").value = fraction;
    byId("stage").textContent = stage;
  }

  private show(state: State, status: string): void {
    byId("result").dataset.state = state;
    if (byId("status").textContent !== status) byId("status").textContent = status;
    byId("stage").textContent = "";
    byId("progress").removeAttribute("value");
    byId<HTMLFieldSetElement>("downloads").disabled = state !== "done";
    byId("report").inert = state !== "done";
  }
}
