"""One table of jobs gives equal outcomes by flags, as a job's file, and from Python."""

import json
import re
import shutil
import subprocess
import warnings

import pytest
from conftest import COMMAND, EXAMPLES

import psets

WALLS = {"entity": ["IfcWall"], "sum": ["Qto_*.NetVolume"]}
IDS = {"ids": ["handover.ids"]}

# The command, its arguments, its options, and the exit status.
JOBS = [
    ("list", [], {"entity": "IfcWall", "release": "ifc4"}, 0),
    ("show", ["Pset_WallCommon"], {"lang": "de"}, 0),
    ("search", ["fire", "rating"], {"format": "json"}, 0),
    ("read", ["plant.ifc"], {"entity": ["IfcWall"]}, 0),
    ("read", ["plant.ifc", "cottage.ifc"], {"format": "jsonl", "set": ["Pset_*"]}, 0),
    ("read", ["site"], {"output": "out.parquet"}, 0),
    ("read", ["cottage.ifc"], {**IDS, "output": "out.csv"}, 0),
    ("table", ["cottage.ifc"], {**WALLS, "group-by": [".Storey"]}, 0),
    ("table", ["cottage.ifc", "./cottage.ifc"], {**WALLS, "format": "json"}, 0),
    ("table", ["site", "site/*.ifc"], {**WALLS, "output": "out.csv"}, 0),
    ("table", ["cottage.ifc"], {"where": [".Tag ~ W"], "or": [".Tag ~ D"], "column": [".Name"]}, 0),
    ("check", ["plant.ifc"], {"definitions": ["office.txt"], "format": "json"}, 1),
    ("check", ["cottage.ifc"], {**IDS, "output": "out.html"}, 1),
    ("check", ["site"], {**IDS, "format": "json"}, 1),
    ("check", [], IDS, 0),
    ("diff", ["cottage.ifc", "plant.ifc"], {"elements": True, "format": "json"}, 1),
    ("edit", ["cottage.ifc"], {"select": ["#75"], "put": [[".Name", "Entrance"]], "output": "out.ifc"}, 0),
    ("edit", ["plant.ifc"], {"all": True, "keep": ["Pset_*"], "dry-run": True}, 0),
    ("convert", ["office.txt"], {"to": "rust", "output": "out.rs"}, 0),
    ("table", ["cottage.ifc", "bad.ifc"], {**WALLS, "keep-going": True, "format": "csv"}, 2),
    ("table", ["cottage.ifc", "bad.ifc"], {**WALLS, "output": "out.csv"}, 2),
    ("table", ["cottage.ifc"], {"column": [".Matrial"]}, 2),
    ("show", ["Pset_WallComon"], {}, 2),
    ("read", ["missing.ifc"], {}, 2),
    ("read", ["plant.ifc"], {"column": [".Tag"]}, 2),
    ("check", ["cottage.ifc"], {**IDS, "output": "handover.ids"}, 2),
    ("check", ["plant.ifc"], {"output": "cottage.ifc"}, 2),
    ("diff", ["cottage.ifc", "plant.ifc"], {"output": "out.html"}, 2),
    ("edit", ["cottage.ifc"], {"put": [[".Name", "All"]], "output": "out.ifc"}, 2),
    ("edit", ["cottage.ifc"], {"select": ["IfcDoor"], "put": [["IsExternal", "maybe"]], "output": "out.ifc"}, 2),
]


def flags(options):
    for key, value in options.items():
        for use in value if isinstance(value, list) else [value]:
            yield from [f"--{key}", *([] if use is True else use if isinstance(use, list) else [use])]


def keys(name, arguments, options):
    given = {"convert": "inputs", "search": "words", "show": "name"}.get(name, "models")
    return {"job": name, **({given: arguments[0] if name == "show" else arguments} if arguments else {}), **options}


def by_command(*arguments):
    done = subprocess.run([COMMAND, *arguments], capture_output=True, check=False)
    errors = [line.removeprefix("error: ") for line in done.stderr.decode().splitlines() if line.startswith("error: ")]
    return done.returncode, done.stdout, errors


def by_flags(name, arguments, options):
    return by_command(name, *arguments, *flags(options))


def by_file(*job):
    with open("job.toml", "w", encoding="utf-8") as file:
        file.writelines(f"{key} = {json.dumps(value)}\n" for key, value in keys(*job).items())
    status, printed, errors = by_command("run", "job.toml")
    return status, printed, [re.sub(r"^job.toml: line \d+: ", "", error) for error in errors]


def by_saved_file(name, arguments, options):
    saved = by_command(name, *arguments, *flags(options), "--save-job", "job.toml")
    return saved if saved[0] else by_command("run", "job.toml")


def by_python(*job):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        try:
            outcome = psets.run(keys(*job))
        except psets.Error as error:
            return 2, b"", str(error).splitlines()
    errors = [one.message.diagnostic.text for one in told if one.message.diagnostic.level == "error"]
    return 2 if outcome.unread else int(not outcome.passed), outcome.printed, errors


def neutral(text):
    """Each front end spells an option in its own way."""
    text = re.sub(
        r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_") + "=", text.replace(" -o", " the output's path")
    )
    return text.replace("diff_elements", "elements=").replace("./", "")


@pytest.mark.parametrize("job", JOBS, ids=lambda job: " ".join([job[0], *job[1], *job[2]]))
def test_every_front_end_gives_the_same(job, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    outcomes = []
    for front_end in (by_flags, by_file, by_saved_file, by_python):
        folder = shutil.copytree(EXAMPLES, tmp_path / front_end.__name__)
        shutil.copytree(EXAMPLES, folder / "site", ignore=lambda _, names: set(names) - {"plant.ifc", "cottage.ifc"})
        (folder / "bad.ifc").write_text("no model")
        monkeypatch.chdir(folder)
        status, printed, errors = front_end(*job[:3])
        files = {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.stem != "job"}
        outcomes.append((status, neutral(printed.decode()), [neutral(error) for error in errors], files))
    status, printed, errors, files = outcomes[0]
    assert (status, bool(errors)) == (job[3], job[3] == 2), errors
    assert printed or errors or job[2]["output"] in files
    assert outcomes[1:] == outcomes[:1] * 3
