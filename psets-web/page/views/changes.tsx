// What an edit changes: the review before a download, and a repair or a sheet before it is accepted.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { type Asked, Shown, useAsked } from "../asked";
import { add, save } from "../editing";
import { Dialog, Icon, Messages, Notes, Select, Text, Tick } from "../parts";
import type { Job, Message, Pair, Table } from "../protocol";
import { Lines } from "../rows";
import { job, withRole } from "../state";
import { faultsOf } from "../thread";
import { counted, heading, named, say } from "../words";

const SLOT = "changes";

/** What an edit job would change in the model as it is by now. */
export const useTrial = (edit: Job | null): Asked<Table> =>
  useAsked<"run", Table>("run", edit && { slot: SLOT, job: { ...edit, "dry-run": true } });

export function Changes({ of }: { of: Asked<Table> }) {
  const table = (found: Table) => (
    <Lines
      key={of.serial}
      label={say("tab-changes")}
      slot={SLOT}
      table={found}
      columns={(all) =>
        all.map((it, at) => ({
          ...it,
          headerName: heading(it.headerName ?? ""),
          flex: [2, 6, 3, 3, 7][at],
          valueFormatter: ({ value }) => (at || !value ? value : named("status", value)),
        }))
      }
    />
  );
  return (
    <Shown of={of}>
      {(found) => (
        <>
          <p class="tally">{found.rows ? counted(found.rows, "changes") : say("no-change")}</p>
          <Notes of={of.notes} />
          {found.rows > 0 && table(found)}
        </>
      )}
    </Shown>
  );
}

interface Props {
  model: string;
  onClose: () => void;
}

function Decision({
  title,
  asked,
  accept,
  label,
  onClose,
  children,
}: Omit<Props, "model"> & {
  title: string;
  asked: Asked<Table>;
  accept: () => Promise<void>;
  label: ComponentChildren;
  children?: ComponentChildren;
}) {
  const [faults, setFaults] = useState<Message[]>([]);
  const [isBusy, setBusy] = useState(false);
  const onAccept = () => {
    setBusy(true);
    accept()
      .then(onClose, (error) => setFaults(faultsOf(error)))
      .finally(() => setBusy(false));
  };
  return (
    <Dialog title={title} onClose={onClose}>
      {children}
      <Changes of={asked} />
      <div role="alert">
        <Messages of={faults} />
      </div>
      <div class="buttons">
        <button
          type="button"
          class="primary"
          disabled={isBusy || asked.isStale || !asked.value?.rows}
          onClick={onAccept}
        >
          {label}
        </button>
      </div>
    </Dialog>
  );
}

export function Review({ model, onClose }: Props) {
  const asked = useAsked("changes", { slot: SLOT, model });
  return (
    <Decision
      title={say("review")}
      asked={asked}
      accept={() => save(model)}
      label={
        <>
          <Icon name="download" />
          {say("download-model")}
        </>
      }
      onClose={onClose}
    />
  );
}

export function Proposal({
  model,
  title,
  options,
  onClose,
  children,
}: Props & { title: string; options: Record<string, unknown>; children?: ComponentChildren }) {
  const edit = job("edit", { models: [model], ...options });
  return (
    <Decision
      title={title}
      asked={useTrial(edit)}
      accept={() => add(model, { job: edit })}
      label={say("accept")}
      onClose={onClose}
    >
      {children}
    </Decision>
  );
}

export function SheetProposal({ model, onClose }: Props) {
  const lists = withRole("list");
  const [{ path, key, headings, overwrite }, set] = useState({
    path: lists.at(-1)?.path ?? "",
    key: "",
    headings: [] as Pair[],
    overwrite: false,
  });
  const update = (changes: object) => set({ path, key, headings, overwrite, ...changes });
  if (!lists.length)
    return (
      <Dialog title={say("apply-sheet")} onClose={onClose}>
        <p>{say("no-sheet")}</p>
      </Dialog>
    );
  const own = lists.find((it) => it.path === path)?.info?.headings ?? [];
  const read = (title: string, field: string) =>
    update({ headings: [...headings.filter(([it]) => it !== title), ...(field ? [[title, field]] : [])] });
  return (
    <Proposal
      model={model}
      title={say("apply-sheet")}
      options={{ from: path, key, heading: headings, overwrite }}
      onClose={onClose}
    >
      <div class="toolbar">
        <Select
          label={say("role-list")}
          value={path}
          options={lists.map((it) => [it.path, it.path])}
          onChange={(it) => update({ path: it, headings: [] })}
        />
        <Text
          label={say("find-by")}
          value={key}
          hint="GlobalId"
          offers={[".Tag", ".Name", ".Type"]}
          onChange={(it) => update({ key: it })}
        />
        <Tick label={say("overwrite")} isOn={overwrite} onChange={(it) => update({ overwrite: it })} />
      </div>
      <details class="notes">
        <summary>{say("own-headings")}</summary>
        <div class="toolbar">
          {own.slice(0, 60).map((title) => (
            <Text
              key={title}
              label={title}
              value={headings.find(([it]) => it === title)?.[1] ?? ""}
              onChange={(field) => read(title, field)}
            />
          ))}
        </div>
      </details>
    </Proposal>
  );
}
