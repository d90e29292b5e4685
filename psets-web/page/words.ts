// The page's words, from its own message files and those of the reports.
import { signal } from "@preact/signals";
import reportDe from "../../psets/messages/de.txt";
import reportEn from "../../psets/messages/en.txt";
import reportFr from "../../psets/messages/fr.txt";
import reportJa from "../../psets/messages/ja.txt";
import reportZh from "../../psets/messages/zh.txt";
import de from "../messages/de.txt";
import en from "../messages/en.txt";
import fr from "../messages/fr.txt";
import ja from "../messages/ja.txt";
import zh from "../messages/zh.txt";

function parse(...files: string[]): Map<string, string> {
  const lines = files.flatMap((file) => [...file.matchAll(/^([\w-]+) *= *(.*?)\s*$/gm)]);
  return new Map(lines.map(([, key = "", text = ""]) => [key, text]));
}

const TEXTS = new Map([
  ["en", parse(reportEn, en)],
  ["de", parse(reportDe, de)],
  ["fr", parse(reportFr, fr)],
  ["ja", parse(reportJa, ja)],
  ["zh", parse(reportZh, zh)],
]);

export const LANGUAGES = [...TEXTS.keys()];
export const language = signal(navigator.languages.map((tag) => tag.slice(0, 2)).find((tag) => TEXTS.has(tag)) ?? "en");

export const number = (value: number, options?: Intl.NumberFormatOptions): string =>
  value.toLocaleString(language.value, options);

/** A key without a text is its own. */
export function say(key: string, values: Record<string, string | number> = {}): string {
  const spell = (value: string | number = "") => (typeof value === "number" ? number(value) : value);
  return (TEXTS.get(language.value)?.get(key) ?? key).replace(/\{(\w+)\}/g, (_, name) => spell(values[name]));
}

/** The text for one of a kind of names, such as a status, or else the name. */
export const named = (kind: string, name: string): string =>
  TEXTS.get(language.value)?.get(`${kind}-${name.replaceAll(" ", "-")}`) ?? name;

export const counted = (count: number, noun: string): string => say(count === 1 ? `${noun}-one` : noun, { count });

export const heading = (name: string): string => named("column", name).replace(/^./, (first) => first.toUpperCase());

/** Rounded down, so that only all is 100%. */
export const percent = (part: number, all: number): string => `${all ? Math.floor((100 * part) / all) : 0}%`;

export function languageName(tag: string, within = tag): string {
  try {
    return new Intl.DisplayNames(within, { type: "language" }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}
