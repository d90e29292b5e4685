// The editor of a cell: a box to type in, with the values that its definition allows below it.
import type { ICellEditorComp, ICellEditorParams } from "ag-grid-community";
import type { GridColumn, GridRow } from "../protocol";

function element<K extends "div" | "input">(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), properties);
}

export class CellEditor implements ICellEditorComp<GridRow, string> {
  private readonly box = element("div", { className: "editor" });
  private readonly input = element("input", { type: "text", spellcheck: false, autocomplete: "off" });
  private options: HTMLElement[] = [];
  private wasTypedInto = false;

  init({
    value,
    eventKey,
    data,
    stopEditing,
    column,
    of,
  }: ICellEditorParams<GridRow, string> & { of: GridColumn }): void {
    const items = of.items[data.row.entity] ?? [];
    this.wasTypedInto = eventKey?.length === 1;
    this.input.value = this.wasTypedInto ? (eventKey ?? "") : eventKey === "Backspace" ? "" : (value ?? "");
    this.input.ariaLabel = of.label;
    this.box.style.width = `${column.getActualWidth()}px`;
    this.box.append(this.input);
    if (!items.length) return;

    const list = element("div", { role: "listbox", id: "items", ariaLabel: of.label, tabIndex: 0 });
    this.options = items.map((item, at) =>
      element("div", { role: "option", id: `item-${at}`, textContent: item, ariaSelected: String(item === value) }),
    );
    list.append(...this.options);
    this.box.append(list);
    Object.assign(this.input, { role: "combobox", ariaExpanded: "true" }).setAttribute("aria-controls", list.id);
    list.addEventListener("click", ({ target }) => {
      this.choose(this.options.indexOf(target as HTMLElement));
      stopEditing();
    });
    this.input.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const exact = items.indexOf(this.input.value);
      const typed = items.findIndex((item) => item.toLowerCase().startsWith(this.input.value.toLowerCase()));
      this.choose(exact < 0 ? Math.max(typed, 0) : (exact + step + items.length) % items.length);
    });
  }

  private choose(at: number): void {
    const chosen = this.options[at];
    if (!chosen) return;
    for (const option of this.options) option.ariaSelected = String(option === chosen);
    this.input.value = chosen.textContent ?? "";
    this.input.setAttribute("aria-activedescendant", chosen.id);
    chosen.scrollIntoView({ block: "nearest" });
  }

  afterGuiAttached(): void {
    this.box.closest("[role=dialog]")?.setAttribute("aria-label", this.input.ariaLabel ?? "");
    const [list, grid] = [this.box.querySelector("[role=listbox]"), this.box.closest(".sheet")];
    const lacksRoom = list && grid && list.getBoundingClientRect().bottom > grid.getBoundingClientRect().bottom;
    this.box.classList.toggle("upwards", !!lacksRoom);
    this.input.focus();
    if (!this.wasTypedInto) this.input.select();
  }

  getGui = (): HTMLElement => this.box;
  getValue = (): string => this.input.value;
  isPopup = (): boolean => true;
}
