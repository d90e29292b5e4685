// Taking files in, and letting them go.
import { ask, catchUp, roleOf, startOver } from "./engine";
import type { Role } from "./protocol";
import { change, histories, notice, revision, type Source, sources, topOf, used, view, withRole } from "./state";
import { Stopped } from "./thread";
import { say } from "./words";

export interface Given {
  path: string;
  file: File;
}

let count = 0;

async function within(entry: FileSystemEntry): Promise<Given[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const [reader, found] = [(entry as FileSystemDirectoryEntry).createReader(), [] as Given[]];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return found;
    for (const inner of entries) found.push(...(await within(inner)));
  }
}

async function withinHandle(folder: FileSystemDirectoryHandle, path: string): Promise<Given[]> {
  const found: Given[] = [];
  for await (const handle of folder.values()) {
    const own = `${path}/${handle.name}`;
    found.push(
      ...(handle.kind === "file" ? [{ path: own, file: await handle.getFile() }] : await withinHandle(handle, own)),
    );
  }
  return found;
}

/** Chromium lists no entries for a page that comes from a file, and has handles, which other browsers lack. */
export async function dropped(transfer: DataTransfer): Promise<Given[]> {
  const of = async (item: DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemDirectoryHandle> }) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!entry?.isDirectory) return file ? chosen([file]) : [];
    return item.getAsFileSystemHandle ? withinHandle(await item.getAsFileSystemHandle(), entry.name) : within(entry);
  };
  return (await Promise.all([...transfer.items].map(of))).flat();
}

export const chosen = (files: Iterable<File>): Given[] =>
  [...files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));

/** By each file's or folder's name, one that no other has. A second `plant.ifc` is `plant (2).ifc`. */
function freeNames(given: Given[]): Map<string, string> {
  const taken = new Set(sources.value.map((source) => topOf(source.path)));
  const free = (top: string) => {
    let name = top;
    for (let copy = 2; taken.has(name); copy++) name = top.replace(/(\.[a-z]\w*)?$/i, ` (${copy})$1`);
    return name;
  };
  return new Map(given.map(({ path }) => [topOf(path), free(topOf(path))]));
}

/** `isUsed` is false for an older revision. */
export async function take(given: Given[], isUsed = true): Promise<void> {
  const isHidden = (path: string) =>
    path
      .split("/")
      .slice(1)
      .some((name) => name.startsWith("."));
  const [names, added] = [freeNames(given), [] as Source[]];
  const shown = given
    .filter((it) => !isHidden(it.path))
    .toSorted((a, b) => a.path.localeCompare(b.path, "en", { numeric: true }));
  for (const { path: own, file } of shown) {
    const source = { number: count++, path: own.replace(/^[^/]*/, (top) => names.get(top) ?? top), file };
    const role = await roleOf(source).catch((error): Role => {
      if (error instanceof Stopped && error.isCancelled) throw error;
      // Reading it as a model tells why it cannot be read.
      return own.includes("/") && !/\.ifc\w*$/i.test(own) ? "other" : "model";
    });
    if (role !== "other" || !own.includes("/")) added.push({ ...source, role, isUsed });
  }
  if (!added.length) {
    notice.value = [{ level: "warning", text: say("nothing-taken") }];
    return;
  }
  // What comes again under its name is the newer revision, and there is one earlier result.
  const isReplaced = (old: Source) =>
    (names.has(topOf(old.path)) && isUsed) || (old.role === "earlier" && added.some((it) => it.role === "earlier"));
  const hadDefinitions = used("definitions").join();
  const earlier = added.findLast((it) => it.role === "earlier");
  sources.value = [
    ...sources.value.map((old) => (isReplaced(old) ? { ...old, isUsed: false } : old)),
    ...added.map((it) => (it.role === "earlier" && it !== earlier ? { ...it, isUsed: false } : it)),
  ];
  revision.value++;
  await (hadDefinitions === used("definitions").join() ? catchUp() : startOver());
  const now = sources.value.filter((source) => added.some((it) => it.number === source.number));
  if (now.some((it) => it.faults || it.role === "other")) view.value = "files";
  else if (view.value === "files" && used("model").length && used("requirements").length) view.value = "check";
}

export async function use(source: Source, isUsed: boolean): Promise<void> {
  if (source.role === "earlier") for (const other of withRole("earlier")) change(other.number, { isUsed: false });
  change(source.number, { isUsed });
  revision.value++;
  if (source.role === "definitions") await startOver();
}

export async function readAgain(source: Source, role = source.role): Promise<void> {
  change(source.number, { role, failure: undefined });
  await startOver();
}

export async function remove({ number, path, role }: Source): Promise<void> {
  if (role === "model" || role === "other") {
    sources.value = sources.value.filter((source) => source.number !== number);
    histories.value = Object.fromEntries(Object.entries(histories.value).filter(([model]) => model !== path));
  } else {
    change(number, { isRemoved: true });
  }
  const done = role === "definitions" ? startOver() : ask("remove", { model: path });
  revision.value++;
  await done;
}
