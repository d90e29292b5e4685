// A model's elements by place, entity or type, and all the data of one.
import { signal } from "@preact/signals";
import { useMemo, useState } from "preact/hooks";
import { Shown, useAsked } from "../asked";
import { Head, Icon, ModelPicker, Needs, Scroll, Select, Text, useMore } from "../parts";
import type { Branch, By, ElementData } from "../protocol";
import { Lines } from "../rows";
import { model } from "../state";
import { counted, heading, language, number, say } from "../words";
import { mendElement } from "./mend";

const SLOT = "browse";
const by = signal<By>("place");

interface TreeProps {
  under: Map<string | null, Branch[]>;
  parent: string | null;
  chosen: string | null;
  onChoose: (key: string) => void;
}

function Twig({ branch, startsOpen, ...tree }: TreeProps & { branch: Branch; startsOpen: boolean }) {
  const [isOpen, setOpen] = useState(startsOpen);
  const name = branch.key ? branch.name : say("none");
  return (
    <li>
      <div>
        {tree.under.has(branch.key) && (
          <button
            type="button"
            class="plain fold"
            aria-label={name}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            <Icon name="next" />
          </button>
        )}
        <button
          type="button"
          class="choice"
          aria-pressed={tree.chosen === branch.key}
          onClick={() => tree.onChoose(branch.key)}
        >
          <span>{name}</span>
          <small>{number(branch.count)}</small>
        </button>
      </div>
      {isOpen && tree.under.has(branch.key) && <Tree {...tree} parent={branch.key} />}
    </li>
  );
}

function Tree(tree: TreeProps) {
  const [branches, more] = useMore(tree.under.get(tree.parent) ?? []);
  const startsOpen = branches.filter((it) => it.key).length === 1;
  return (
    <ul class="tree">
      {branches.map((branch) => (
        <Twig key={branch.key} {...tree} branch={branch} startsOpen={startsOpen} />
      ))}
      {more && <li>{more}</li>}
    </ul>
  );
}

function Element({ path, data: { element, facts, sets } }: { path: string; data: ElementData }) {
  return (
    <>
      <div class="head">
        <h2>
          {element.name || element.entity}
          <small>
            {element.entity} #{element.id}
          </small>
        </h2>
        <button type="button" onClick={() => mendElement(path, element.id)}>
          {say("view-mend")}
        </button>
      </div>
      <table class="data">
        <tbody>
          {facts.map(([field, text]) => (
            <tr key={field}>
              <th scope="row">{field.slice(1)}</th>
              <td>{text}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {sets.map(([name, properties]) => (
        <table key={name} class="data">
          <caption>{name}</caption>
          <tbody>
            {properties.map((it, at) => (
              <tr key={at}>
                <th scope="row" title={it.name}>
                  {it.label ?? it.name}
                </th>
                <td class={it.is_inherited ? "inherited" : ""}>
                  {it.text}
                  {it.is_inherited && <small>{say("inherited")}</small>}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      ))}
    </>
  );
}

function Panes({ path, text }: { path: string; text: string }) {
  const [[key, setKey], [id, setId]] = [useState<string | null>(null), useState<number | null>(null)];
  const tree = useAsked("tree", { model: path, by: by.value });
  const members = useAsked("members", { slot: SLOT, model: path, by: by.value, key, text });
  const element = useAsked("element", id === null ? null : { model: path, id, lang: language.value });
  const under = useMemo(() => {
    const all = new Map<string | null, Branch[]>();
    for (const branch of tree.value ?? []) all.get(branch.parent)?.push(branch) ?? all.set(branch.parent, [branch]);
    return all;
  }, [tree.serial]);
  return (
    <div class="split three">
      <Scroll label={say("view-browse")} name="card">
        <button type="button" class="choice" aria-pressed={key === null} onClick={() => setKey(null)}>
          {say("show-all")}
        </button>
        <Shown of={tree}>{() => <Tree under={under} parent={null} chosen={key} onChoose={setKey} />}</Shown>
      </Scroll>
      <div class="stack">
        <Shown of={members}>
          {(table) => (
            <>
              {table.rows > 0 && (
                <Lines
                  key={members.serial}
                  label={heading("elements")}
                  slot={SLOT}
                  table={table}
                  columns={(all) => all.slice(1).map((it) => ({ ...it, headerName: heading(it.headerName ?? "") }))}
                  options={{
                    onCellFocused: ({ rowIndex, api }) =>
                      setId(Number(api.getDisplayedRowAtIndex(rowIndex ?? -1)?.data?.[1][0]) || null),
                  }}
                />
              )}
              <p class="dim">{counted(table.rows, "elements")}</p>
            </>
          )}
        </Shown>
      </div>
      <Scroll label={heading("element")} name="card element">
        {id === null ? (
          <p class="calm">{say("choose-element")}</p>
        ) : (
          <Shown of={element}>{(data) => <Element path={path} data={data} />}</Shown>
        )}
      </Scroll>
    </div>
  );
}

export function Browse() {
  const [path, [text, setText]] = [model.value?.path, useState("")];
  if (!path) return <Needs title={say("view-browse")} text={say("about-browse")} />;
  return (
    <>
      <Head title={say("view-browse")}>
        <ModelPicker />
        <Select
          label={say("browse-by")}
          value={by.value}
          options={[
            ["place", say("place")],
            ["entity", heading("entity")],
            ["type", heading("type")],
          ]}
          onChange={(it) => (by.value = it as By)}
        />
        <Text label={say("find")} hint={`${heading("name")}, GlobalId`} value={text} onChange={setText} />
      </Head>
      <Panes key={`${by.value} ${path}`} path={path} text={text} />
    </>
  );
}
