// Building a schedule or totals: the fields to pick from, the layout, and its result.
import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { Shown, useAsked } from "../asked";
import { Bar, Chips, Downloads, Head, Icon, Needs, Notes, Scroll, Select, Text, useMore } from "../parts";
import type { Job, Pair, Table, Usages } from "../protocol";
import { Lines } from "../rows";
import { delivery, job, readable, used, withRole } from "../state";
import { counted, heading, percent, say } from "../words";

const SLOT = "schedule";
const USES = ["column", "group-by", "sum"] as const;

interface Column {
  formula: string;
  use: (typeof USES)[number];
}

export const layout = signal({
  title: "",
  entities: [] as string[],
  tests: [] as string[],
  join: ["", ""] as Pair,
  columns: [] as Column[],
  sort: "",
});

function update(changes: Partial<typeof layout.value>): void {
  layout.value = { ...layout.value, ...changes };
}

const addColumn = (formula: string, use: Column["use"] = "column") =>
  update({ columns: [...layout.value.columns, { formula, use }] });

function Picker({ usages }: { usages: Usages }) {
  const [text, setText] = useState("");
  const words = text.toLowerCase().split(/\s+/);
  const [fields, more] = useMore(
    Object.entries(usages.fields).filter(([field]) => words.every((word) => field.toLowerCase().includes(word))),
    50,
  );
  return (
    <>
      <input
        type="search"
        aria-label={say("find-field")}
        placeholder={say("find-field")}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <ul class="picker">
        {fields.map(([field, { filled, examples }]) => (
          <li key={field}>
            <button type="button" class="choice" title={field} onClick={() => addColumn(field)}>
              <span>
                {field}
                <small>{examples.join(" · ")}</small>
              </span>
              <span class="filled" title={say("part-of", { part: filled, all: usages.elements })}>
                <small>{percent(filled, usages.elements)}</small>
                <Bar share={filled / usages.elements} />
              </span>
            </button>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function Columns() {
  const { columns } = layout.value;
  const replace = (at: number, count: number, ...others: Column[]) =>
    update({ columns: columns.toSpliced(at, count, ...others) });
  return (
    <div class="columns">
      {columns.map((column, at) => {
        const above = columns[at - 1];
        return (
          <div key={at}>
            <select
              aria-label={`${say("used-as")}: ${column.formula}`}
              value={column.use}
              onChange={(event) => replace(at, 1, { ...column, use: event.currentTarget.value as Column["use"] })}
            >
              {USES.map((use) => (
                <option key={use} value={use}>
                  {say(`use-${use}`)}
                </option>
              ))}
            </select>
            <Text
              label={`${say("use-column")} ${at + 1}`}
              isLabelHidden
              value={column.formula}
              onChange={(formula) => replace(at, 1, ...(formula ? [{ ...column, formula }] : []))}
            />
            <button
              type="button"
              class="plain"
              disabled={!above}
              aria-label={`${say("move-up")}: ${column.formula}`}
              onClick={() => above && replace(at - 1, 2, column, above)}
            >
              <Icon name="up" />
            </button>
            <button
              type="button"
              class="plain"
              aria-label={`${say("remove")}: ${column.formula}`}
              onClick={() => replace(at, 1)}
            >
              <Icon name="close" />
            </button>
          </div>
        );
      })}
      <Chips
        label={say("add-formula")}
        hint="Area [m², 1] = {.OverallWidth} * {.OverallHeight}"
        of={[]}
        onChange={([formula]) =>
          formula && addColumn(formula, columns.some((it) => it.use !== "column") ? "sum" : "column")
        }
      />
    </div>
  );
}

function Chart({ chart }: { chart: NonNullable<Table["chart"]> }) {
  return (
    <Scroll label={chart.title} name="card chart">
      <h2>{chart.title}</h2>
      <table>
        <tbody>
          {chart.bars.map(({ name, text, length }) => (
            <tr key={name} data-status={length < 0 ? "fail" : null}>
              <th scope="row">{name}</th>
              <td>
                <Bar share={Math.abs(length) / 100} />
              </td>
              <td class="number">{text}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroll>
  );
}

function tableJob(): Job {
  const { title, entities, tests, join, columns, sort } = layout.value;
  const byUse = Object.fromEntries(
    USES.map((use) => [use, columns.filter((it) => it.use === use).map((it) => it.formula)]),
  );
  const isJoined = withRole("list").some((it) => it.path === join[0]) && join[1];
  const isPartial = used("model").some((path) => !readable.value.some((it) => it.path === path));
  return job("table", {
    models: delivery.value,
    title,
    entity: entities,
    where: tests,
    join: isJoined ? [join] : [],
    sort,
    "keep-going": isPartial,
    ...byUse,
  });
}

export function Schedule() {
  const [{ title, entities, tests, join, columns, sort }, table, hasModels] = [
    layout.value,
    tableJob(),
    delivery.value.length > 0,
  ];
  const usages = useAsked(
    "fields",
    hasModels ? { job: job("table", { models: delivery.value, entity: entities }) } : null,
  );
  const first = readable.value.find((it) => it.isUsed)?.path;
  const offered = useAsked("tree", first ? { model: first, by: "entity" } : null, false).value?.map((it) => it.name);
  const asked = useAsked<"run", Table>("run", hasModels && columns.length ? { slot: SLOT, job: table } : null);
  if (!hasModels) return <Needs title={say("view-schedule")} text={say("about-schedule")} />;
  const lists = withRole("list").map((it): Pair => [it.path, it.path]);
  const titles = columns.map((it) => it.formula.replace(/\s*(\[[^\]]*\]\s*)?=.*/, ""));
  return (
    <>
      <Head title={say("view-schedule")}>
        <Text label={say("title")} value={title} onChange={(it) => update({ title: it })} />
        <Downloads stem="schedule" job={table} formats={["xlsx", "html", "csv", "json", "toml"]} />
      </Head>
      <div class="split narrow">
        <Scroll label={say("fields")} name="card form">
          <Chips
            label={heading("entity")}
            hint="IfcWall"
            offers={offered}
            of={entities}
            onChange={(it) => update({ entities: it })}
          />
          <Chips label={say("where")} hint="IsExternal = true" of={tests} onChange={(it) => update({ tests: it })} />
          <h2>{say("fields")}</h2>
          <Shown of={usages}>{(found) => <Picker usages={found} />}</Shown>
        </Scroll>
        <div class="stack">
          <div class="card layout">
            <Columns />
            <div class="toolbar">
              <Text
                label={say("sort-by")}
                value={sort}
                offers={titles.flatMap((it) => [it, `${it} desc`])}
                onChange={(it) => update({ sort: it })}
              />
              {lists.length > 0 && (
                <Select
                  label={say("join")}
                  value={join[0]}
                  options={[["", say("none")], ...lists]}
                  onChange={(it) => update({ join: [it, join[1] || ".Material"] })}
                />
              )}
              {join[0] && (
                <Text
                  label={say("find-by")}
                  value={join[1]}
                  offers={[".Material", ".Type", ".Tag"]}
                  onChange={(it) => update({ join: [join[0], it] })}
                />
              )}
            </div>
          </div>
          {columns.length ? (
            <Shown of={asked}>
              {(found) => (
                <>
                  <div class="result">
                    {found.count > 0 && (
                      <Lines key={asked.serial} label={say("view-schedule")} slot={SLOT} table={found} />
                    )}
                    {found.chart && <Chart chart={found.chart} />}
                  </div>
                  <p class="dim">{counted(found.rows, "rows")}</p>
                  <Notes
                    of={[
                      ...asked.notes,
                      ...found.notes.filter((note) => !asked.notes.some((it) => it.text.includes(note))),
                    ]}
                  />
                </>
              )}
            </Shown>
          ) : (
            <p class="card calm">{say("pick-fields")}</p>
          )}
        </div>
      </div>
    </>
  );
}
