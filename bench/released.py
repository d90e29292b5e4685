"""Time this checkout beside an earlier commit in one run, so that a change of structure costs no speed unseen."""

import subprocess
from pathlib import Path

from measure import ROOT, WORK, Command, Run, arguments, build_job, build_psets, header, job, median, once, row, scaled

RELEASED = "6ded3a3"
ROUNDS = 21


def build_released() -> tuple[Path, Path]:
    """Its command, and its job that reads."""
    folder = WORK / RELEASED
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", RELEASED], cwd=folder, check=True)
    for what in [["--package", "psets-cli"], ["--manifest-path", "bench/job/Cargo.toml"]]:
        subprocess.run(["cargo", "build", "-q", "--release", "--target-dir", "target", *what], cwd=folder, check=True)
    return folder / "target/release/psets", folder / "target/release/bench-psets"


def timed(command: Command) -> Run:
    return job(command) if Path(command[0]).name == "bench-psets" else once(command, quiet=True)


def main() -> None:
    args = arguments(__doc__)
    (old, old_job), new, new_job = build_released(), build_psets(), build_job("job", "bench-psets")
    model = scaled(args.shared, "properties", 100)
    if args.build_only:
        return
    commands: dict[str, list[Command]] = {
        "the library's read": [[program, "read", model] for program in (old_job, new_job)],
        "`check`": [[program, "check", model] for program in (old, new)],
        "`read --format jsonl`": [[program, "read", model, "--format", "jsonl"] for program in (old, new)],
        "`read --format csv`": [[program, "read", model, "--format", "csv"] for program in (old, new)],
    }
    # In rounds, so that a slow spell of the machine falls on all alike.
    rounds = [{name: [timed(it) for it in pair] for name, pair in commands.items()} for _ in range(ROUNDS)]
    seconds = {name: [median([one[name][side] for one in rounds]).seconds for side in (0, 1)] for name in commands}
    header("104 MB", RELEASED, "now", f"now ÷ {RELEASED}", "now ÷ the library's read")
    read = seconds["the library's read"][1]
    for name, (before, now) in seconds.items():
        row(name, f"{before:.3f} s", f"{now:.3f} s", f"{now / before:.2f}", f"{now / read:.1f}")


if __name__ == "__main__":
    main()
