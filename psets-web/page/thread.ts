// One life of the worker. Stopping it is the only way to cancel, and fails whatever waits for it.
import { proxy, type Remote, wrap } from "comlink";
import { unpackText } from "./packing.js";
import type { Activity, Answer, Message, Operation, Operations } from "./protocol";
import { say } from "./words";
import type { WorkerApi } from "./worker";

/** Why something was not done. */
export class Refusal extends Error {
  constructor(readonly faults: Message[]) {
    super(faults.map((fault) => fault.text).join("\n"));
  }
}

/** The worker is gone, by a crash or because it was cancelled. */
export class Stopped extends Refusal {
  constructor(
    text: string,
    readonly isCancelled = false,
  ) {
    super([{ level: isCancelled ? "note" : "error", text }]);
  }
}

export const faultsOf = (error: unknown): Message[] =>
  error instanceof Refusal ? error.faults : [{ level: "error", text: String(error) }];

export const packed = (name: string): string => document.getElementById(`packed-${name}`)?.textContent ?? "";

export class Thread {
  /** Why it has stopped, if it has. */
  cause?: Stopped;
  private worker?: Worker;
  private readonly remote: Promise<Remote<WorkerApi>>;
  private readonly waiting = new Set<(cause: Stopped) => void>();

  constructor(onActivity: (activity: Activity) => void) {
    this.remote = this.start(onActivity);
    this.remote.catch((error) => this.stop(new Stopped(say("cannot-start", { cause: String(error) }))));
  }

  private async start(onActivity: (activity: Activity) => void): Promise<Remote<WorkerApi>> {
    const script = new Blob([await unpackText(packed("worker"))], { type: "text/javascript" });
    this.worker = new Worker(URL.createObjectURL(script));
    if (this.cause) this.worker.terminate();
    this.worker.addEventListener("error", (event) => this.stop(new Stopped(say("crashed", { cause: event.message }))));
    const remote = wrap<WorkerApi>(this.worker);
    await remote.start(packed("module"), proxy(onActivity));
    return remote;
  }

  stop(cause: Stopped): void {
    this.cause = cause;
    this.worker?.terminate();
    for (const fail of this.waiting) fail(cause);
  }

  private call<T>(work: (remote: Remote<WorkerApi>) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.cause) return reject(this.cause);
      this.waiting.add(reject);
      this.remote.then(
        (remote) =>
          work(remote)
            .then(resolve, reject)
            .finally(() => this.waiting.delete(reject)),
        () => {},
      );
    });
  }

  give(number: number, file: File): Promise<void> {
    return this.call((remote) => remote.give(number, file));
  }

  async ask<O extends Operation>(op: O, request: Operations[O][0]): Promise<Answer<Operations[O][1]>> {
    const reply = await this.call((remote) => remote.ask(JSON.stringify({ op, ...request })));
    if (reply.crash !== undefined) {
      const cause = new Stopped(reply.crash ? say("crashed", { cause: reply.crash }) : say("no-memory"));
      this.stop(cause);
      throw cause;
    }
    if (reply.faults) throw new Refusal(reply.faults);
    return reply as Answer<Operations[O][1]>;
  }
}
