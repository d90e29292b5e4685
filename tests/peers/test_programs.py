"""The programs that a user must be able to write, in a crate outside the workspace that depends on `psets`."""

import shutil

from outside import cargo, write_crate

# What stands in place of `// mistake`, and what the compiler must then say.
MISTAKES = [
    ("context", "model.elements::<IfcWall>().next().unwrap().attribute(IfcDoor::OVERALL_WIDTH)?;", "IfcWall"),
    ("queries", "house.query::<IfcAirTerminal>().filter(WallCommon::IS_EXTERNAL.eq(true));", "IfcAirTerminal"),
    ("queries", "house.query::<IfcWall>().group_by(Storey).sum(WallCommon::FIRE_RATING)?;", "Label"),
    ("client", "edit.write(wall, &client::ClientEnergy { grade: client::Grade::Z })?;", "Grade"),
]


def test_the_programs_run_as_written(shared, tmp_path):
    write_crate(tmp_path, "programs", {"src/lib.rs": "", "src/bin/.keep": ""})
    shutil.copyfile(shared / "programs/client.ids", tmp_path / "client.ids")

    def run(name, source, argument=shared):
        (tmp_path / f"src/bin/{name}.rs").write_text(source)
        return cargo(tmp_path, "run", "--bin", name, argument)

    house = shared / "models/SampleHouse4.ifc"
    for name in ["declaring", "context", "queries", "client", "forms"]:
        done = run(
            name, (shared / f"programs/{name}.rs").read_text(), house if name in ("declaring", "context") else shared
        )
        assert (done.stdout, done.stderr) == (f"{name}: all held\n", "")

    for name, mistake, told in MISTAKES:
        done = run("mistaken", (shared / f"programs/{name}.rs").read_text().replace("// mistake", mistake))
        first = done.stderr.partition("error[E0")[2].partition("\n\n")[0]
        assert told in first and mistake[:20] in first, done.stderr
