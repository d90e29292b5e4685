// What the page asks of the crate psets-web, and what that answers. `src/session.rs` has the other side.

/** The keys of a job's file. */
export type Job = { job: string } & Record<string, unknown>;
export type Role = "model" | "requirements" | "definitions" | "earlier" | "list" | "other";
export type By = "place" | "entity" | "type";
export type Pair = [string, string];
export type GroupPath = [part: number, section: number, group: number];

export interface Message {
  level: "note" | "warning" | "error";
  text: string;
  /** The position of the cell that it is about, among those of the last step. */
  entry?: number | null;
}

export interface FileRef {
  path: string;
  number: number;
  size: number;
}

export interface FileInfo {
  count?: number;
  schema?: string;
  can_be_saved?: boolean;
  phases?: string[];
  sets?: string[];
  headings?: string[];
}

export type Progress = Partial<Record<"fixed" | "new" | "open" | "gone", number>>;

export interface Standing
  extends Progress,
    Partial<Record<"errors" | "warnings" | "added" | "removed" | "changed", number>> {
  name: string;
  status: string;
  checked?: number;
  passed?: number;
  error?: string;
}

export interface Tile {
  status: string;
  applicable: number | null;
  affected: number;
}

export interface Group {
  title: string;
  resolved: string | null;
  facts: Pair[];
  count: number;
}

export interface Section extends Tile {
  heading: number;
  specification: number | null;
  note: string | null;
  faults: string[];
  met: number[];
  progress: Progress | null;
  groups: Group[];
}

export interface Quantity {
  name: string;
  sum: [number, number];
  lacking: [number, number];
}

export interface Total {
  storey: string | null;
  entity: string;
  type: string | null;
  count: [number, number];
  area: Quantity | null;
  volume: Quantity | null;
}

export interface Part {
  model: number;
  subject: "failures" | "findings" | "changes";
  details: string[];
  sections: Section[];
  totals: Total[];
}

export interface Outline {
  title: string;
  facts: Pair[];
  notes: string[];
  figures: { count: number; is_percent: boolean; label: string; status: string | null }[];
  models: Standing[];
  total: Standing;
  matrix: {
    columns: { heading: number; total: Tile }[];
    rows: { model: number; tiles: (Tile | null)[] }[];
    idle: number;
  };
  headings: { name: string; facts: Pair[]; requirements: string[] }[];
  parts: Part[];
}

export interface Table {
  columns: [heading: string, isNumeric: boolean][];
  /** Of lines, which are rows and totals. */
  count: number;
  rows: number;
  summary: string;
  notes: string[];
  chart: { title: string; bars: { name: string; text: string; length: number }[] } | null;
}

export type Line = [role: string, cells: string[]];

export interface Label {
  text: string;
  is_model_labelled: boolean;
}

interface Described {
  name: string;
  label: Label | null;
  description: string | null;
}

export interface Card extends Described {
  release: string | null;
  applies_to: string[];
  languages: string[];
  properties: (Described & {
    kind: string;
    data_type: string;
    unit: string;
    notes: string;
    items: [string, Label | null][];
  })[];
}

export interface Match {
  set: string;
  property?: string | null;
  label: string;
}

export interface Identity {
  id: number;
  guid: string | null;
  entity: string;
  name: string | null;
}

export interface Entry {
  id: number;
  title: string;
  value: string | number;
  has_decimal_comma?: boolean;
}

export type Step = { round: number; cells: Entry[] } | { job: Job };

export interface Scope {
  failing: boolean;
  specification: number | null;
  entity: string | null;
}

export interface GridColumn {
  title: string;
  field: string;
  set: string | null;
  label: string;
  unit: string | null;
  data_type: string | null;
  description: string | null;
  requirements: string[];
  items: Record<string, string[]>;
}

export interface Layout {
  count: number;
  columns: GridColumn[];
  entities: Record<string, number>;
  failing: number;
}

export interface Problem {
  fields: string[];
  heading: string;
  requirement: string | null;
  kind: string;
  message: string;
}

export interface GridRow {
  row: Identity & {
    type_name: string;
    storey: string;
    cells: ({ text: string; value: Entry["value"]; is_inherited: boolean } | null)[];
  };
  /** By column, what the cells that differ from the file held there. */
  before: Record<number, string>;
  problems: Problem[];
}

export interface Branch {
  key: string;
  parent: string | null;
  name: string;
  count: number;
}

export interface ElementData {
  element: Identity;
  facts: Pair[];
  sets: [string, { name: string; label: string | null; text: string; is_inherited: boolean }[]][];
}

export interface Usages {
  elements: number;
  fields: Record<string, { filled: number; examples: string[] }>;
}

interface Range {
  start: number;
  end: number;
}

/** By its name, each request with its answer. A `slot` names where a result is kept. */
export interface Operations {
  begin: [{ encoding: string | null }, string];
  role: [{ file: FileRef }, Role];
  add: [{ file: FileRef; role: Role; failure: string | null }, FileInfo];
  remove: [{ model: string }, boolean];
  run: [{ slot: string; job: Job }, unknown];
  write: [{ job: Job }, null];
  pack: [{ jobs: Job[]; model: string | null }, null];
  toml: [{ job: Job }, string];
  items: [{ slot: string; path: GroupPath } & Range, string[][]];
  guids: [{ slot: string; path: GroupPath }, string[]];
  lines: [{ slot: string } & Range, Line[]];
  grid: [{ model: string; job: Job; scope: Scope }, Layout];
  rows: [Range, GridRow[]];
  ids: [Range, number[]];
  steps: [{ model: string; steps: Step[] }, number | null];
  restore: [{ model: string; steps: Step[] }, null];
  pasted: [{ text: string }, string[][]];
  changes: [{ slot: string; model: string }, Table];
  save: [{ model: string }, null];
  sets: [{ model: string }, string[]];
  tree: [{ model: string; by: By }, Branch[]];
  members: [{ slot: string; model: string; by: By; key: string | null; text: string }, Table];
  element: [{ model: string; id: number; lang: string }, ElementData];
  fields: [{ job: Job }, Usages];
}

export type Operation = keyof Operations;

export interface Answer<T> {
  value: T;
  notes: Message[];
  /** What was written for a download. */
  file: Blob;
}

/** What the worker gives back. It has a `crash` if the module can answer no more: its cause, or none for a lack of memory. */
export interface Reply extends Answer<unknown> {
  faults?: Message[];
  crash?: string;
}

/** What is being done, and how much of a file has been read. */
export interface Activity {
  action: string;
  name?: string;
  share?: number;
}
