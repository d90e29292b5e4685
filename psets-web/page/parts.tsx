// What every screen is made of.
import type { ComponentChildren } from "preact";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { downloadResult } from "./download";
import type { Job, Message, Pair } from "./protocol";
import { model, notice, pickModel, readable, view } from "./state";
import { faultsOf } from "./thread";
import { named, say } from "./words";

/** Does what a button asks for. A failure is said in the corner. */
export function attempt(work: () => Promise<unknown>): void {
  work().catch((error) => {
    notice.value = faultsOf(error);
  });
}

const ICONS = {
  logo: "M6 7h3M12 7h6M6 12h3M12 12h6M6 17h3M12 17h4",
  close: "M6 6l12 12M18 6L6 18",
  moon: "M20 14.5A8 8 0 0 1 9.5 4 8 8 0 1 0 20 14.5z",
  info: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 11v5M12 8v.01",
  download: "M12 4v11M7 10l5 5 5-5M5 20h14",
  upload: "M12 16V5M7 10l5-5 5 5M5 20h14",
  undo: "M9 14L4 9l5-5M4 9h10a5.5 5.5 0 0 1 0 11h-3",
  redo: "M15 14l5-5-5-5M20 9H10a5.5 5.5 0 0 0 0 11h3",
  up: "M12 19V5M6 11l6-6 6 6",
  next: "M9 6l6 6-6 6",
};

export function Icon({ name }: { name: keyof typeof ICONS }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function Messages({ of }: { of: Message[] }) {
  return of.length ? (
    <ul class="messages">
      {of.map(({ level, text }) => (
        <li key={text} class={level}>
          {text}
        </li>
      ))}
    </ul>
  ) : null;
}

/** Caveats, which are folded away if there are many. */
export function Notes({ of }: { of: (Message | string)[] }) {
  const all = of.map((it): Message => (typeof it === "string" ? { level: "note", text: it } : it));
  if (all.length <= 2) return <Messages of={all} />;
  return (
    <details class="notes">
      <summary>
        {say("notes")} ({all.length})
      </summary>
      <Messages of={all} />
    </details>
  );
}

export const Badge = ({ status }: { status: string }) => (
  <span class="badge" data-status={status}>
    {named("status", status)}
  </span>
);

export const Bar = ({ share }: { share: number }) => (
  <span class="bar">
    <i style={{ width: `${100 * share}%` }} />
  </span>
);

export function Facts({ of }: { of: Pair[] }) {
  return of.length ? (
    <dl class="facts">
      {of.map(([label, text]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  ) : null;
}

/** A screen's heading, with its buttons. */
export function Head({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="head">
      <h1>{title}</h1>
      {children}
    </div>
  );
}

/** A box that scrolls, also by the keyboard. */
export function Scroll({ label, name = "", children }: { label: string; name?: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll only what has the focus
    <section class={`scroll ${name}`} aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

/** What a screen shows until it has the files that it needs. */
export function Needs({ title, text }: { title: string; text: string }) {
  return (
    <div class="empty">
      <h1>{title}</h1>
      <p>{text}</p>
      <button type="button" class="primary" onClick={() => (view.value = "files")}>
        {say("add-files")}
      </button>
    </div>
  );
}

export function Select({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: string;
  options: Pair[];
  onChange: (value: string) => void;
}) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

interface TextProps {
  label: string;
  value: string;
  hint?: string;
  offers?: string[];
  isLabelHidden?: boolean;
  onChange: (value: string) => void;
}

/** It takes its text on Enter and on leaving, since half a field is an error. */
export function Text({ label, value, hint, offers, isLabelHidden, onChange }: TextProps) {
  const [id, [typed, setTyped]] = [useId(), useState(value)];
  useLayoutEffect(() => setTyped(value), [value]);
  return (
    <div class="field text">
      <label for={id} class={isLabelHidden ? "unseen" : ""}>
        {label}
      </label>
      <input
        id={id}
        type="text"
        list={offers && `${id}-offers`}
        value={typed}
        placeholder={hint}
        spellcheck={false}
        autocomplete="off"
        onInput={(event) => setTyped(event.currentTarget.value)}
        onChange={(event) => onChange(event.currentTarget.value.trim())}
      />
      {offers && (
        <datalist id={`${id}-offers`}>
          {offers.map((offer) => (
            <option key={offer} value={offer} />
          ))}
        </datalist>
      )}
    </div>
  );
}

export function Tick({ label, isOn, onChange }: { label: string; isOn: boolean; onChange: (isOn: boolean) => void }) {
  return (
    <label class="tick">
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

/** Texts that are added by typing one, and each have a button that takes them away. */
export function Chips({
  of,
  onChange,
  ...text
}: Pick<TextProps, "label" | "hint" | "offers"> & { of: string[]; onChange: (all: string[]) => void }) {
  const [added, setAdded] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  const add = (one: string) => {
    const hadFocus = box.current?.contains(document.activeElement);
    if (one) onChange([...new Set([...of, one])]);
    setAdded(added + 1);
    if (hadFocus) requestAnimationFrame(() => box.current?.querySelector("input")?.focus());
  };
  return (
    <div class="chips" ref={box}>
      <Text key={added} {...text} value="" onChange={add} />
      {of.map((one) => (
        <button
          key={one}
          type="button"
          class="chip"
          aria-label={`${say("remove")}: ${one}`}
          onClick={() => onChange(of.filter((it) => it !== one))}
        >
          {one}
          <Icon name="close" />
        </button>
      ))}
    </div>
  );
}

export function ModelPicker() {
  return (
    <Select
      label={say("fact-model")}
      value={model.value?.path ?? ""}
      options={readable.value.map(({ path }) => [path, path])}
      onChange={pickModel}
    />
  );
}

export function Menu({ label, items }: { label: string; items: [text: string, act: () => Promise<unknown>][] }) {
  const [id, list] = [useId(), useRef<HTMLDivElement>(null)];
  const place = (button: HTMLElement) => {
    const { bottom, right } = button.getBoundingClientRect();
    list.current?.style.setProperty("inset", `${bottom + 4}px ${innerWidth - right}px auto auto`);
  };
  const choose = (act: () => Promise<unknown>) => {
    list.current?.hidePopover();
    attempt(act);
  };
  return (
    <>
      <button type="button" popovertarget={id} onClick={(event) => place(event.currentTarget)}>
        <Icon name="download" />
        {label}
      </button>
      <div id={id} ref={list} popover="auto" class="menu">
        {items.map(([text, act]) => (
          <button key={text} type="button" onClick={() => choose(act)}>
            {text}
          </button>
        ))}
      </div>
    </>
  );
}

export function Downloads({
  stem,
  job,
  formats,
  label = say("download"),
}: {
  stem: string;
  job: Job;
  formats: string[];
  label?: string;
}) {
  const of = (format: string) => (format === "toml" ? { ...job, output: `${stem}.${formats[0]}` } : job);
  return (
    <Menu
      label={label}
      items={formats.map((format) => [say(`format-${format}`), () => downloadResult(stem, of(format), format)])}
    />
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}) {
  const [id, dialog] = [useId(), useRef<HTMLDialogElement>(null)];
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    return () => void requestAnimationFrame(() => opener?.focus());
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <div class="head">
        <h2 id={id}>{title}</h2>
        <button type="button" class="plain" aria-label={say("close")} onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      {children}
    </dialog>
  );
}

/** The first of a long list, and a button for more. */
export function useMore<T>(all: T[], step = 100): [T[], ComponentChildren] {
  const [count, setCount] = useState(step);
  const button = (
    <button type="button" class="more" onClick={() => setCount(count + step)}>
      {say("show-more", { count: all.length - count })}
    </button>
  );
  return [all.slice(0, count), all.length > count && button];
}
