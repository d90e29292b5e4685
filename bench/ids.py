"""Time `psets check --ids` beside ifctester and ifcfast, which it needs, and show how it grows with its inputs."""

import re
import shutil
import sys
from pathlib import Path

from measure import WORK, Run, arguments, build_psets, command_line, header, once, row, scaled

RUNS = 7
MEGABYTES = (100, 300, 1000)
SPECIFICATIONS = (24, 96, 240, 1008)
DELIVERIES = (20, 200)

# Each peer's whole job, as ours is timed: read both files, check, and render JSON.
# That is thrown away, since a process that this one starts would inherit the peak memory of reading it.
IFCTESTER = """
import os, sys, ifcopenshell, ifctester.ids, ifctester.reporter
ids = ifctester.ids.open(sys.argv[1])
model = ifcopenshell.open(sys.argv[2])
ids.validate(model)
report = ifctester.reporter.Json(ids)
report.report()
print(report.to_string(), file=open(os.devnull, "w"))
"""
IFCFAST = """
import os, sys, ifcfast
report = ifcfast.validate_ids(sys.argv[1], sys.argv[2], on_unsupported="mark")
print(report.specs.to_json(orient="records"), report.failures.to_json(orient="records"), file=open(os.devnull, "w"))
"""


def repeated(ids: Path, count: int) -> Path:
    """The IDS with its specifications over and over, until there are `count` of them."""
    text = ids.read_text("utf-8")
    found = re.findall(r"<specification .*?</specification>", text, re.DOTALL)
    body = "\n".join(found[index % len(found)] for index in range(count))
    path = WORK / f"{count}.ids"
    path.write_text(text[: text.index(found[0])] + body + text[text.rindex("</specifications>") :], "utf-8")
    return path


def delivery(model: Path, count: int) -> Path:
    """A folder with this many copies of the model."""
    folder = WORK / f"delivery-{count}"
    folder.mkdir(parents=True, exist_ok=True)
    for index in range(count):
        if not (copy := folder / f"{index:03}.ifc").exists():
            shutil.copyfile(model, copy)
    return folder


def main() -> None:
    args = arguments(__doc__)
    psets, ids = build_psets(), args.shared / "ids" / "office.ids"
    models = [scaled(args.shared, "properties", megabytes) for megabytes in MEGABYTES]
    if args.build_only:
        return

    def check(model: Path, ids: Path, times: int) -> Run:
        return command_line([psets, "check", model, "--ids", ids, "--format", "json"], times)

    def size(model: Path) -> float:
        return model.stat().st_size / 1e6

    ours = check(models[0], ids, RUNS)
    scripts = {"ifctester": IFCTESTER, "ifcfast": IFCFAST}
    peers = {name: once([sys.executable, "-c", text, ids, models[0]], quiet=False) for name, text in scripts.items()}
    header(f"office.ids on {size(models[0]):.0f} MB, as JSON", "seconds", "its time ÷ ours", "peak MB", "÷ the file")
    for name, run in {"psets": ours, **peers}.items():
        ratio, memory = run.seconds / ours.seconds, run.megabytes / size(models[0])
        row(name, f"{run.seconds:.3f}", f"{ratio:.0f}", f"{run.megabytes:.0f}", f"{memory:.2f}")

    header("model, MB", "seconds", "seconds for each 100 MB", "peak MB ÷ the file")
    for model in models:
        run, megabytes = check(model, ids, 3), size(model)
        row(
            f"{megabytes:.0f}",
            f"{run.seconds:.2f}",
            f"{100 * run.seconds / megabytes:.3f}",
            f"{run.megabytes / megabytes:.2f}",
        )

    header("specifications", "seconds", "milliseconds for each", "peak MB")
    for count in SPECIFICATIONS:
        run = check(models[0], repeated(ids, count), 3)
        row(count, f"{run.seconds:.2f}", f"{1000 * run.seconds / count:.1f}", f"{run.megabytes:.0f}")

    vienna, house = args.shared / "ids" / "sheets" / "vienna.ids", args.shared / "models" / "SampleHouse4.ifc"
    runs = [check(delivery(house, count), vienna, 3) for count in DELIVERIES]
    header("models against Vienna's IDS", "seconds", "÷ the first (target: at most 11)", "peak MB")
    for count, run in zip(DELIVERIES, runs, strict=True):
        row(count, f"{run.seconds:.2f}", f"{run.seconds / runs[0].seconds:.1f}", f"{run.megabytes:.0f}")


if __name__ == "__main__":
    main()
