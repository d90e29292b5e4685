// Builds the page: `node build/index.js [--quick] FILE`. `cargo xtask page` installs the packages and runs this.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import { pack } from "../page/packing.js";
import { notices } from "./notices.js";
import { compile, crate } from "./wasm.js";

const { values, positionals } = parseArgs({ options: { quick: { type: "boolean" } }, allowPositionals: true });
const [output] = positionals;
if (!output) throw new Error("usage: node build/index.js [--quick] FILE");

const bindings = compile(values.quick ?? false);
/** @type {string[]} */
const sources = [];

/** @param {string} entry */
async function bundle(entry) {
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: crate,
    entryPoints: [entry],
    alias: { bindings: path.join(bindings, "psets_web.js"), "brotli.wasm": "brotli-dec-wasm/web/bg.wasm" },
    loader: { ".txt": "text", ".ifc": "text", ".csv": "text", ".wasm": "binary" },
    define: { "import.meta.url": '""' },
    bundle: true,
    minify: true,
    charset: "utf8",
    legalComments: "none",
    target: ["chrome123", "firefox128", "safari17.5"],
    metafile: true,
    write: false,
  });
  sources.push(...Object.keys(metafile.inputs));
  return outputFiles.map((file) => file.text).join("");
}

/** @param {string} text */
const packed = (text) => pack(gzipSync(text, { level: 9 }));
const params = { [constants.BROTLI_PARAM_QUALITY]: values.quick ? 1 : 11, [constants.BROTLI_PARAM_LGWIN]: 24 };

const [script, worker, style] = [
  await bundle("page/main.tsx"),
  await bundle("page/worker.ts"),
  await bundle("page/style/index.css"),
];
if (/<!--|<\/script/i.test(script)) throw new Error("the script would end its element early");

/** @type {Record<string, string>} */
const parts = {
  hash: createHash("sha256").update(script).digest("base64"),
  style,
  script,
  worker: packed(worker),
  module: pack(brotliCompressSync(readFileSync(path.join(bindings, "psets_web_bg.wasm")), { params })),
  notices: packed(notices(sources)),
};
const page = readFileSync(path.join(crate, "page/page.html"), "utf8").replace(
  /\{\{(\w+)\}\}/g,
  (_, name) => parts[name] ?? "",
);
mkdirSync(path.dirname(output), { recursive: true });
writeFileSync(output, page);
console.log(`${output}: ${Buffer.byteLength(page)} bytes`);
