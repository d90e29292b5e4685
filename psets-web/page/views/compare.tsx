// Two revisions of a model, or of a folder of models.
import { signal } from "@preact/signals";
import { Shown, useAsked } from "../asked";
import { Badge, Downloads, Head, Needs, Notes, Scroll, Select, Text, useMore } from "../parts";
import type { Outline, Pair, Quantity } from "../protocol";
import { job, topOf, withRole } from "../state";
import { heading, number, say } from "../words";
import { Figures, SectionCard } from "./report";

const SLOT = "compare";
const [older, newer, key] = [signal(""), signal(""), signal("")];

function Change({
  of: [before, after],
  digits,
  lacking,
}: {
  of: [number, number];
  digits: number;
  lacking?: Quantity["lacking"];
}) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return (
    <td class="number">
      <b>{number(after - before, { ...options, signDisplay: "exceptZero" })}</b>
      <small>
        {number(before, options)} → {number(after, options)}
      </small>
      {lacking?.some(Boolean) && <small>{say("lacking-value", { before: lacking[0], after: lacking[1] })}</small>}
    </td>
  );
}

function Summary({ outline: { models, parts } }: { outline: Outline }) {
  const [totals, more] = useMore(
    parts.flatMap((part) =>
      part.totals.map((total) => ({ model: models.length > 1 ? models[part.model]?.name : "", ...total })),
    ),
  );
  const quantity = (it: Quantity | null) => (it ? <Change of={it.sum} digits={2} lacking={it.lacking} /> : <td />);
  const counts = ["added", "removed", "changed"] as const;
  return (
    <Scroll label={say("tab-summary")} name="card">
      <table>
        <thead>
          <tr>
            <th>{heading("model")}</th>
            <th>{heading("status")}</th>
            {counts.map((it) => (
              <th key={it} class="number">
                {say(`figure-${it}`)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {models.map((model) => (
            <tr key={model.name}>
              <th scope="row">
                {model.name}
                <small class="fault">{model.error}</small>
              </th>
              <td>
                <Badge status={model.status} />
              </td>
              {counts.map((it) => (
                <td key={it} class="number">
                  {number(model[it] ?? 0)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {totals.length > 0 && (
        <>
          <h2>{say("tab-totals")}</h2>
          <table>
            <thead>
              <tr>
                <th>{heading("type")}</th>
                <th class="number">{heading("count")}</th>
                <th class="number">{heading("area")} [m²]</th>
                <th class="number">{heading("volume")} [m³]</th>
              </tr>
            </thead>
            <tbody>
              {totals.map((it, at) => (
                <tr key={at}>
                  <th scope="row">
                    {it.type ?? it.entity}
                    <small>{[it.model, it.storey, it.type && it.entity].filter(Boolean).join(" · ")}</small>
                  </th>
                  <Change of={it.count} digits={0} />
                  {quantity(it.area)}
                  {quantity(it.volume)}
                </tr>
              ))}
            </tbody>
          </table>
          {more}
          <p class="dim">{say("about-totals")}</p>
        </>
      )}
    </Scroll>
  );
}

function Result({ outline }: { outline: Outline }) {
  const [sections, more] = useMore(
    outline.parts.flatMap((part) => part.sections.map((section) => ({ part, section }))),
    20,
  );
  return (
    <>
      <Figures outline={outline} />
      <Notes of={outline.notes} />
      <div class="split">
        <Summary outline={outline} />
        <Scroll label={say("tab-changes")} name="details">
          {sections.map((it, at) => (
            <SectionCard key={at} slot={SLOT} outline={outline} {...it} isAlone={at === 0} />
          ))}
          {more}
          {!sections.length && <p class="card calm">{say("no-change")}</p>}
        </Scroll>
      </div>
    </>
  );
}

export function Compare() {
  const paths = withRole("model").map((it) => it.path);
  const folders = [...new Set(paths.flatMap((path) => [...path.matchAll(/\//g)].map((it) => path.slice(0, it.index))))];
  const tops = folders.filter((folder) => folder === topOf(folder));
  const [all, likeliest] = [[...folders, ...paths], tops.length > 1 ? tops : paths];
  const pair = [older, newer].map((side, at) => (all.includes(side.value) ? side.value : (likeliest.at(at - 2) ?? "")));
  const diff = job("diff", { models: pair, elements: true, key: key.value });
  const asked = useAsked<"run", Outline>("run", paths.length > 1 ? { slot: SLOT, job: diff } : null);
  if (paths.length < 2) return <Needs title={say("view-compare")} text={say("about-compare")} />;
  const options = all.map((it): Pair => [it, it]);
  return (
    <>
      <Head title={say("title-comparison")}>
        <Select label={say("older")} value={pair[0] ?? ""} options={options} onChange={(it) => (older.value = it)} />
        <Select label={say("newer")} value={pair[1] ?? ""} options={options} onChange={(it) => (newer.value = it)} />
        <Text
          label={say("find-by")}
          value={key.value}
          hint=".GlobalId"
          offers={[".Tag", ".Name"]}
          onChange={(it) => (key.value = it)}
        />
        <Downloads stem="changes" job={diff} formats={["html", "xlsx", "bcf", "csv", "json", "toml"]} />
      </Head>
      <Shown of={asked}>{(outline) => <Result key={asked.serial} outline={outline} />}</Shown>
    </>
  );
}
