// A grid of any number of rows, which asks the worker only for those in view.
import {
  CellStyleModule,
  type ColDef,
  ColumnApiModule,
  CustomEditorModule,
  createGrid,
  type GridApi,
  type GridOptions,
  InfiniteRowModelModule,
  ModuleRegistry,
  RenderApiModule,
  RowApiModule,
  RowStyleModule,
  ScrollApiModule,
  themeQuartz,
} from "ag-grid-community";
import { useLayoutEffect, useRef } from "preact/hooks";
import { ask } from "./engine";
import type { Line, Table } from "./protocol";
import { notice } from "./state";
import { faultsOf } from "./thread";

ModuleRegistry.registerModules([
  CellStyleModule,
  ColumnApiModule,
  CustomEditorModule,
  InfiniteRowModelModule,
  RenderApiModule,
  RowApiModule,
  RowStyleModule,
  ScrollApiModule,
]);

export const ROW_HEIGHT = 32;

const theme = themeQuartz.withParams({
  accentColor: "var(--accent)",
  backgroundColor: "var(--paper)",
  foregroundColor: "var(--ink)",
  borderColor: "var(--line)",
  headerBackgroundColor: "var(--shade)",
  browserColorScheme: "inherit",
  fontFamily: "inherit",
  fontSize: 13,
  headerFontSize: 12.5,
  headerFontWeight: 600,
  cellHorizontalPadding: 10,
  wrapperBorderRadius: 8,
});

interface Props<T> {
  label: string;
  count: number;
  options: GridOptions<T>;
  fetch: (start: number, end: number) => Promise<T[]>;
  onReady?: (api: GridApi<T>) => void;
}

/** It is made once. Give it a new key for other rows or columns. */
export function Rows<T>({ label, count, options, fetch, onReady }: Props<T>) {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!box.current) return;
    const api = createGrid<T>(box.current, {
      theme,
      rowModelType: "infinite",
      rowHeight: ROW_HEIGHT,
      headerHeight: ROW_HEIGHT + 2,
      rowBuffer: 4,
      cacheBlockSize: 50,
      maxBlocksInCache: 4,
      maxConcurrentDatasourceRequests: 1,
      infiniteInitialRowCount: count,
      animateRows: false,
      suppressMovableColumns: true,
      // Tab leaves the grid, in which the arrow keys move.
      tabToNextCell: ({ editing, nextCellPosition }) => (editing && nextCellPosition) || false,
      tabToNextHeader: () => false,
      datasource: {
        getRows: ({ startRow, endRow, successCallback, failCallback }) =>
          fetch(startRow, endRow).then(
            (rows) => api.isDestroyed() || successCallback(rows, count),
            (error) => {
              if (api.isDestroyed()) return;
              failCallback();
              notice.value = faultsOf(error);
            },
          ),
      },
      ...options,
      defaultColDef: { sortable: false, cellDataType: false, ...options.defaultColDef },
    });
    api.setGridAriaProperty("label", label);
    onReady?.(api);
    return () => api.destroy();
  }, []);
  return <div class="rows" ref={box} />;
}

interface LinesProps {
  label: string;
  slot: string;
  table: Table;
  /** What to show of the table's own columns. */
  columns?: (all: ColDef<Line>[]) => ColDef<Line>[];
  options?: GridOptions<Line>;
}

/** A table that the worker keeps. */
export function Lines({ label, slot, table, columns = (all) => all, options }: LinesProps) {
  const all = table.columns.map(
    ([headerName, isNumeric], at): ColDef<Line> => ({
      headerName,
      valueGetter: ({ data }) => data?.[1][at],
      flex: isNumeric ? 2 : 3,
      minWidth: Math.min(260, Math.max(isNumeric ? 70 : 110, 26 + 7.5 * headerName.length)),
      type: isNumeric ? "rightAligned" : undefined,
    }),
  );
  const rowClassRules = { total: ({ data }: { data?: Line }) => !!data && data[0] !== "row" };
  const fetch = async (start: number, end: number) => (await ask("lines", { slot, start, end })).value;
  return (
    <Rows
      label={label}
      count={table.count}
      fetch={fetch}
      options={{ columnDefs: columns(all), rowClassRules, ...options }}
    />
  );
}
