import type { Progress } from "../../index.js";
import type { Answer, Failure, Input, JobName, Output, Reply, Request } from "../messages.js";

interface Waiting {
  readonly settle: (answer: Answer<unknown>) => void;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

/** A worker that starts when it is first asked for something. */
export class Channel {
  private worker: Worker | undefined;
  private readonly waiting: Map<number, Waiting> = new Map();
  private lastId: number = 0;

  ask<Job extends JobName>(
    job: Job,
    input: Input<Job>,
    onProgress?: (progress: Progress) => void,
  ): Promise<Answer<Output<Job>>> {
    const request: Request = { id: ++this.lastId, job, input };
    return new Promise((settle) => {
      this.waiting.set(request.id, { settle: settle as Waiting["settle"], onProgress });
      (this.worker ??= this.start()).postMessage(request);
    });
  }

  /** The algebra never yields, so the only way to stop it is to end its worker. An idle worker is kept. */
  cancel(): void {
    if (this.waiting.size > 0) this.end({ code: "aborted", reason: "the work was cancelled" });
  }

  private start(): Worker {
    const worker = new Worker(new URL("../worker/worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const waiting = this.waiting.get(data.id);
      if ("progress" in data) return waiting?.onProgress?.(data.progress);
      this.waiting.delete(data.id);
      waiting?.settle(data);
      // A module that failed to load stays failed for as long as its worker lives.
      if ("failure" in data && data.failure.code === "internal") this.end(data.failure);
    };
    worker.onerror = () => {
      if (this.worker === worker)
        this.end({ code: "internal", reason: "a part of the page did not load; check that it is still being served" });
    };
    return worker;
  }

  private end(failure: Failure): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { settle } of this.waiting.values()) settle({ failure });
    this.waiting.clear();
  }
}
