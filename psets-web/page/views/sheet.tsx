// The grid in which a model is mended, with a line that tells all about the cell in focus.
import type { CellClassParams, ColDef, ColGroupDef, GridApi, GridOptions } from "ag-grid-community";
import type { RefObject } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { redo, undo } from "../editing";
import { ask } from "../engine";
import { attempt } from "../parts";
import type { GridColumn, GridRow, Layout, Problem } from "../protocol";
import { Rows } from "../rows";
import { historyOf } from "../state";
import { heading, language, named, say } from "../words";
import { Cells } from "./cells";
import { CellEditor } from "./editor";

export interface SheetHandle {
  fillDown(): void;
}

/** Messages about single elements are only in English, so other languages get their kind. */
const wordsOf = (problem: Problem): string => (language.value === "en" ? problem.message : say(problem.kind));
const problemsOf = (data: GridRow | undefined, column: GridColumn): Problem[] =>
  data?.problems.filter((it) => it.fields.includes(column.field)) ?? [];

/** Without the noise in the last digits that exporters leave. The editor has all of them. */
const rounded = (value: unknown): string =>
  typeof value === "number" && !Number.isInteger(value) ? String(Number(value.toPrecision(10))) : "";

function valueColumn(column: GridColumn, at: number, cells: Cells): ColDef<GridRow> {
  const refused = (data?: GridRow) => data && cells.refusalOf(data.row.id, column);
  const headerName = column.unit ? `${column.label} [${column.unit}]` : column.label;
  const rule =
    (test: (data: GridRow) => unknown) =>
    ({ data }: CellClassParams<GridRow>) =>
      !!data && !!test(data);
  return {
    colId: String(at),
    headerName,
    width: Math.min(320, Math.max(160, 34 + 7.5 * headerName.length)),
    editable: ({ data }) => !!data,
    cellEditor: CellEditor,
    cellEditorPopup: true,
    cellEditorParams: { of: column },
    valueGetter: ({ data }) => refused(data)?.text ?? data?.row.cells[at]?.text ?? "",
    // The grid's events come too late if the click that ends the typing also leaves the screen.
    valueSetter: ({ data, oldValue, newValue }) => {
      if (newValue !== oldValue)
        attempt(() => cells.enter([{ id: data.row.id, title: column.title, value: newValue ?? "" }]));
      return false;
    },
    valueFormatter: ({ data, value }) =>
      (!refused(data) && rounded(data?.row.cells[at]?.value)) ||
      value ||
      problemsOf(data, column).map((it) => say(it.kind))[0] ||
      "",
    cellClassRules: {
      inherited: rule((data) => data.row.cells[at]?.is_inherited),
      changed: rule((data) => at in data.before),
      failing: rule((data) => problemsOf(data, column).length),
      blank: rule((data) => !data.row.cells[at] && !refused(data)),
      refused: rule(refused),
      listed: rule((data) => column.items[data.row.entity]),
      chosen: ({ rowIndex }) => cells.isChosen({ row: rowIndex, column: at }),
    },
  };
}

function columnsOf(layout: Layout, cells: Cells): (ColDef<GridRow> | ColGroupDef<GridRow>)[] {
  const fact = (name: string, of: (row: GridRow["row"]) => string | null, width: number): ColDef<GridRow> => ({
    colId: name,
    headerName: heading(name),
    width,
    cellClass: "fact",
    valueGetter: ({ data }) => data && of(data.row),
  });
  const verdict: ColDef<GridRow> = {
    colId: "status",
    headerName: heading("status"),
    width: Math.max(104, 50 + 7 * named("status", "fail").length),
    pinned: "left",
    valueGetter: ({ data }) =>
      data && (data.problems.length ? `✗ ${named("status", "fail")}` : `✓ ${named("status", "pass")}`),
    cellClassRules: { fails: ({ data }) => !!data?.problems.length, passes: ({ data }) => data?.problems.length === 0 },
  };
  const groups: ColGroupDef<GridRow>[] = [];
  layout.columns.forEach((column, at) => {
    const headerName = column.set ?? say("attributes");
    if (groups.at(-1)?.headerName !== headerName) groups.push({ headerName, children: [] });
    groups.at(-1)?.children.push(valueColumn(column, at, cells));
  });
  const element = {
    headerName: heading("element"),
    children: [verdict, { ...fact("name", (row) => row.name, 200), pinned: "left" as const }],
  };
  const identity = {
    headerName: say("identity"),
    children: [
      fact("entity", (row) => row.entity, 150),
      fact("type", (row) => row.type_name, 130),
      fact("storey", (row) => row.storey, 120),
    ],
  };
  // A narrow screen would show no value at first.
  return innerWidth > 1000 ? [element, identity, ...groups] : [element, ...groups, identity];
}

function Inspector({ layout, cells, data }: { layout: Layout; cells: Cells; data?: GridRow }) {
  const at = cells.focus.value?.column ?? -1;
  const column = layout.columns[at];
  const problems = column ? problemsOf(data, column) : (data?.problems ?? []);
  const refused = data && column && cells.refusalOf(data.row.id, column);
  const about = column && [
    column.data_type,
    data?.row.cells[at]?.is_inherited && say("inherited"),
    data && at in data.before && say("was", { value: data.before[at] || "–" }),
    column.description,
  ];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls where there is much to say
    <section class="inspector" aria-label={say("cell")} aria-live="polite" tabIndex={0}>
      {!data && <p class="dim">{say("about-keys")}</p>}
      {data && (
        <p>
          <b>{column?.field ?? data.row.name}</b>{" "}
          <span class="dim">{(about ?? [data.row.entity, data.row.guid]).filter(Boolean).join(" · ")}</span>
        </p>
      )}
      {refused && <p class="fault">{refused.message}</p>}
      {problems.map((it, key) => (
        <p key={key}>
          <span class="fault">{wordsOf(it)}</span>{" "}
          <span class="dim">{[it.heading, it.requirement].filter(Boolean).join(": ")}</span>
        </p>
      ))}
      {data &&
        !problems.length &&
        column?.requirements.map((text) => (
          <p key={text} class="dim">
            {text}
          </p>
        ))}
    </section>
  );
}

export function Sheet({
  model,
  layout,
  round,
  handle,
}: {
  model: string;
  layout: Layout;
  round: number;
  handle: RefObject<SheetHandle | null>;
}) {
  const cells = useMemo(() => new Cells(model, layout, round), []);
  const [api, box, isExtending] = [useRef<GridApi<GridRow>>(null), useRef<HTMLDivElement>(null), useRef(false)];
  const [, setLoads] = useState(0);
  const [{ steps }, refused] = [historyOf(model), cells.refused.value];
  const shownSteps = useRef(steps);
  // The grid tells of its focus only later, and a busy browser lets the next key or click overtake that.
  const followFocus = () => {
    const cell = api.current?.getFocusedCell();
    if (!cell) return;
    const at = Number(cell.column.getColId());
    const [place, hadBlock] = [{ row: cell.rowIndex, column: Number.isNaN(at) ? -1 : at }, cells.anchor !== null];
    if (JSON.stringify(place) === JSON.stringify(cells.focus.peek())) return;
    cells.anchor = isExtending.current ? (cells.anchor ?? cells.focus.peek()) : null;
    cells.focus.value = place;
    if (hadBlock || cells.anchor) api.current?.refreshCells();
  };
  const act = (action: () => Promise<void>) => {
    followFocus();
    attempt(action);
  };
  const willMove = (extending: boolean) => {
    followFocus();
    isExtending.current = extending;
  };
  handle.current = { fillDown: () => act(() => cells.fillDown()) };

  if (shownSteps.current !== steps && (steps.length || shownSteps.current.length)) api.current?.refreshInfiniteCache();
  shownSteps.current = steps;
  useEffect(() => api.current?.refreshCells({ force: true }), [refused]);
  useEffect(() => {
    const onPaste = (event: ClipboardEvent) => {
      if (!box.current?.contains(document.activeElement) || api.current?.getEditingCells().length) return;
      event.preventDefault();
      const text = event.clipboardData?.getData("text/plain") ?? "";
      act(() => cells.paste(text));
    };
    const onPress = ({ target }: PointerEvent) => (target as Element).closest(".sheet") || api.current?.stopEditing();
    const listening = new AbortController();
    document.addEventListener("paste", onPaste, { signal: listening.signal });
    document.addEventListener("pointerdown", onPress, { signal: listening.signal, capture: true });
    return () => listening.abort();
  }, []);

  const onKey = (event: KeyboardEvent) => {
    willMove(event.shiftKey && event.key !== "Tab");
    if (api.current?.getEditingCells().length) return;
    const withControl: Record<string, () => Promise<void>> = {
      z: () => (event.shiftKey ? redo : undo)(model),
      y: () => redo(model),
      d: () => cells.fillDown(),
      c: () => cells.copy(),
    };
    const action =
      event.ctrlKey || event.metaKey
        ? withControl[event.key.toLowerCase()]
        : event.key === "Delete" && (() => cells.blank());
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    attempt(action);
  };
  const options = useMemo(
    (): GridOptions<GridRow> => ({
      columnDefs: columnsOf(layout, cells),
      stopEditingWhenCellsLoseFocus: true,
      enterNavigatesVerticallyAfterEdit: true,
      onModelUpdated: () => setLoads((count) => count + 1),
      onCellFocused: followFocus,
    }),
    [],
  );
  const row = cells.focus.value?.row;
  return (
    <>
      <div class="sheet" ref={box} onKeyDownCapture={onKey} onPointerDownCapture={(event) => willMove(event.shiftKey)}>
        <Rows
          label={say("view-mend")}
          count={layout.count}
          options={options}
          onReady={(ready) => (api.current = ready)}
          fetch={async (start, end) => (await ask("rows", { start, end })).value}
        />
      </div>
      <div class="underneath">
        <Inspector
          layout={layout}
          cells={cells}
          data={row === undefined ? undefined : api.current?.getDisplayedRowAtIndex(row)?.data}
        />
        <ul class="legend">
          <li class="failing">{named("status", "fail")}</li>
          <li class="changed">{named("status", "changed")}</li>
          <li class="inherited">{say("inherited")}</li>
        </ul>
      </div>
    </>
  );
}
