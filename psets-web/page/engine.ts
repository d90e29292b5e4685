// Asks the worker one thing at a time. A new worker is first given all that the one before it had.
import { signal } from "@preact/signals";
import type { Activity, Answer, FileRef, Operation, Operations, Role } from "./protocol";
import { change, encoding, historyOf, revision, type Source, sources } from "./state";
import { faultsOf, Stopped, Thread } from "./thread";
import { say } from "./words";

/** `null` while the worker is idle. */
export const activity = signal<Activity | null>(null);
export const version = signal("");

/** The worker, with the numbers of the files and the names of the results that it has. */
interface Life {
  thread: Thread;
  hasBegun: boolean;
  files: Set<number>;
  results: Set<string>;
}

let life: Life | undefined;
let queue: Promise<unknown> = Promise.resolve();
let [waiting, cancellations] = [0, 0];
/** By the name of a result, what makes it again. */
const recipes = new Map<string, (thread: Thread) => Promise<unknown>>();

const GRID = "the grid";

function alive(): Life {
  if (!life || life.thread.cause) {
    const thread = new Thread((told) => {
      activity.value &&= told;
    });
    life = { thread, hasBegun: false, files: new Set(), results: new Set() };
  }
  return life;
}

const refOf = ({ path, number, file }: Pick<Source, "path" | "number" | "file">): FileRef => ({
  path,
  number,
  size: file.size,
});

async function begun(): Promise<Life> {
  const now = alive();
  if (!now.hasBegun) version.value = (await now.thread.ask("begin", { encoding: encoding.peek() || null })).value;
  now.hasBegun = true;
  return now;
}

async function load({ thread, files }: Life, source: Source): Promise<void> {
  const { number, path, failure = null } = source;
  // Definitions that no longer count are only kept, for the steps that name them.
  const role = source.role === "definitions" && (!source.isUsed || source.isRemoved) ? "other" : source.role;
  activity.value = { action: "Reading", name: source.file.name };
  files.add(number);
  if (failure && role !== "model") return;
  try {
    await thread.give(number, source.file);
    const { value: info, notes } = await thread.ask("add", { file: refOf(source), role, failure });
    if (role === "model") await thread.ask("restore", { model: path, steps: historyOf(path).steps });
    if (!source.info) change(number, { info, notes, faults: undefined });
  } catch (error) {
    const isCancelled = error instanceof Stopped && error.isCancelled;
    if (!isCancelled)
      change(number, {
        info: undefined,
        faults: faultsOf(error),
        ...(error instanceof Stopped && { failure: error.message }),
      });
    else throw error;
  }
}

/** Definitions come first, since a model is read with them. */
function lacking({ files }: Life): Source | undefined {
  const all = sources.peek().filter((it) => it.role !== "other" && !files.has(it.number));
  return all.find((it) => it.role === "definitions") ?? all[0];
}

async function prepared(): Promise<Life> {
  for (;;) {
    const now = await begun();
    const source = lacking(now);
    if (!source) return now;
    await load(now, source);
  }
}

function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const before = cancellations;
  waiting++;
  activity.value = activity.peek() ?? { action: "Working" };
  const done = queue.then(() =>
    before === cancellations ? work() : Promise.reject(new Stopped(say("cancelled"), true)),
  );
  queue = done
    .catch(() => {})
    .then(() => {
      activity.value = --waiting ? { action: "Working" } : null;
    });
  return done;
}

/** A grid's rows and columns follow from the steps that there were when it was opened. */
function gridRecipe(request: Operations["grid"][0]): (thread: Thread) => Promise<void> {
  const [{ model }, { steps }] = [request, historyOf(request.model)];
  return async (thread) => {
    try {
      await thread.ask("restore", { model, steps });
      await thread.ask("grid", request);
      await thread.ask("steps", { model, steps: historyOf(model).steps });
    } finally {
      await thread.ask("restore", { model, steps: historyOf(model).steps });
    }
  };
}

/** `isWanted` is asked when its turn has come, so that results which nobody waits for any more are not made. */
export function ask<O extends Operation>(
  op: O,
  request: Operations[O][0],
  isWanted = () => true,
): Promise<Answer<Operations[O][1]>> {
  return inTurn(async () => {
    if (!isWanted()) throw new Stopped(say("cancelled"), true);
    const { thread, results } = await prepared();
    const name = "slot" in request ? request.slot : GRID;
    if (["items", "guids", "lines", "rows", "ids", "steps"].includes(op) && !results.has(name)) {
      await recipes.get(name)?.(thread);
      results.add(name);
    }
    activity.value = { action: "Working" };
    const isKept = ["run", "changes", "members", "grid"].includes(op);
    if (isKept) recipes.delete(name);
    const answer = await thread.ask(op, request);
    if (isKept) {
      recipes.set(name, "scope" in request ? gridRecipe(request) : (next) => next.ask(op, request));
      results.add(name);
    }
    return answer;
  });
}

export function roleOf(source: Pick<Source, "path" | "number" | "file">): Promise<Role> {
  return inTurn(async () => {
    const { thread } = await begun();
    await thread.give(source.number, source.file);
    return (await thread.ask("role", { file: refOf(source) })).value;
  });
}

/** Reads the files that the worker lacks. */
export const catchUp = (): Promise<unknown> => inTurn(prepared);

/** Stops all work. The files that have not been read yet are not read until that is asked for again. */
export function cancel(): void {
  const cause = new Stopped(say("cancelled"), true);
  cancellations++;
  life?.thread.stop(cause);
  for (const { number, role, info, faults } of sources.peek()) {
    if (role !== "other" && !info && !faults) change(number, { failure: cause.message, faults: cause.faults });
  }
}

/** Has all files read again, as after a change of the definitions. */
export async function startOver(): Promise<void> {
  const restart = async () => {
    life?.thread.stop(new Stopped(say("cancelled"), true));
    for (const { number } of sources.peek()) change(number, { info: undefined, faults: undefined });
    await prepared();
  };
  const done = inTurn(restart);
  revision.value++;
  await done;
}
