// The screen around the grid: which elements it has, and the steps of their edit.
import { signal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import { Shown, useAsked } from "../asked";
import { failing, redo, undo } from "../editing";
import { attempt, Chips, Downloads, Head, Icon, ModelPicker, Needs, Notes, Select } from "../parts";
import type { Pair } from "../protocol";
import { historyOf, isUnsaved, job, model, pickModel, requirements, revision, stemOf, view } from "../state";
import { counted, heading, number, say } from "../words";
import { Proposal, Review, SheetProposal } from "./changes";
import { Sheet, type SheetHandle } from "./sheet";

const BLANK = {
  path: "",
  /** What fails the requirements, what has findings in its sets, or all. */
  show: "failing" as "failing" | "findings" | "all",
  specification: null as number | null,
  /** The requirements among which that position counts. */
  against: "",
  entity: "",
  select: [] as string[],
  where: [] as string[],
  column: [] as string[],
};
const choice = signal(BLANK);

/** Opens the grid on what fails one specification, or without one on the findings. */
export function mend(path: string, specification: number | null): void {
  choice.value = {
    ...BLANK,
    path,
    specification,
    against: JSON.stringify(requirements.value),
    show: specification === null ? "findings" : "failing",
  };
  pickModel(path);
  view.value = "mend";
}

export function mendElement(path: string, id: number): void {
  choice.value = { ...BLANK, path, show: "all", select: [`#${id}`] };
  view.value = "mend";
}

export function Mend() {
  const path = model.value?.path ?? "";
  const chosen = choice.value.path === path ? choice.value : { ...BLANK, path };
  const choose = (changes: Partial<typeof BLANK>) => (choice.value = { ...chosen, ...changes });
  const hasRequirements = requirements.value.ids.length > 0;
  const show = chosen.show === "failing" && !hasRequirements ? "findings" : chosen.show;
  const against = show === "findings" ? {} : requirements.value;
  const specification = chosen.against === JSON.stringify(against) ? chosen.specification : null;
  const read = job("read", {
    models: [path],
    select: chosen.select,
    where: chosen.where,
    column: chosen.column,
    ...against,
  });
  const scope = { failing: show !== "all", specification, entity: chosen.entity || null };
  const canBeSaved = model.value?.info?.can_be_saved;
  const asked = useAsked("grid", canBeSaved ? { model: path, job: read, scope } : null, false);
  const [dialog, setDialog] = useState<"review" | "repair" | "sheet" | null>(null);
  const sheet = useRef<SheetHandle>(null);
  useEffect(() => {
    failing.value = asked.value?.failing ?? null;
  }, [asked.serial]);

  if (!path) return <Needs title={say("view-mend")} text={say("about-mend")} />;
  if (!canBeSaved)
    return (
      <>
        <Head title={say("view-mend")}>
          <ModelPicker />
        </Head>
        <p class="card calm">{say("read-only")}</p>
      </>
    );
  const { steps, undone } = historyOf(path);
  const shows: Pair[] = [
    ...(specification === null ? [] : [["one", say("show-one")] as Pair]),
    ...(hasRequirements ? [["failing", say("show-failing")] as Pair] : []),
    ["findings", say("show-findings")],
    ["all", say("show-all")],
  ];
  const entities = Object.entries(asked.value?.entities ?? { [chosen.entity]: 0 })
    .filter(([name]) => name)
    .map(([name, count]): Pair => [name, `${name} (${number(count)})`]);
  const close = () => setDialog(null);
  // A sheet may bring new columns.
  const closeAndLayOut = () => {
    close();
    if (historyOf(path).steps !== steps) revision.value++;
  };
  return (
    <>
      <Head title={say("view-mend")}>
        {isUnsaved(path) && (
          <span class="badge" data-status="changed">
            {say("unsaved")}
          </span>
        )}
        <ModelPicker />
        <Downloads
          stem={stemOf(path)}
          job={{ ...read, ...(show === "all" && { ids: null, phase: null }) }}
          formats={["xlsx", "csv"]}
          label={say("as-sheet")}
        />
        <button type="button" class="primary" disabled={!steps.length} onClick={() => setDialog("review")}>
          {say("review")}
        </button>
      </Head>
      <div class="toolbar">
        <Select
          label={say("show")}
          value={specification === null ? show : "one"}
          options={shows}
          onChange={(it) =>
            it !== "one" && choose({ show: it as typeof show, specification: null, entity: "", select: [] })
          }
        />
        <Select
          label={heading("entity")}
          value={chosen.entity}
          options={[["", say("all-entities")], ...entities]}
          onChange={(entity) => choose({ entity })}
        />
        <Chips
          label={say("where")}
          hint=".Storey = Attic"
          of={[...chosen.select, ...chosen.where]}
          onChange={(all) =>
            choose({
              select: chosen.select.filter((it) => all.includes(it)),
              where: all.filter((it) => !chosen.select.includes(it)),
            })
          }
        />
        <Chips
          label={say("add-column")}
          hint="Acme.Weight"
          offers={[".Name", ".Description", ".Tag", ".LongName"]}
          of={chosen.column}
          onChange={(column) => choose({ column })}
        />
      </div>
      <div class="toolbar">
        <button type="button" disabled={!steps.length} title="Ctrl+Z" onClick={() => attempt(() => undo(path))}>
          <Icon name="undo" />
          {say("undo")}
        </button>
        <button type="button" disabled={!undone.length} title="Ctrl+Y" onClick={() => attempt(() => redo(path))}>
          <Icon name="redo" />
          {say("redo")}
        </button>
        <button type="button" title={say("about-fill")} onClick={() => sheet.current?.fillDown()}>
          {say("fill-down")}
        </button>
        <button type="button" onClick={() => setDialog("repair")}>
          {say("repairs")}
        </button>
        <button type="button" onClick={() => setDialog("sheet")}>
          {say("apply-sheet")}
        </button>
        {failing.value !== null && !asked.isStale && (
          <output class="verdict" data-status={failing.value ? "fail" : "pass"}>
            {failing.value
              ? say("still-failing", { elements: counted(failing.value, "elements") })
              : say("no-element-fails")}
          </output>
        )}
      </div>
      <Shown of={asked}>
        {(layout) => (
          <>
            <Notes of={asked.notes.filter((it) => it.level !== "note")} />
            {layout.count ? (
              <Sheet key={asked.serial} model={path} layout={layout} round={asked.serial} handle={sheet} />
            ) : (
              <p class="card calm">{say("no-rows")}</p>
            )}
          </>
        )}
      </Shown>
      {dialog === "review" && <Review model={path} onClose={close} />}
      {dialog === "repair" && (
        <Proposal model={path} title={say("repairs")} options={{ fix: true, ...against }} onClose={close} />
      )}
      {dialog === "sheet" && <SheetProposal model={path} onClose={closeAndLayOut} />}
    </>
  );
}
