// Compiles the crate to WebAssembly, and writes its bindings.
import { execFileSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const crate = fileURLToPath(new URL("..", import.meta.url));
export const TARGET = "wasm32-unknown-unknown";

const work = path.join(crate, "../target/page");

/** @param {string[]} args */
function cargo(...args) {
  const flags = { CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: "-C target-feature=+simd128" };
  execFileSync("cargo", args, { cwd: crate, stdio: "inherit", env: { ...process.env, ...flags } });
}

/**
 * Gives the folder with the module and its bindings.
 * @param {boolean} isQuick
 */
export function compile(isQuick) {
  const profile = isQuick ? "page-quick" : "page";
  cargo("build", "--locked", "--package", "psets-web", "--target", TARGET, "--profile", profile, "--target-dir", work);
  const module = path.join(work, TARGET, profile, "psets_web.wasm");
  const [bindings, tool] = [path.join(work, `${profile}-bindings`), path.join(work, "bindgen")];
  const written = path.join(bindings, "psets_web_bg.wasm");
  if (!existsSync(written) || statSync(written).mtimeMs < statSync(module).mtimeMs) {
    cargo(
      "run",
      "--locked",
      "--quiet",
      "--manifest-path",
      "bindgen/Cargo.toml",
      "--target-dir",
      tool,
      "--",
      module,
      bindings,
    );
  }
  return bindings;
}
