#!/usr/bin/env python3
"""Measure what psets costs a user: build time, binary size, start-up and lookup.

Every crate is built in a temporary folder outside the workspace, with cargo's default profiles and the versions of
this workspace's lock file. Build times are given in yardsticks: a clean debug build of an empty crate that depends on
serde with `derive`, in the same run. The exit status is 1 if a figure misses its target.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ["ifc2x3", "ifc4", "ifc4x3"]
SERDE = 'serde = { version = "1", features = ["derive"] }'

# Reaches every linked set through the registry, and times lookups by name against a HashMap.
PROGRAM = """
use std::collections::HashMap;
use std::hint::black_box;
use std::time::Instant;

use psets_catalog as _;

fn nanoseconds(names: &[String], found: impl Fn(&str) -> bool) -> f64 {
    let start = Instant::now();
    for _ in 0..100 {
        assert!(names.iter().all(|name| found(black_box(name))));
    }
    start.elapsed().as_secs_f64() * 1e7 / names.len() as f64
}

fn main() {
    let names: Vec<_> = psets_core::registry().iter().map(|set| set.name().to_owned()).collect();
    let map: HashMap<&str, _> = psets_core::registry().iter().map(|set| (set.name(), set)).collect();
    let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
    for _ in 0..50 {
        ours = ours.min(nanoseconds(&names, |name| black_box(psets_core::registry().get(name)).is_some()));
        theirs = theirs.min(nanoseconds(&names, |name| black_box(map.get(name)).is_some()));
    }
    println!("{ours} {theirs}");
}
"""

OWN_IMPORTS = """
use psets_catalog as _;
use psets_core::entity::{IfcSlab, IfcWall};
use psets_core::measure::{Frequency, Identifier, Label, PositiveLength, Real, ThermodynamicTemperature};
use psets_core::{Bounded, List, Table, pset};
"""

OWN_SET = """
/// Sound insulation, as tested.
#[pset(name = "Acme_SetNUMBER", applies_to(IfcWall, IfcSlab), label(en = "Acoustics", de = "Akustik"))]
pub struct SetNUMBER {
    /// Number of the test report.
    #[pset(label(de = "Prüfbericht"))]
    pub report: Identifier,
    pub thickness: Option<PositiveLength>,
    pub service_temperature: Option<Bounded<ThermodynamicTemperature>>,
    pub tested: Option<bool>,
    #[pset(name = "Rw_ByOctave")]
    pub reduction: Option<Table<Frequency, Real>>,
    pub standards: Option<List<Label>>,
}
"""


class Cost(NamedTuple):
    """Seconds on the clock, and seconds of processor time over all cores."""

    wall: float
    cpu: float


def cargo(folder: Path, *arguments: str) -> Cost:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(folder / "target"), "RUSTC_WRAPPER": ""}
    before, start = os.times(), time.perf_counter()
    subprocess.run(["cargo", "--quiet", *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(time.perf_counter() - start, cpu)


class Crate:
    """A binary crate outside the workspace."""

    def __init__(self, folder: Path, dependencies: str, source: str) -> None:
        self.folder = folder
        (folder / "src").mkdir(parents=True)
        shutil.copy(ROOT / "Cargo.lock", folder)
        self.depend_on(dependencies)
        self.write(source)
        self.cargo("fetch")

    def depend_on(self, dependencies: str) -> None:
        package = '[package]\nname = "user"\nedition = "2024"\n[workspace]\n[dependencies]\n'
        (self.folder / "Cargo.toml").write_text(package + dependencies, "utf-8")

    def write(self, source: str) -> None:
        (self.folder / "src/main.rs").write_text(source, "utf-8")

    def cargo(self, *arguments: str) -> Cost:
        return cargo(self.folder, *arguments)

    def clean_build(self, *arguments: str) -> Cost:
        shutil.rmtree(self.folder / "target", ignore_errors=True)
        return self.cargo("build", *arguments)

    @property
    def program(self) -> Path:
        return self.folder / "target/release" / ("user.exe" if os.name == "nt" else "user")


def psets_dependencies(features: list[str], by_path: bool = False) -> str:
    """By git URL, cargo builds the last commit as it would a published crate. By path, it builds incrementally."""
    core, catalog = (
        f"path = {json.dumps(str(ROOT / crate))}" if by_path else f"git = {json.dumps(ROOT.as_uri())}"
        for crate in ("psets-core", "psets-catalog")
    )
    options = f"default-features = false, features = {json.dumps(features)}"
    return f"psets-core = {{ {core} }}\npsets-catalog = {{ {catalog}, {options} }}\n"


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.wall for cost in costs), statistics.median(cost.cpu for cost in costs))


def verdict(what: str, figure: float, unit: str, target: float, detail: str) -> bool:
    met = figure <= target
    print(f"{what:32}{figure:6.2f} {unit:11}at most {target:<5}{'met' if met else 'MISSED':8}{detail}", flush=True)
    return met


def in_yardsticks(what: str, cost: Cost, yardstick: Cost, target: float) -> bool:
    detail = f"{cost.wall:.2f} s; processor {cost.cpu:.2f} s, or {cost.cpu / yardstick.cpu:.2f} times the yardstick's"
    return verdict(what, cost.wall / yardstick.wall, "yardsticks", target, detail)


def own_sets() -> str:
    return OWN_IMPORTS + "".join(OWN_SET.replace("NUMBER", str(number)) for number in range(20)) + "fn main() {}\n"


def check_after_edit(crate: Crate) -> Cost:
    """Each edit changes a label of one of the crate's 20 sets."""
    source = own_sets()
    costs = []
    for edit in range(6):
        crate.write(source.replace("Akustik", f"Akustik {edit}", 1))
        costs.append(crate.cargo("check"))
    return median(costs[1:])


def lookup(crate: Crate) -> bool:
    ours, theirs = map(float, subprocess.run([crate.program], capture_output=True, check=True).stdout.split())
    return verdict("lookup by name", ours / theirs, "HashMaps", 2, f"{ours:.1f} ns against {theirs:.1f} ns")


def start_up(psets: str) -> bool:
    def milliseconds(*arguments: str) -> float:
        start = time.perf_counter()
        subprocess.run([psets, *arguments], stdout=subprocess.DEVNULL, check=True)
        return (time.perf_counter() - start) * 1000

    pairs = [(milliseconds("show", "Pset_WallCommon"), milliseconds("--version")) for _ in range(101)]
    show, version = (statistics.median(column) for column in zip(*pairs, strict=True))
    return verdict("show, beyond --version", show - version, "ms", 5, f"{show:.2f} ms against {version:.2f} ms")


def by_feature(folder: Path, yardstick: Cost) -> None:
    """What each feature adds to a build whose other dependencies are built."""
    crate = Crate(folder, psets_dependencies([]) + "[profile.release]\nstrip = true\n", PROGRAM)
    crate.cargo("build")
    crate.cargo("build", "--release")
    bare = crate.program.stat().st_size
    for features in [*([release] for release in RELEASES), RELEASES]:
        crate.depend_on(psets_dependencies(features) + "[profile.release]\nstrip = true\n")
        debug, release = (cost.wall / yardstick.wall for cost in (crate.cargo("build"), crate.cargo("build", "-r")))
        size = (crate.program.stat().st_size - bare) / 1e6
        print(
            f"{', '.join(features):32}adds {debug:.2f} yardsticks in debug, {release:.2f} in release, {size:.2f} MB",
            flush=True,
        )


def whole_builds(folder: Path, empty: Crate) -> list[bool]:
    """A crate that depends on `psets` by path, and the README's run command in a new clone."""
    user = Crate(folder / "whole", f"psets = {{ path = {json.dumps(str(ROOT / 'psets'))} }}", "fn main() {}\n")
    subprocess.run(["git", "clone", "--quiet", ROOT, folder / "clone"], check=True)

    def readme() -> Cost:
        shutil.rmtree(folder / "clone" / "target", ignore_errors=True)
        return cargo(folder / "clone", "run", "--", "read", "examples/plant.ifc")

    rounds = [[empty.clean_build(), user.clean_build(), readme()] for _ in range(3)]
    yardstick, library, command = (median(list(column)) for column in zip(*rounds, strict=True))
    print(f"yardstick: {yardstick.wall:.2f} s; processor {yardstick.cpu:.2f} s", flush=True)
    return [
        in_yardsticks("clean debug build with psets", library, yardstick, 8),
        in_yardsticks("the README's run command", command, yardstick, 15),
    ]


def build_psets() -> str:
    """A release build of the command line, which links all three releases, in the workspace's own target folder."""
    command = ["cargo", "build", "--release", "--quiet", "--package", "psets-cli", "--message-format", "json"]
    messages = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return str(next(path for message in messages if (path := json.loads(message).get("executable"))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--psets", metavar="PATH", help="a release build of psets; by default one is built")
    parser.add_argument("--only", choices=["targets", "features", "whole"], help="measure only this part")
    args = parser.parse_args()

    met = []
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        empty = Crate(folder / "yardstick", SERDE, "fn main() {}\n")
        if args.only == "whole":
            sys.exit(0 if all(whole_builds(folder, empty)) else 1)
        user = Crate(folder / "user", psets_dependencies(["ifc4x3"]), PROGRAM)
        by_path = Crate(folder / "by-path", psets_dependencies(["ifc4x3"], by_path=True), PROGRAM)
        core = f"psets-core = {{ path = {json.dumps(str(ROOT / 'psets-core'))} }}"
        declaring = Crate(folder / "declaring", core, own_sets().replace("use psets_catalog as _;", ""))
        builds: list[Callable[[], Cost]] = [empty.clean_build]
        if args.only != "features":
            builds += [
                declaring.clean_build,
                by_path.clean_build,
                user.clean_build,
                partial(user.clean_build, "--release"),
            ]
        # In rounds, so that a slow spell of the machine falls on all alike.
        rounds = [[build() for build in builds] for _ in range(3)]
        yardstick, *costs = (median(list(column)) for column in zip(*rounds, strict=True))
        print(f"yardstick: {yardstick.wall:.2f} s; processor {yardstick.cpu:.2f} s; {os.cpu_count()} cores", flush=True)
        if args.only != "features":
            own, incremental, debug, release = costs
            met = [
                in_yardsticks("20 sets, no catalog, by path", own, yardstick, 4),
                in_yardsticks("clean debug build of IFC4X3", debug, yardstick, 4),
                in_yardsticks("the same by path", incremental, yardstick, 4),
                in_yardsticks("clean release build of IFC4X3", release, yardstick, 5),
                lookup(user),
                in_yardsticks("check after an edit, 20 sets", check_after_edit(user), yardstick, 0.15),
                start_up(args.psets or build_psets()),
            ]
        if args.only != "targets":
            by_feature(folder / "features", yardstick)
        if not args.only:
            met += whole_builds(folder, empty)
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
