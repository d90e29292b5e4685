// The frame of the page: its header, the screen that is chosen, and what happens on any screen.
import { effect, signal } from "@preact/signals";
import { type FunctionComponent, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { activity, cancel, catchUp, version } from "./engine";
import { dropped, take } from "./intake";
import { unpackText } from "./packing.js";
import { attempt, Dialog, Icon, Messages } from "./parts";
import { hasUnsaved, notice, VIEWS, view } from "./state";
import { packed } from "./thread";
import { Browse } from "./views/browse";
import { Check } from "./views/check";
import { Compare } from "./views/compare";
import { Files } from "./views/files";
import { Mend } from "./views/mend";
import { Schedule } from "./views/schedule";
import { Send } from "./views/send";
import { Sets } from "./views/sets";
import { LANGUAGES, language, languageName, named, say } from "./words";

const SCREENS: Record<(typeof VIEWS)[number], FunctionComponent> = {
  files: Files,
  check: Check,
  mend: Mend,
  browse: Browse,
  schedule: Schedule,
  compare: Compare,
  send: Send,
  sets: Sets,
};

const isDark = signal(matchMedia("(prefers-color-scheme: dark)").matches);
const isDragging = signal(false);

function About({ onClose }: { onClose: () => void }) {
  const [notices, setNotices] = useState("");
  useEffect(() => void unpackText(packed("notices")).then(setNotices), []);
  return (
    <Dialog title={`psets ${version.value}`} onClose={onClose}>
      <p>{say("private")}</p>
      <textarea class="notices" readOnly aria-label={say("about")} value={notices} />
    </Dialog>
  );
}

function Busy() {
  const now = activity.value;
  return (
    <div class="busy" role="status" data-busy={!!now}>
      {now && (
        <div>
          <progress
            aria-label={say("action-Working")}
            {...(now.share !== undefined && { value: now.share })}
            key={now.share === undefined}
          />
          <span>{[named("action", now.action), now.name].join(" ")}</span>
          <button type="button" onClick={cancel}>
            {say("cancel")}
          </button>
        </div>
      )}
    </div>
  );
}

function Notice() {
  const told = notice.value;
  useEffect(() => {
    // Only what went well leaves by itself.
    const timer =
      told.every((it) => it.level === "note") && told.length ? setTimeout(() => (notice.value = []), 6000) : undefined;
    return () => clearTimeout(timer);
  }, [told]);
  return (
    <div class="notice" role="status">
      {told.length > 0 && (
        <div>
          <Messages of={told} />
          <button type="button" class="plain" aria-label={say("close")} onClick={() => (notice.value = [])}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </div>
  );
}

function App() {
  const [isAboutOpen, setAboutOpen] = useState(false);
  const Screen = SCREENS[view.value];
  return (
    <>
      <header>
        <span class="brand">
          <Icon name="logo" />
          psets
        </span>
        <nav>
          {VIEWS.map((name) => (
            <button
              key={name}
              type="button"
              aria-current={view.value === name ? "page" : undefined}
              onClick={() => (view.value = name)}
            >
              {say(`view-${name}`)}
              {name === "mend" && hasUnsaved.value && <span class="dot" role="img" aria-label={say("unsaved")} />}
            </button>
          ))}
        </nav>
        <select
          aria-label={say("language")}
          value={language.value}
          onChange={(event) => (language.value = event.currentTarget.value)}
        >
          {LANGUAGES.map((tag) => (
            <option key={tag} value={tag} lang={tag}>
              {languageName(tag)}
            </option>
          ))}
        </select>
        <button
          type="button"
          class="plain"
          aria-label={say("dark")}
          title={say("dark")}
          aria-pressed={isDark.value}
          onClick={() => (isDark.value = !isDark.value)}
        >
          <Icon name="moon" />
        </button>
        <button
          type="button"
          class="plain"
          aria-label={say("about")}
          title={say("about")}
          onClick={() => setAboutOpen(true)}
        >
          <Icon name="info" />
        </button>
      </header>
      <main class={`screen-${view.value}`}>
        <Screen />
      </main>
      <Busy />
      <Notice />
      {isDragging.value && <div class="dropping">{say("drop-here")}</div>}
      {isAboutOpen && <About onClose={() => setAboutOpen(false)} />}
    </>
  );
}

effect(() => {
  document.documentElement.lang = language.value;
  document.documentElement.style.colorScheme = isDark.value ? "dark" : "light";
});
view.subscribe(() => {
  notice.value = [];
});
addEventListener("beforeunload", (event) => {
  if (hasUnsaved.value) event.preventDefault();
});
addEventListener("dragover", (event) => {
  isDragging.value = event.dataTransfer?.types.includes("Files") ?? false;
  if (isDragging.value) event.preventDefault();
});
addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) isDragging.value = false;
});
addEventListener("drop", (event) => {
  const transfer = event.dataTransfer;
  isDragging.value = false;
  if (!transfer?.types.includes("Files")) return;
  event.preventDefault();
  attempt(async () => take(await dropped(transfer)));
});
render(<App />, document.getElementById("app") ?? document.body);
attempt(catchUp);
