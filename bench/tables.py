"""Time typed rows, a take-off, a carbon estimate and Parquet beside the library's read at 100 MB and 1 GB, and over many files."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

from measure import (
    MODELS,
    ROOT,
    WORK,
    Command,
    Run,
    arguments,
    build_job,
    build_psets,
    command_line,
    header,
    job,
    median,
    once,
    row,
    scaled,
)

READ, TAKE_OFF, PARQUET = "the library's read", "take-off by storey and material", "`read --format parquet`"
ROWS, CARBON = "typed rows of five fields", "`carbon.toml`"
TARGETS = {ROWS: 1.5, TAKE_OFF: 2, CARBON: 2.5, PARQUET: 5}


def write_carbon_job(psets: Path, model: Path) -> None:
    """The example, beside a list that has a factor for each of the model's materials."""
    shutil.copy(ROOT / "examples" / "carbon.toml", WORK)
    command: Command = [psets, "table", model, "--entity", "IfcMaterial", "--column", ".Name", "--format", "csv"]
    _, *names = csv.reader(
        subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.splitlines()
    )
    with open(WORK / "carbon-factors.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["Material", "Factor [kgCO2e/m³]"], *([*name, "300"] for name in names)])


def commands(psets: Path, models: Path) -> dict[str, Command]:
    groups = ["--group-by", ".Storey", "--group-by", ".Material", "--sum", "PSet_Revit_Dimensions.Volume"]
    return {
        TAKE_OFF: [psets, "table", models, "--entity", "IfcWall", *groups, "--format", "json"],
        CARBON: [psets, "run", WORK / "carbon.toml", models, "--format", "json", "-o", "-"],
        PARQUET: [psets, "read", models, "--format", "parquet"],
    }


def in_turns(psets: Path, library: Path, model: Path, rounds: int) -> dict[str, Run]:
    """The jobs take turns, so that a busy moment of the machine costs all of them alike."""
    runs: dict[str, list[Run]] = {name: [] for name in [READ, *TARGETS]}
    for _ in range(rounds):
        runs[READ].append(job([library, "read", model]))
        runs[ROWS].append(job([library, "rows", model]))
        for name, command in commands(psets, model).items():
            runs[name].append(once(command, quiet=True))
    return {name: median(timed) for name, timed in runs.items()}


def folder_of(model: Path, count: int) -> Path:
    """Copies, since `table` reads only once a file that it meets under several names."""
    folder = WORK / f"folder-{count}"
    folder.mkdir(exist_ok=True)
    for number in range(len(os.listdir(folder)), count):
        shutil.copyfile(model, folder / f"{number:03}.ifc")
    return folder


def main() -> None:
    args = arguments(__doc__)
    psets, library = build_psets(), build_job("job", "bench-psets")
    small, large = (scaled(args.shared, "properties", megabytes) for megabytes in (100, 1000))
    folders = {count: folder_of(args.shared / "models" / MODELS["properties"], count) for count in (20, 200)}
    write_carbon_job(psets, args.shared / "models" / MODELS["properties"])
    if args.build_only:
        return

    before, after = in_turns(psets, library, small, 11), in_turns(psets, library, large, 3)
    header(f"{small.stat().st_size / 1e6:.0f} MB", "seconds", "peak MB", "÷ the read", "target")
    for name, run in before.items():
        ratio = run.seconds / before[READ].seconds
        row(name, f"{run.seconds:.3f}", f"{run.megabytes:.0f}", f"{ratio:.1f}", TARGETS.get(name, ""))

    scale = large.stat().st_size / small.stat().st_size
    header(f"{large.stat().st_size / 1e6:.0f} MB", "seconds", "peak MB", "time per byte", "memory per byte")
    for name, run in after.items():
        growth = (run.seconds / before[name].seconds, run.megabytes / before[name].megabytes)
        row(name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", *(f"{it / scale:.2f}" for it in growth))

    header("a folder", *(f"{count} files" for count in folders))
    for name in (TAKE_OFF, PARQUET):
        runs = (command_line(commands(psets, folder)[name], 3) for folder in folders.values())
        row(name, *(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in runs))


if __name__ == "__main__":
    main()
