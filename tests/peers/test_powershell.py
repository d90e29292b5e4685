"""PowerShell hands each command of the manual the arguments that a POSIX shell does."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_commands_mean_the_same(tmp_path):
    pages = "\n".join(page.read_text() for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
    blocks = re.findall(r"^```(?:sh|console)\n(.*?)^```", pages, re.DOTALL | re.MULTILINE)
    lines = re.findall(r"^(?:\$ )?(psets .*)", "".join(blocks), re.MULTILINE)
    assert len(lines) > 20

    program = tmp_path / "psets"
    program.write_text(f"#!{sys.executable} -S\nimport json, sys\nprint(json.dumps(sys.argv[1:]))\n")
    program.chmod(0o755)
    (tmp_path / "manual.ps1").write_text("".join(f"./{line}\n" for line in lines), "utf-8")
    command = ["pwsh", "-NoProfile", "-NonInteractive", "-File", "manual.ps1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    expected = [shlex.split(line, comments=True)[1:] for line in lines]
    assert [json.loads(line) for line in done.stdout.splitlines()] == expected, done.stderr
    # Windows PowerShell 5 drops an empty argument, and the double quotes inside one.
    assert not [words for words in expected if any(not word or '"' in word for word in words)]
