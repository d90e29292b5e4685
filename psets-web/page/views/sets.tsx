// Looking up a set of the standard or of the office.
import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { Shown, useAsked } from "../asked";
import { Facts, Head, Scroll, Select, Text, useMore } from "../parts";
import type { Card, Label, Match, Pair } from "../protocol";
import { job, withRole } from "../state";
import { heading, language, languageName, say } from "../words";

const RELEASES = ["IFC4X3", "IFC4", "IFC2X3"];
const [words, release, chosen, ownLanguage] = [signal(""), signal("IFC4X3"), signal("Pset_WallCommon"), signal("")];

const marked = (label: Label | null): string => (label ? label.text + (label.is_model_labelled ? " *" : "") : "");

function Matches({ all }: { all: Match[] }) {
  const office = new Set(withRole("definitions").flatMap((it) => it.info?.sets ?? []));
  const [shown, more] = useMore(
    words.value ? all : all.toSorted((a, b) => Number(office.has(b.set)) - Number(office.has(a.set))),
  );
  return (
    <>
      <ul>
        {shown.map(({ set, property, label }) => (
          <li key={`${set} ${property}`}>
            <button
              type="button"
              class="choice"
              aria-pressed={chosen.value === set}
              onClick={() => (chosen.value = set)}
            >
              <span>
                {property ? `${set}.${property}` : set}
                {label !== (property ?? set) && <small>{label}</small>}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {more}
      {!all.length && <p class="calm">{say("no-match")}</p>}
    </>
  );
}

function Definition({ card, lang }: { card: Card; lang: string }) {
  const languages = [...new Set([lang, ...card.languages])].map(
    (tag): Pair => [tag, languageName(tag, language.value)],
  );
  const labels = [card.label, ...card.properties.flatMap((it) => [it.label, ...it.items.map(([, label]) => label)])];
  return (
    <>
      <div class="head">
        <h2>
          {card.name}
          <small lang={lang}>{marked(card.label)}</small>
        </h2>
        <Select
          label={say("labels-in")}
          value={lang}
          options={languages.toSorted((a, b) => a[1].localeCompare(b[1]))}
          onChange={(it) => (ownLanguage.value = it)}
        />
      </div>
      {card.description && <p>{card.description}</p>}
      <Facts
        of={[
          [say("fact-applies-to"), card.applies_to.join(", ")],
          [say("release"), card.release ?? RELEASES.join(", ")],
        ]}
      />
      <table>
        <thead>
          <tr>
            <th>{heading("property")}</th>
            <th>{heading("label")}</th>
            <th>{heading("type")}</th>
            <th>{say("notes")}</th>
          </tr>
        </thead>
        <tbody>
          {card.properties.map((it, at) => (
            <tr key={at}>
              <th scope="row" class="name">
                {it.name}
              </th>
              <td lang={lang}>
                {marked(it.label)}
                <small>{it.description}</small>
              </td>
              <td>
                {it.data_type}
                <small>{[it.kind, it.unit].filter(Boolean).join(" · ")}</small>
              </td>
              <td>
                {it.notes}
                <small>
                  {it.items.map(([item, label]) => (label ? `${item} (${marked(label)})` : item)).join(", ")}
                </small>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {labels.some((it) => it?.is_model_labelled) && <p class="dim">* {say("model-labelled")}</p>}
    </>
  );
}

export function Sets() {
  const options = { release: release.value, lang: ownLanguage.value || language.value };
  const finding = words.value ? job("search", { ...options, words: words.value.split(/\s+/) }) : job("list", options);
  const matches = useAsked<"run", Match[]>("run", { slot: "matches", job: finding }, false);
  useEffect(() => {
    const [first, ...others] = words.value && matches.value ? matches.value : [];
    if (first && !others.some((it) => it.set === chosen.value)) chosen.value = first.set;
  }, [matches.serial]);
  const card = useAsked<"run", Card>(
    "run",
    { slot: "set", job: job("show", { ...options, name: chosen.value }) },
    false,
  );
  return (
    <>
      <Head title={say("title-sets")}>
        <Text label={say("find")} hint={say("find-hint")} value={words.value} onChange={(it) => (words.value = it)} />
        <Select
          label={say("release")}
          value={release.value}
          options={RELEASES.map((it) => [it, it])}
          onChange={(it) => (release.value = it)}
        />
      </Head>
      <div class="split narrow">
        <Scroll label={say("view-sets")} name="card">
          <Shown of={matches}>{(all) => <Matches all={all} />}</Shown>
        </Scroll>
        <Scroll label={chosen.value} name="card definition">
          <Shown of={card}>{(found) => <Definition card={found} lang={options.lang} />}</Shown>
        </Scroll>
      </div>
    </>
  );
}
