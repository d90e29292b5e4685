// The first screen: taking files, and saying what each is for.
import { useRef } from "preact/hooks";
import { startOver } from "../engine";
import { openExample } from "../example";
import { chosen, readAgain, remove, take, use } from "../intake";
import { attempt, Head, Icon, Messages, Notes, Text } from "../parts";
import type { Role } from "../protocol";
import { encoding, isUnsaved, present, type Source, view } from "../state";
import { counted, heading, number, say } from "../words";

const ROLES: Role[] = ["model", "requirements", "definitions", "earlier", "list", "other"];
const NOUNS: Partial<Record<Role, string>> = {
  model: "elements",
  requirements: "specifications",
  definitions: "sets",
  list: "rows",
};

function Chooser({ isFolder }: { isFolder: boolean }) {
  const input = useRef<HTMLInputElement>(null);
  const onChange = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    const given = chosen(currentTarget.files ?? []);
    currentTarget.value = "";
    attempt(() => take(given));
  };
  return (
    <>
      <button type="button" class={isFolder ? "" : "primary"} onClick={() => input.current?.click()}>
        {say(isFolder ? "choose-folder" : "choose-files")}
      </button>
      <input ref={input} type="file" hidden multiple {...(isFolder && { webkitdirectory: true })} onChange={onChange} />
    </>
  );
}

function size(bytes: number): string {
  const [unit, divisor] = bytes < 1e6 ? (["kilobyte", 1e3] as const) : (["megabyte", 1e6] as const);
  return number(Math.ceil((10 * bytes) / divisor) / 10, { style: "unit", unit, maximumFractionDigits: 1 });
}

function Row({ source }: { source: Source }) {
  const { path, role, info, faults, notes = [] } = source;
  const noun = NOUNS[role];
  const holds = [info?.schema, noun && info?.count !== undefined && counted(info.count, noun), size(source.file.size)];
  const mayGo = () => !isUnsaved(path) || confirm(say("lose-changes", { name: path }));
  return (
    <tr>
      <td>
        {role !== "list" && role !== "other" && (
          <input
            type="checkbox"
            aria-label={`${say("in-use")}: ${path}`}
            checked={source.isUsed}
            onChange={(event) => attempt(() => use(source, event.currentTarget.checked))}
          />
        )}
      </td>
      <th scope="row">
        {path}{" "}
        {isUnsaved(path) && (
          <span class="badge" data-status="changed">
            {say("unsaved")}
          </span>
        )}
        {faults ? (
          <div role="alert">
            <Messages of={faults} />
          </div>
        ) : (
          <Notes of={role === "other" ? [{ level: "warning", text: say("unknown-file") }] : notes} />
        )}
      </th>
      <td>
        <select
          aria-label={`${say("used-as")}: ${path}`}
          value={role}
          disabled={isUnsaved(path)}
          onChange={(event) => attempt(() => readAgain(source, event.currentTarget.value as Role))}
        >
          {ROLES.map((it) => (
            <option key={it} value={it}>
              {say(`role-${it}`)}
            </option>
          ))}
        </select>
      </td>
      <td class="dim">{holds.filter(Boolean).join(" · ")}</td>
      <td class="actions">
        {source.failure && (
          <button type="button" onClick={() => attempt(() => readAgain(source))}>
            {say("try-again")}
          </button>
        )}
        <button
          type="button"
          class="plain"
          aria-label={`${say("remove")}: ${path}`}
          onClick={() => mayGo() && attempt(() => remove(source))}
        >
          <Icon name="close" />
        </button>
      </td>
    </tr>
  );
}

function Welcome() {
  return (
    <div class="welcome">
      <h1>{say("welcome")}</h1>
      <p class="lead">{say("private")}</p>
      <div class="dropzone">
        <Icon name="upload" />
        <h2>{say("drop-here")}</h2>
        <p class="dim">{say("drop-what")}</p>
        <div class="buttons">
          <Chooser isFolder={false} />
          <Chooser isFolder />
          <button type="button" onClick={() => attempt(openExample)}>
            {say("example")}
          </button>
        </div>
      </div>
      <ul class="tour">
        {(["check", "mend", "browse", "schedule", "compare", "sets"] as const).map((name) => (
          <li key={name}>
            <h2>{say(`view-${name}`)}</h2>
            <p class="dim">{say(`about-${name}`)}</p>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function Files() {
  if (!present.value.length) return <Welcome />;
  const setEncoding = (name: string) => {
    encoding.value = name;
    attempt(startOver);
  };
  return (
    <>
      <Head title={say("view-files")}>
        <Chooser isFolder={false} />
        <Chooser isFolder />
        <button type="button" onClick={() => (view.value = "check")}>
          {say("view-check")}
          <Icon name="next" />
        </button>
      </Head>
      <p class="dim">
        {say("drop-what")} {say("about-use")}
      </p>
      <div class="card">
        <table class="files">
          <thead>
            <tr>
              <th>{say("in-use")}</th>
              <th>{heading("file")}</th>
              <th>{say("used-as")}</th>
              <th>{say("holds")}</th>
              <th>
                <span class="unseen">{say("remove")}</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {present.value.map((source) => (
              <Row key={source.number} source={source} />
            ))}
          </tbody>
        </table>
      </div>
      <div class="toolbar">
        <Text
          label={say("encoding")}
          value={encoding.value}
          hint="UTF-8"
          offers={["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gbk"]}
          onChange={setEncoding}
        />
      </div>
    </>
  );
}
