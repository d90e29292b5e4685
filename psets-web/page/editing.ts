// The steps of an edit: adding one, undoing and redoing, and the download.
import { signal } from "@preact/signals";
import { download } from "./download";
import { ask } from "./engine";
import type { Step } from "./protocol";
import { type History, histories, historyOf, notice, stemOf } from "./state";

/** How many elements of the grid's model fail, with all steps. */
export const failing = signal<number | null>(null);

/** Each change starts from what the one before it has left. */
let last: Promise<unknown> = Promise.resolve();

function go(model: string, next: (history: History) => Omit<History, "saved">): Promise<void> {
  const done = last.then(async () => {
    const { steps, undone } = next(historyOf(model));
    const keep = () => {
      histories.value = { ...histories.value, [model]: { ...historyOf(model), steps, undone } };
    };
    const { value, notes } = await ask("steps", { model, steps }).catch(async (error) => {
      // Other definitions may refuse an old step, and undoing must get past it.
      if (steps.length < historyOf(model).steps.length) await ask("restore", { model, steps }).then(keep);
      throw error;
    });
    keep();
    [failing.value, notice.value] = [value, notes];
  });
  last = done.catch(() => {});
  return done;
}

export const add = (model: string, step: Step): Promise<void> =>
  go(model, ({ steps }) => ({ steps: [...steps, step], undone: [] }));

export const undo = (model: string): Promise<void> =>
  go(model, ({ steps, undone }) => ({ steps: steps.slice(0, -1), undone: [...undone, ...steps.slice(-1)] }));

export const redo = (model: string): Promise<void> =>
  go(model, ({ steps, undone }) => ({ steps: [...steps, ...undone.slice(-1)], undone: undone.slice(0, -1) }));

/** The name of a model's copy. It differs, since a file that is replaced can no longer be read. */
export const copyName = (model: string, word: string): string =>
  `${stemOf(model)}-${word}${/\.[^./]*$/.exec(model)?.[0] ?? ".ifc"}`;

export async function save(model: string): Promise<void> {
  await last;
  const saved = historyOf(model).steps;
  download(copyName(model, "mended"), (await ask("save", { model })).file);
  histories.value = { ...histories.value, [model]: { ...historyOf(model), saved } };
}
