// How a delivery stands: the matrix, and the failures behind each of its cells.
import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { Shown, useAsked } from "../asked";
import { download } from "../download";
import { ask } from "../engine";
import { Badge, Downloads, Head, Menu, Needs, Notes, Scroll, Select, Tick, useMore } from "../parts";
import type { Job, Outline, Part, Section, Standing, Tile } from "../protocol";
import { delivery, job, phase, phases, readable, requirements, stemOf, used } from "../state";
import { heading, number, percent, say } from "../words";
import { mend } from "./mend";
import { Figures, moved, SectionCard } from "./report";

const SLOT = "check";
const checksSets = signal(false);

/** A model, a heading, or one cell of the matrix. */
interface Focus {
  model?: number;
  heading?: number;
}

function Cell({
  tile,
  label,
  isChosen,
  onChoose,
}: {
  tile: Tile | null | undefined;
  label: string;
  isChosen: boolean;
  onChoose: () => void;
}) {
  if (!tile) return <td />;
  const { status, applicable, affected } = tile;
  const text =
    !affected && status !== "pass"
      ? "✗"
      : applicable
        ? percent(applicable - affected, applicable)
        : affected
          ? number(affected)
          : "✓";
  const isNear = status === "warning" || (!!applicable && affected > 0 && affected <= applicable / 5);
  return (
    <td>
      <button
        type="button"
        class="tile"
        data-status={isNear ? "warning" : status}
        aria-label={`${label}: ${text}`}
        aria-pressed={isChosen}
        onClick={onChoose}
      >
        {text}
      </button>
    </td>
  );
}

function shareOf({ status, checked, passed = 0, errors, warnings = 0 }: Standing): Tile | null {
  if (checked) return { status: passed < checked ? "fail" : "pass", applicable: checked, affected: checked - passed };
  return errors === undefined ? null : { status, applicable: null, affected: errors + warnings };
}

function Matrix({ outline, focus, onFocus }: { outline: Outline; focus: Focus; onFocus: (focus: Focus) => void }) {
  const { matrix, models, headings, total } = outline;
  const [lines, more] = useMore(matrix.columns);
  const columns = matrix.rows.flatMap(({ model, tiles }) =>
    models[model] ? { model, tiles, standing: models[model] } : [],
  );
  const cell = (tile: Tile | null | undefined, own: Focus) => {
    const label = [models[own.model ?? -1]?.name ?? say("all-models"), headings[own.heading ?? -1]?.name]
      .filter(Boolean)
      .join(", ");
    return (
      <Cell
        key={own.model}
        tile={tile}
        label={label}
        isChosen={own.model === focus.model && own.heading === focus.heading}
        onChoose={() => onFocus(own)}
      />
    );
  };
  const hasAll = models.length > 1;
  return (
    <Scroll label={say("tab-matrix")} name="card matrix">
      <table>
        <thead>
          <tr>
            <th scope="col">{heading(total.checked === undefined ? "code" : "specification")}</th>
            {hasAll && <th scope="col">{say("all-models")}</th>}
            {columns.map(({ standing }) => (
              <th scope="col" key={standing.name}>
                <span>{standing.name}</span>
                <Badge status={standing.status} />
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <tr class="total">
            <th scope="row">{say("overall")}</th>
            {hasAll && cell(shareOf(total), {})}
            {columns.map(({ model, standing }) => cell(shareOf(standing), { model }))}
          </tr>
          {total.open !== undefined && (
            <tr class="moved">
              <th scope="row">{say("since-earlier")}</th>
              {[...(hasAll ? [total] : []), ...columns.map((it) => it.standing)].map((it) => (
                <td key={it.name}>{moved(it).replaceAll(" · ", "\n")}</td>
              ))}
            </tr>
          )}
          {lines.map(({ heading, total }, at) => (
            <tr key={heading}>
              <th scope="row">{headings[heading]?.name}</th>
              {hasAll && cell(total, { heading })}
              {columns.map(({ model, tiles }) => cell(tiles[at], { model, heading }))}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
      <p class="dim">
        {say("about-matrix")} {matrix.idle > 0 && say("idle-columns", { count: matrix.idle })}
      </p>
    </Scroll>
  );
}

/** The file that a report's name stands for: its path within its folder, or as much of it as tells it from the others. */
function pathOf(name = ""): string | undefined {
  const paths = used("model").filter((path) => readable.value.some((it) => it.path === path));
  return paths.find((path) => path === name) ?? paths.find((path) => path.replace(/^[^/]*\//, "") === name);
}

function Details({ outline, focus }: { outline: Outline; focus: Focus }) {
  const isWanted = (part: Part, section: Section) =>
    (focus.model ?? part.model) === part.model &&
    (focus.heading === undefined
      ? section.groups.length + section.faults.length > 0
      : focus.heading === section.heading && section.status !== "applies to nothing");
  const all = outline.parts.flatMap((part) =>
    part.sections.filter((it) => isWanted(part, it)).map((section) => ({ part, section })),
  );
  const [shown, more] = useMore(all, 20);
  return (
    <Scroll label={say("tab-failures")} name="details">
      {shown.map(({ part, section }) => {
        const path = pathOf(outline.models[part.model]?.name);
        return (
          <SectionCard
            key={`${outline.parts.indexOf(part)} ${section.heading}`}
            slot={SLOT}
            outline={outline}
            part={part}
            section={section}
            isAlone={all.length === 1}
          >
            {path && section.affected > 0 && (
              <button type="button" class="primary" onClick={() => mend(path, section.specification)}>
                {say("mend-these")}
              </button>
            )}
          </SectionCard>
        );
      })}
      {more}
      {!all.length && <p class="card calm">{say("nothing-fails")}</p>}
    </Scroll>
  );
}

function firstFocus({ matrix }: Outline): Focus {
  const row = matrix.rows.find(({ tiles }) => tiles[0] && tiles[0].status !== "pass");
  return row ? { model: row.model, heading: matrix.columns[0]?.heading } : {};
}

function Result({ outline }: { outline: Outline }) {
  const [focus, setFocus] = useState(() => firstFocus(outline));
  const absent = outline.models.filter((it) => it.error || it.status === "missing");
  return (
    <>
      <Figures outline={outline} />
      <Notes
        of={[
          ...absent.map((it) => ({ level: "error" as const, text: `${it.name}: ${it.error ?? say("missing-model")}` })),
          ...outline.notes,
        ]}
      />
      <div class={outline.models.length > 3 ? "split wide" : "split"}>
        <Matrix outline={outline} focus={focus} onFocus={setFocus} />
        <Details key={JSON.stringify(focus)} outline={outline} focus={focus} />
      </div>
    </>
  );
}

function Packages({ check, outline }: { check: Job; outline: Outline }) {
  const sheets = requirements.value.ids.length
    ? [job("read", { models: check.models, ...requirements.value, format: "xlsx" })]
    : [];
  const jobs = [{ ...check, format: "html" }, { ...check, format: "bcf" }, ...sheets].map((it) => ({
    ...it,
    each: true,
  }));
  const pack = (model: string | null) => async () =>
    download(`${model ? stemOf(model) : "packages"}.zip`, (await ask("pack", { jobs, model })).file);
  const names = outline.models.map((it) => it.name);
  return (
    <Menu
      label={say("packages")}
      items={[
        [say("all-models"), pack(null)],
        ...names.map((name): [string, () => Promise<void>] => [name, pack(name)]),
      ]}
    />
  );
}

export function Check() {
  const hasRequirements = requirements.value.ids.length > 0;
  const own = hasRequirements
    ? { since: used("earlier")[0] ?? null, standard: checksSets.value }
    : { "keep-going": true };
  const check = job("check", { models: delivery.value, ...requirements.value, ...own });
  const asked = useAsked<"run", Outline>("run", delivery.value.length ? { slot: SLOT, job: check } : null);
  if (!delivery.value.length) return <Needs title={say("view-check")} text={say("about-check")} />;
  const outline = asked.isStale ? undefined : asked.value;
  return (
    <>
      <Head title={outline?.title ?? say("view-check")}>
        {phases.value.length > 0 && (
          <Select
            label={say("phase")}
            value={requirements.value.phase ?? ""}
            options={[["", say("all-phases")], ...phases.value.map((it): [string, string] => [it, it])]}
            onChange={(it) => (phase.value = it)}
          />
        )}
        {hasRequirements && (
          <Tick label={say("check-sets")} isOn={checksSets.value} onChange={(it) => (checksSets.value = it)} />
        )}
        {outline && <Packages check={check} outline={outline} />}
        {outline && <Downloads stem="check" job={check} formats={["html", "xlsx", "bcf", "csv", "json", "toml"]} />}
      </Head>
      <p class="dim">
        {[
          ...(outline?.facts ?? []).map((it) => it.join(": ")),
          ...(hasRequirements ? [] : [say("no-requirements")]),
        ].join(" · ")}
      </p>
      <Shown of={asked}>{(found) => <Result key={asked.serial} outline={found} />}</Shown>
    </>
  );
}
