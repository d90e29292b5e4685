"""Time the Python package beside ifcfast, ifclite-geom and IfcOpenShell, on the 104 MB model."""

import subprocess
import sys
from pathlib import Path

from measure import ROOT, WORK, Command, Run, arguments, header, job, median, row, scaled

PACKAGES = ["ifcfast==0.6.4", "ifclite-geom==4.15.0", "ifcopenshell==0.9.0.post1", "pandas==3.1.2", "polars==2.2.0"]

# As the peers' jobs do, each prints a count and the seconds that it took.
FRAME = """
import sys, time, polars, psets
began = time.perf_counter()
frame = polars.DataFrame(psets.open(sys.argv[1]).properties())
print(frame.height, time.perf_counter() - began)
"""
LOOP = """
import sys, time, psets
began = time.perf_counter()
count = sum(len(values) for element in psets.open(sys.argv[1]).elements() for values in element.psets().values())
print(count, time.perf_counter() - began)
"""
IMPORT = """
import time
began = time.perf_counter()
import psets
print(1, time.perf_counter() - began)
"""


def install() -> Path:
    """An environment with the peers, and the package as `pip install` builds it."""
    python = WORK / "python" / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", WORK / "python"], check=True)
    pip: Command = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, *PACKAGES], check=True)
    subprocess.run([*pip, "--force-reinstall", ROOT], check=True)
    return python


def in_turns(ours: Command, peer: Command) -> tuple[Run, Run]:
    """The jobs take turns, so that a busy moment of the machine costs both alike."""
    rounds = [([job(ours) for _ in range(3)], job(peer)) for _ in range(3)]
    return median([run for runs, _ in rounds for run in runs]), median([run for _, run in rounds])


def main() -> None:
    args = arguments(__doc__)
    python, model = install(), scaled(args.shared, "properties", 100)
    if args.build_only:
        return

    header("job", "by", "values", "seconds", "peak MB", "times faster", "target")
    for name, code, peer_name, peer_job, target in [
        ("path to frame", FRAME, "ifclite-geom and pandas", "ifclite_job.py", "20, in 500 MB"),
        ("path to frame", FRAME, "ifcfast", "ifcfast_job.py", ""),
        ("loop over the sets", LOOP, "IfcOpenShell", "ifcopenshell_job.py", "15"),
    ]:
        ours, peer = in_turns([python, "-c", code, model], [python, ROOT / "bench" / "peers" / peer_job, model])
        row(name, peer_name, peer.output, f"{peer.seconds:.2f}", f"{peer.megabytes:.0f}", "", "")
        ratio = f"{peer.seconds / ours.seconds:.1f}"
        row(name, "psets", ours.output, f"{ours.seconds:.3f}", f"{ours.megabytes:.0f}", ratio, target)

    imported = median([job([python, "-c", IMPORT]) for _ in range(11)])
    print(f"\n`import psets` takes {imported.seconds * 1000:.0f} ms; the target is 50.")


if __name__ == "__main__":
    main()
