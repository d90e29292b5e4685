"""Compare the public API, as rustdoc shows it, with the snapshots beside this file.

Run `cargo doc --workspace --all-features --no-deps` first. The snapshots beside this file follow the code, so that
each addition is seen. Those in `released/` are never rewritten: all that they list must still be there. Where a
signature has changed in a way that breaks no program, `compatible.txt` gives the old one, the new one and the reason.
"""

import argparse
import difflib
import html
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
CRATES = ["psets", "psets_catalog", "psets_cli", "psets_core", "psets_formats", "psets_ifc", "psets_pattern"]
# Their impls all come from one macro, which other pages show.
UNIFORM = ("psets_catalog/", "psets_core/entity/enum.Ifc")
# `psets` re-exports these modules whole, and they are listed under `psets_core`.
REEXPORTED = ("psets/entity/", "psets/measure/")
# rustdoc lists the associated types of uom's quantities in an order that changes from build to build.
BINDINGS = re.compile(r"\b(?:Dimension|Units)<(.*?)>, (?=dyn Units|f64>)")
DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
HEADER = re.compile(r'<h([34]) class="code-header">(.*?)</h\1>', re.DOTALL)
NOISE = re.compile(r'<summary class="hideme">.*?</summary>|<a href="#" class="tooltip".*?</a>|<[^>]*>', re.DOTALL)


def plain(markup: str) -> str:
    return in_order(" ".join(html.unescape(NOISE.sub("", markup.replace("<div", " <div"))).split()))


def in_order(text: str) -> str:
    def sort(found: re.Match[str]) -> str:
        return found[0].replace(found[1], ", ".join(sorted(re.split(r", (?=\w+ = )", found[1]))))

    return BINDINGS.sub(sort, text)


def between(page: str, start: str, *ends: str) -> str:
    section = page.partition(f'<h2 id="{start}"')[2]
    return re.split("|".join(f'<h2 id="{end}"' for end in ends), section)[0]


def lines(name: str, page: str) -> Iterator[str]:
    yield " ".join([name.removesuffix(".html"), *map(plain, DECLARATION.findall(page))])
    own = HEADER.findall(
        between(page, "implementations", 'deref-methods[^"]*', "trait-implementations", "synthetic-implementations")
    )
    if name.startswith(UNIFORM):
        yield from (f"    {plain(text)}" for _, text in own if " fn " in plain(text))
        return
    yield from (f"    {plain(text)}" for _, text in own)
    traits = HEADER.findall(
        between(page, "trait-implementations", "synthetic-implementations", "blanket-implementations")
    )
    automatic = HEADER.findall(between(page, "synthetic-implementations", "blanket-implementations"))
    yield from (f"    {plain(text)}" for level, text in traits if level == "3")
    yield from (f"    {plain(text)}" for _, text in automatic if re.search(r"\b(Send|Sync) for", plain(text)))


def snapshot(docs: Path, crate: str) -> list[str]:
    index = (docs / crate / "all.html").read_text("utf-8").partition('<section id="main-content"')[2]
    pages = sorted(f"{crate}/{link}" for link in re.findall(r'<li><a href="([^"#]*\.html)">', index))
    pages = [page for page in pages if not page.startswith(REEXPORTED)]
    if not pages:
        sys.exit(f"rustdoc lists no item of {crate}")
    return [f"{line}\n" for name in pages for line in lines(name, (docs / name).read_text("utf-8"))]


def facts(snapshot: list[str]) -> set[str]:
    """What a program can rely on: each item, and each of its variants, methods and impls, in any order."""
    found, item = set(), ""
    for line in (in_order(line.rstrip()) for line in snapshot):
        if line.startswith(" "):
            found.add(f"{item}: {line.strip()}")
            continue
        item, _, declaration = line.partition(" ")
        head, _, body = declaration.partition(" {")
        if "#[non_exhaustive]pub enum" in head:
            found |= {f"{item}: {part.strip()}" for part in [head, *body.rstrip("} ").split(",")]}
        elif "pub trait" in head:
            members = re.split(r"(?=\b(?:fn|const|type) )", re.sub(r"// \w+ methods? ", "", body.removesuffix("}")))
            found |= {f"{item}: {part.strip()}" for part in [head, *members]}
        else:
            found.add(f"{item}: {declaration}")
    return found


def broken_promises(crate: str, now: list[str]) -> list[str]:
    path = HERE / "released" / f"{crate}.txt"
    released, present = facts(path.read_text("utf-8").splitlines()) if path.exists() else set(), facts(now)
    paragraphs = (HERE / "compatible.txt").read_text("utf-8").split("\n\n")
    successors = {old: new for _reason, old, new in (text.splitlines() for text in paragraphs if text.strip())}
    return sorted(fact for fact in released if successors.get(fact, fact) not in present)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true", help="write the snapshots")
    update = parser.parse_args().update
    docs = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent.parent / "target")) / "doc"
    changes: list[str] = []
    gone: list[str] = []
    for crate in CRATES:
        path, now = HERE / f"{crate}.txt", snapshot(docs, crate)
        gone += broken_promises(crate, now)
        if update:
            path.write_text("".join(now), "utf-8")
        changes += difflib.unified_diff(path.read_text("utf-8").splitlines(True), now, path.name, "now", n=1)
    if gone:
        sys.exit("\n".join([*gone[:200], "These were released, and are gone or have changed."]))
    if changes:
        sys.exit("".join(changes[:200]) + "The public API has changed. If that is meant, run this with --update.")


if __name__ == "__main__":
    main()
