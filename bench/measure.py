"""What the benchmarks share: building, making inputs, and timing a process."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
MODELS = {"properties": "Office_A_20110811.ifc", "geometry": "AC20-FZK-Haus.ifc"}

Command = list[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("shared", type=Path, help="the folder with models/ and tools/scale_model.py")
    parser.add_argument("--build-only", action="store_true", help="build and make the inputs, and measure nothing")
    return parser.parse_args()


def build_psets() -> Path:
    """The binary as `cargo install` builds it."""
    subprocess.run(["cargo", "build", "--quiet", "--release", "--package", "psets-cli"], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "psets"


def build_job(folder: str, name: str) -> Path:
    manifest = ROOT / "bench" / folder / "Cargo.toml"
    command: Command = ["cargo", "build", "--quiet", "--release", "--manifest-path", manifest, "--target-dir", WORK]
    # A peer may name a newer Rust than it needs.
    subprocess.run([*command, "--ignore-rust-version"], check=True)
    return WORK / "release" / name


def scaled(shared: Path, model: str, megabytes: int) -> Path:
    path = WORK / f"{model}-{megabytes}.ifc"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        tool, source = shared / "tools" / "scale_model.py", shared / "models" / MODELS[model]
        subprocess.run([sys.executable, tool, source, str(megabytes), path.with_suffix(".part")], check=True)
        path.with_suffix(".part").rename(path)
    return path


def once(command: Command, quiet: bool) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL if quiet else output, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        # Status 1 is `check` or `diff` finding something.
        if process.returncode not in (0, 1) or (process.returncode and not quiet):
            sys.exit(f"{command} failed: {messages.read().decode()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read().decode())


def median(runs: list[Run]) -> Run:
    """The median time, and the peak memory."""
    return Run(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].output)


def command_line(command: Command, times: int) -> Run:
    """A whole process, whose output is thrown away."""
    return median([once(command, quiet=True) for _ in range(times)])


def job(command: Command) -> Run:
    """A job that prints a count and the seconds that it took, which leave out its start-up."""
    run = once(command, quiet=False)
    count, seconds = run.output.split()
    return Run(float(seconds), run.megabytes, count)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")
