"""Crates outside the workspace that depend on `psets` by path.

All have the same features and the workspace's versions, and build into its target folder, so that `psets` is compiled
once for all of them.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()


def dependency(name, more=""):
    return f"{name} = {{ path = {json.dumps(str(ROOT / name))}{more} }}\n"


DEPENDENCIES = (
    dependency("psets", ', features = ["import", "labels-de", "schemars"]')
    + 'schemars = "1"\n'
    + 'serde = { version = "1", features = ["derive"] }\n'
    + 'serde_json = { version = "1", features = ["float_roundtrip"] }\n'
)


def write_crate(folder, name, files=(), dependencies=DEPENDENCIES):
    manifest = f'[package]\nname = "{name}"\nedition = "2024"\n[profile.dev]\ndebug = false\n[dependencies]\n'
    for file, text in {"Cargo.toml": manifest + dependencies, **dict(files)}.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text, "utf-8")
    shutil.copy(ROOT / "Cargo.lock", folder)
    return folder


def cargo(folder, command, *arguments):
    options = ["--quiet", "--manifest-path", folder / "Cargo.toml", "--target-dir", TARGET]
    run = ["cargo", command, *options, *arguments]
    return subprocess.run(run, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def build(folder, *arguments):
    done = cargo(folder, "build", *arguments)
    assert done.returncode == 0, done.stderr
