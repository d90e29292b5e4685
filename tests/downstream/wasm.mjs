// Runs the `main` of a WebAssembly module, and exits with its status. A panic is a trap, which ends the process too.
import { readFileSync } from "node:fs";

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
// The writer of workbooks asks JavaScript for the time, through wasm-bindgen. Nothing else may be called.
const imports = {};
for (const { module: from, name } of WebAssembly.Module.imports(module)) {
  (imports[from] ??= {})[name] = name.startsWith("__wbg_now_") ? Date.now : () => { throw new Error(`${name} was called`); };
}
const status = new WebAssembly.Instance(module, imports).exports.main(0, 0);
console.log(`${status === 0 ? 1 : 0} passed, ${status === 0 ? 0 : 1} failed`);
process.exit(status);
