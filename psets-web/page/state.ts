// All that a crash of the worker must not cost: the files, the steps of each edit, and the choices.
import { computed, signal } from "@preact/signals";
import type { FileInfo, Job, Message, Role, Step } from "./protocol";
import { language } from "./words";

export interface Source {
  number: number;
  /** With the name of the folder that it was dropped in. No two files have the same. */
  path: string;
  file: File;
  role: Role;
  /** Whether it counts in the delivery. An older revision is there only to be compared. */
  isUsed: boolean;
  /** A file that a step may still need is kept out of sight. */
  isRemoved?: boolean;
  info?: FileInfo;
  notes?: Message[];
  faults?: Message[];
  /** Why the worker stopped while it read the file, which is not tried again unasked. */
  failure?: string;
}

export interface History {
  steps: Step[];
  undone: Step[];
  /** The steps of the last download. */
  saved: Step[];
}

export const VIEWS = ["files", "check", "mend", "browse", "schedule", "compare", "send", "sets"] as const;

export const view = signal<(typeof VIEWS)[number]>("files");
export const sources = signal<Source[]>([]);
export const histories = signal<Record<string, History>>({});
export const encoding = signal("");
export const phase = signal("");
/** Rises whenever a result may have become stale, other than by an edit. */
export const revision = signal(0);
/** What is said in the corner of the page. */
export const notice = signal<Message[]>([]);

export const present = computed(() => sources.value.filter((source) => !source.isRemoved));
export const withRole = (role: Role): Source[] => present.value.filter((source) => source.role === role);
export const used = (role: Role): string[] =>
  withRole(role)
    .filter((it) => it.isUsed)
    .map((it) => it.path);
export const readable = computed(() => withRole("model").filter((model) => model.info));

/** The folder that a file was dropped in, or else the file. */
export const topOf = (path: string): string => path.split("/")[0] ?? path;
export const nameOf = (path: string): string => path.split("/").at(-1) ?? path;
export const stemOf = (path: string): string => nameOf(path).replace(/\.[^.]*$/, "");

/** What a job on the delivery names: a folder if all of its models are ticked, or else each model. */
export const delivery = computed(() => {
  const partial = new Set(withRole("model").flatMap((it) => (it.isUsed ? [] : topOf(it.path))));
  return [...new Set(used("model").map((path) => (partial.has(topOf(path)) ? path : topOf(path))))];
});

export const phases = computed(() => [
  ...new Set(withRole("requirements").flatMap((it) => (it.isUsed && it.info?.phases) || [])),
]);

const picked = signal("");
/** The model of the screens that show one. */
export const model = computed(
  () =>
    readable.value.find((it) => it.path === picked.value) ??
    readable.value.find((it) => it.isUsed) ??
    readable.value[0],
);

export function pickModel(path: string): void {
  picked.value = path;
}

export function change(number: number, changes: Partial<Source>): void {
  sources.value = sources.value.map((source) => (source.number === number ? { ...source, ...changes } : source));
}

export const historyOf = (path: string): History =>
  (Object.hasOwn(histories.value, path) && histories.value[path]) || { steps: [], undone: [], saved: [] };

export function isUnsaved(path: string): boolean {
  const { steps, saved } = historyOf(path);
  return steps.length !== saved.length || steps.some((step, at) => step !== saved[at]);
}

export const hasUnsaved = computed(() => withRole("model").some((it) => isUnsaved(it.path)));

/** A job with the options that all share. Empty options are left out. */
export function job(name: string, options: Record<string, unknown>): Job {
  const lang = language.value === "en" ? null : language.value;
  const all = Object.entries({ lang, encoding: encoding.value || null, definitions: used("definitions"), ...options });
  const isGiven = (value: unknown) =>
    value !== null && value !== "" && value !== false && !(Array.isArray(value) && !value.length);
  return { job: name, ...Object.fromEntries(all.filter(([, value]) => isGiven(value))) };
}

export const requirements = computed(() => ({
  ids: used("requirements"),
  phase: phases.value.includes(phase.value) ? phase.value : null,
}));
