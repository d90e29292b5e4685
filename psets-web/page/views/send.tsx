// A copy of a model to send: stripped of sets, and anonymised.
import { signal } from "@preact/signals";
import { useAsked } from "../asked";
import { download } from "../download";
import { copyName } from "../editing";
import { ask } from "../engine";
import { attempt, Chips, Head, Icon, ModelPicker, Needs, Tick } from "../parts";
import { job, model } from "../state";
import { say } from "../words";
import { Changes, useTrial } from "./changes";

const [remove, keep, anonymise] = [signal<string[]>([]), signal<string[]>([]), signal(false)];

export function Send() {
  const path = model.value?.path;
  const all = remove.value.length + keep.value.length > 0;
  const edit =
    path && (all || anonymise.value)
      ? job("edit", { models: [path], all, remove: remove.value, keep: keep.value, anonymise: anonymise.value })
      : null;
  const sets = useAsked("sets", path ? { model: path } : null).value;
  const asked = useTrial(edit);
  if (!path) return <Needs title={say("view-send")} text={say("about-send")} />;
  const save = async () =>
    download(copyName(path, "to-send"), (await ask("write", { job: { ...edit, job: "edit", output: "-" } })).file);
  return (
    <>
      <Head title={say("title-send")}>
        <ModelPicker />
        <button type="button" class="primary" disabled={asked.isStale || !asked.value} onClick={() => attempt(save)}>
          <Icon name="download" />
          {say("download-copy")}
        </button>
      </Head>
      <div class="split narrow">
        <div class="card form">
          {/* First, since a new chip would move it from under the click that ends the typing. */}
          <Tick label={say("anonymise")} isOn={anonymise.value} onChange={(it) => (anonymise.value = it)} />
          <p class="dim">{say("about-anonymise")}</p>
          <Chips
            label={say("remove-sets")}
            hint="Acme_*"
            offers={sets}
            of={remove.value}
            onChange={(it) => (remove.value = it)}
          />
          <Chips
            label={say("keep-sets")}
            hint="Pset_*"
            offers={["Pset_*", "Qto_*", ...(sets ?? [])]}
            of={keep.value}
            onChange={(it) => (keep.value = it)}
          />
        </div>
        <div class="stack">{edit ? <Changes of={asked} /> : <p class="card calm">{say("about-send")}</p>}</div>
      </div>
    </>
  );
}
