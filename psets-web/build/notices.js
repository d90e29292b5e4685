// The licences of all that is in the page. Like texts stand once, under the names of all their packages.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { crate, TARGET } from "./wasm.js";

/** @typedef {{ name: string, version: string, license: string, authors?: string[], folder: string }} Package */

const OWN = `psets is under the MIT licence or Apache-2.0, at your option. The catalog's names, types and labels come from
the IFC standard, by buildingSMART International and its translators. Labels that the standard lacks, and the page's
own words in other languages than English, are model-labelled. The page also holds parts of Rust's standard library,
by the Rust Project Contributors, under the same two licences.`;

/** @param {string[]} args */
const cargo = (...args) =>
  execFileSync("cargo", [...args, "--locked"], { cwd: crate, encoding: "utf8", maxBuffer: 1 << 28 });

/** @returns {Package[]} */
function crates() {
  const tree = cargo(
    "tree",
    "--package",
    "psets-web",
    "--target",
    TARGET,
    "--edges",
    "normal,no-proc-macro",
    "--prefix",
    "none",
  );
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {(Package & { manifest_path: string })[]} */
  const all = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET)).packages;
  return all
    .filter((it) => linked.has(`${it.name} v${it.version}`))
    .map((it) => ({ ...it, folder: path.dirname(it.manifest_path) }));
}

/**
 * @param {string[]} sources the files that were bundled
 * @returns {Package[]}
 */
function packages(sources) {
  const folders = new Set(sources.flatMap((source) => source.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...folders]
    .map((it) => path.join(crate, it))
    .map((folder) => ({
      ...JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")),
      folder,
    }));
}

/** @param {string[]} sources */
export function notices(sources) {
  /** @type {Map<string, { text: string, names: string[] }>} */
  const byText = new Map();
  for (const { name, version, license, authors, folder } of [...packages(sources), ...crates()]) {
    if (!license || /^A?GPL/.test(license)) throw new Error(`${name} has the licence ${license}`);
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|copyright|notice)/i.test(file));
    const texts = files
      .map((file) => path.join(folder, file))
      .filter((file) => statSync(file).isFile())
      .map((file) => readFileSync(file, "utf8").trim());
    for (const text of texts.length ? texts : [`Under ${license}. ${authors?.join(", ") ?? ""}`]) {
      const key = text.replace(/\s+/g, " ");
      byText.set(key, { text, names: [...(byText.get(key)?.names ?? []), `${name} ${version}`] });
    }
  }
  return [OWN, ...[...byText.values()].map(({ text, names }) => `── ${names.join(", ")}\n\n${text}`)].join("\n\n\n");
}
