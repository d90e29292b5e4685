// Giving people a file.
import { ask } from "./engine";
import type { Job } from "./protocol";

/** Long enough for the browser to have begun saving. */
const KEPT_FOR = 60_000;

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

export async function downloadResult(stem: string, job: Job, format: string): Promise<void> {
  if (format === "toml") return download(`${stem}.toml`, (await ask("toml", { job })).value);
  download(`${stem}.${format}`, (await ask("write", { job: { ...job, format } })).file);
}
