// What is done to the cells of the grid: choosing a block of them, typing, pasting, filling and blanking.
import { signal } from "@preact/signals";
import { add } from "../editing";
import { ask } from "../engine";
import type { Entry, GridColumn, Layout } from "../protocol";
import { faultsOf, Refusal } from "../thread";
import { language, say } from "../words";

/** A column of values counts from 0. Those that only tell of the element are -1. */
export interface Place {
  row: number;
  column: number;
}

const refusal = (key: string) => new Refusal([{ level: "error", text: say(key) }]);

/** By the page's language, or by the browser's. */
const writesComma = (): boolean =>
  [language.peek(), navigator.language].some((it) => (0.5).toLocaleString(it).includes(","));

export class Cells {
  readonly focus = signal<Place | null>(null);
  /** The corner of the chosen block that is across from the focus. */
  anchor: Place | null = null;
  /** What was typed and not taken, by the element's id and the column's title. */
  readonly refused = signal(new Map<string, { text: string; message: string }>());

  constructor(
    private readonly model: string,
    private readonly layout: Layout,
    private readonly round: number,
  ) {}

  private block(): { top: number; bottom: number; left: number; right: number } | null {
    const [one, other] = [this.focus.peek(), this.anchor ?? this.focus.peek()];
    if (!one || !other) return null;
    const [top, bottom, left, right] = [
      Math.min(one.row, other.row),
      Math.max(one.row, other.row),
      Math.min(one.column, other.column),
      Math.max(one.column, other.column),
    ];
    return { top, bottom: bottom + 1, left, right: right + 1 };
  }

  private values() {
    const block = this.block();
    if (!block || block.left < 0) throw refusal("choose-cell");
    return block;
  }

  isChosen({ row, column }: Place): boolean {
    const it = this.block();
    return (
      !!it &&
      (it.bottom - it.top > 1 || it.right - it.left > 1) &&
      row >= it.top &&
      row < it.bottom &&
      column >= it.left &&
      column < it.right
    );
  }

  refusalOf(id: number, column: GridColumn) {
    return this.refused.value.get(`${id} ${column.title}`);
  }

  /** All of the entries are taken, or none. */
  async enter(typed: Entry[]): Promise<void> {
    const has_decimal_comma = writesComma();
    const cells = typed.map((entry) => ({ ...entry, has_decimal_comma }));
    try {
      if (cells.length) await add(this.model, { round: this.round, cells });
      this.refused.value = new Map();
    } catch (error) {
      const placed = faultsOf(error).flatMap(({ entry, text: message }) => {
        const cell = cells[entry ?? (cells.length === 1 ? 0 : -1)];
        return cell ? [[`${cell.id} ${cell.title}`, { text: String(cell.value), message }] as const] : [];
      });
      this.refused.value = new Map(placed.reverse());
      throw error;
    }
  }

  private async put(
    block: NonNullable<ReturnType<Cells["block"]>>,
    at: (row: number, column: number) => Entry["value"],
  ): Promise<void> {
    if (block.bottom > this.layout.count || block.right > this.layout.columns.length) throw refusal("paste-too-large");
    const { value: ids } = await ask("ids", { start: block.top, end: block.bottom });
    const columns = this.layout.columns.slice(block.left, block.right);
    await this.enter(
      ids.flatMap((id, row) => columns.map(({ title }, column) => ({ id, title, value: at(row, column) }))),
    );
  }

  /** One cell goes into all of the block, as in a spreadsheet. */
  async paste(text: string): Promise<void> {
    const [block, { value: rows }] = [this.values(), await ask("pasted", { text })];
    const width = rows[0]?.length ?? 0;
    if (rows.length === 1 && width === 1) return this.put(block, () => rows[0]?.[0] ?? "");
    return this.put(
      { ...block, bottom: block.top + rows.length, right: block.left + width },
      (row, column) => rows[row]?.[column] ?? "",
    );
  }

  /** Through the block, or from a single row to the end. */
  async fillDown(): Promise<void> {
    const block = this.values();
    const [first] = (await ask("rows", { start: block.top, end: block.top + 1 })).value;
    const bottom = block.bottom - block.top > 1 ? block.bottom : this.layout.count;
    return this.put(
      { ...block, top: block.top + 1, bottom },
      (_, column) => first?.row.cells[block.left + column]?.value ?? "",
    );
  }

  async blank(): Promise<void> {
    return this.put(this.values(), () => "");
  }

  async copy(): Promise<void> {
    const { top, bottom, left, right } = this.values();
    const quoted = (text = "") => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const { value: rows } = await ask("rows", { start: top, end: bottom });
    await navigator.clipboard.writeText(
      rows
        .map(
          ({ row }) =>
            `${row.cells
              .slice(left, right)
              .map((cell) => quoted(cell?.text))
              .join("\t")}\r\n`,
        )
        .join(""),
    );
  }
}
