"""The programs that a user must be able to write, each in a crate outside the workspace that depends on `psets`."""

import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MANIFEST = f"""[package]
name = "programs"
edition = "2024"

[dependencies]
psets = {{ path = "{ROOT / "psets"}" }}
serde_json = "1"

[profile.dev]
debug = false
"""


def test_the_programs_run_as_written(shared, tmp_path):
    (tmp_path / "src/bin").mkdir(parents=True)
    (tmp_path / "Cargo.toml").write_text(MANIFEST)
    shutil.copyfile(ROOT / "Cargo.lock", tmp_path / "Cargo.lock")
    target = os.environ.get("CARGO_TARGET_DIR", ROOT / "target")

    def run(name, source):
        (tmp_path / f"src/bin/{name}.rs").write_text(source)
        command = ["cargo", "run", "-q", "--target-dir", target, "--bin", name, shared / "models/SampleHouse4.ifc"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    for name in ["declaring", "context"]:
        done = run(name, (shared / f"programs/{name}.rs").read_text())
        assert (done.stdout, done.stderr) == (f"{name}: all held\n", "")

    mistake = "model.elements::<IfcWall>().next().unwrap().attribute(IfcDoor::OVERALL_WIDTH)?;"
    done = run("mistaken", (shared / "programs/context.rs").read_text().replace("// mistake", mistake))
    assert "error[E0277]" in done.stderr
    assert "IfcWall" in done.stderr
