// The worker, in which the WebAssembly runs. `host` is what `src/host.rs` calls.
import init, { ask } from "bindings";
import brotli from "brotli.wasm";
import startBrotli, { decompress } from "brotli-dec-wasm/web";
import { expose } from "comlink";
import { unpack } from "./packing.js";
import type { Activity, Reply } from "./protocol";

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

/** Each read of a file is a message to another process, so they are few and large. */
const WINDOW = 8 << 20;
/** A download is handed to the browser in parts of this many writes, which lets it keep them on the disk. */
const WRITES_IN_PART = 32;

const files = new Map<number, File>();
let held = { file: -1, start: 0, bytes: new Uint8Array() };
let [parts, writes]: [Blob[], BlobPart[]] = [[], []];
let panic = "";
let tell: (activity: Activity) => void = () => {};

const host = {
  read(number: number, offset: number, bytes: Uint8Array): string | undefined {
    const file = files.get(number);
    if (!file) return "the page no longer has it";
    for (let done = 0; done < bytes.length; ) {
      const at = offset + done;
      if (held.file !== number || at < held.start || at >= held.start + held.bytes.length) {
        // Pieces overlap, so the window starts a little early.
        const start = Math.max(0, at - WINDOW / 128);
        try {
          held = {
            file: number,
            start,
            bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, start + WINDOW))),
          };
        } catch {
          return "it was changed, moved or removed after it was dropped";
        }
        if (at >= start + held.bytes.length) return "it has become shorter";
        tell({ action: "Reading", name: file.name, share: at / file.size });
      }
      const piece = held.bytes.subarray(at - held.start, at - held.start + bytes.length - done);
      bytes.set(piece, done);
      done += piece.length;
    }
    return undefined;
  },
  write(bytes: Uint8Array): void {
    if (writes.push(bytes.slice()) >= WRITES_IN_PART) parts.push(new Blob(writes.splice(0)));
  },
  work: (action: string): void => tell({ action }),
  now: (): number => Date.now() / 1000,
  panicked(message: string): void {
    panic = message;
  },
};
Object.assign(globalThis, { host });

const api = {
  async start(module: string, onActivity: (activity: Activity) => void): Promise<void> {
    tell = onActivity;
    // Brotli makes the module a third smaller than gzip, and not every browser can undo it.
    await startBrotli({ module_or_path: brotli });
    await init({ module_or_path: decompress(unpack(module)) });
  },
  give(number: number, file: File): void {
    files.set(number, file);
  },
  ask(request: string): Reply {
    [parts, writes] = [[], []];
    try {
      return { ...JSON.parse(ask(request)), file: new Blob([...parts.splice(0), ...writes.splice(0)]) };
    } catch (error) {
      // Rust aborts without a panic when it gets no more memory.
      const crash =
        panic || (error instanceof WebAssembly.RuntimeError && /unreachable/.test(error.message) ? "" : String(error));
      return { value: null, notes: [], file: new Blob(), crash };
    }
  },
};
expose(api);

export type WorkerApi = typeof api;
