"""Errors, warnings, threads, processes and notebooks."""

import contextlib
import gc
import inspect
import multiprocessing
import os
import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import polars
import pytest
from conftest import EXAMPLES, SHARED

import psets


def test_an_element_and_a_report_keep_their_model_alive():
    wall, findings = psets.open(EXAMPLES / "plant.ifc").element(87), psets.open(SHARED / "models/duplex.ifc").check()
    gc.collect()
    assert wall.name == "Outer wall" and polars.DataFrame(findings).height == len(findings) > 0


def test_errors_carry_the_place(plant):
    with pytest.raises(FileNotFoundError, match="missing.ifc"):
        psets.open("missing.ifc")
    with pytest.raises(psets.ModelError) as raised:
        psets.open((EXAMPLES / "plant.ifc").read_bytes()[:2000], name="cut.ifc")
    assert raised.value.file == "cut.ifc" and raised.value.line > 1
    with pytest.raises(psets.InputError) as raised:
        plant.edit().apply_sheet(b"Name,Pset_WallCommon.IsExternal\nPartition,perhaps\n", key=".Name")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert "B2" in copy.place and str(copy) == str(raised.value)


def test_a_warning_points_at_the_caller_and_can_be_an_error(plant):
    with pytest.warns(psets.Note, match="0 of 13 elements") as told:
        assert plant.elements(where=".Name = Nothing") == []
    assert told[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(psets.Note):
        warnings.simplefilter("error")
        plant.elements(where=".Name = Nothing")


def test_selections(plant, wall):
    names = [one.name for one in plant.elements(where=psets.AnyOf(".Name = Roof", [".Name ~ wall", "IsExternal"]))]
    assert names == ["Roof", "Outer wall"]
    assert plant.elements(select=wall) == [wall]
    with pytest.raises(psets.QueryError, match="empty"):
        plant.table(select=[], columns=".Name")
    with pytest.raises(psets.QueryError, match="another model"):
        psets.open(EXAMPLES / "plant.ifc").edit().set(wall, ".Name", "x")


def test_a_report_never_replaces_a_model(plant, tmp_path):
    plant.edit().save(tmp_path / "plant.ifc")
    with pytest.raises(psets.FileError, match="is a model"):
        plant.check().write(tmp_path / "plant.ifc", "html")
    assert (tmp_path / "plant.ifc").read_bytes() == (EXAMPLES / "plant.ifc").read_bytes()


def test_a_notebook_shows_text_as_text(plant, wall):
    edit = plant.edit()
    edit.set(wall, ".Name", "<b>&")
    edited = psets.open(edit.to_bytes())
    for shown in (edit, edited.table(columns=".Name"), edited.properties(select="#87"), plant.diff(plant).table()):
        assert "<b>&<" not in shown._repr_html_()
    assert "<td>&lt;b&gt;&amp;</td>" in edited.table("IfcWall", columns=".Name")._repr_html_()
    assert "Doors are rated" in plant.check_ids(EXAMPLES / "handover.ids")._repr_html_()
    assert (
        repr(plant.table(select=wall, columns=[".Name", "Width"]))
        == ".Name       Width [m]\nOuter wall  0.365 m\n1 row"
    )


def test_no_argument_causes_a_panic(plant, wall, tmp_path, monkeypatch):
    """A panic is no `Exception`, and so would end the test."""
    monkeypatch.chdir(tmp_path)
    endless = []
    endless.append(endless)
    odd = [
        None,
        "",
        "\0",
        "\ud800",
        "*",
        ".",
        '"',
        "#" + "9" * 30,
        "é" * 5000,
        -1,
        2**70,
        1e308,
        b"",
        b"PK\xff",
        [],
        endless,
    ]
    odd += [psets.Key("", ""), psets.Table([]), psets.Table([[]]), psets.Table([[1]]), psets.Bounded(2, 1), wall]
    odd += [psets.Reference("", 0), polars.DataFrame(), polars.DataFrame({".GlobalId": [None], "A.B": [{"c": 1}]})]
    usual = {"elements": wall, "field": "A.B", "value": 1, "newer": plant, "path": "out.csv", "format": "csv"}
    usual |= {"ids": EXAMPLES / "handover.ids", "models": plant, "inputs": "Pset_WallCommon", "to": "json"}
    owners = [psets, plant, wall, plant.edit(), plant.check(), plant.table(columns=".Name"), psets.registry()]
    calls = [getattr(owner, name) for owner in owners for name in dir(owner) if not name.startswith("_")]
    returned = 0
    for call in filter(inspect.isroutine, calls):
        parameters = inspect.signature(call).parameters
        needed = {name: usual.get(name, "x") for name, one in parameters.items() if one.default is one.empty}
        for name in parameters:
            for value in odd:
                with contextlib.suppress(psets.Error, TypeError, ValueError, AttributeError, OverflowError):
                    call(**needed | {name: value})
                    returned += 1
    assert returned > 100


def test_a_long_call_releases_the_gil(tmp_path):
    """The model comes through a pipe that only another Python thread fills."""
    os.mkfifo(pipe := tmp_path / "plant.ifc")
    threading.Thread(target=pipe.write_bytes, args=[(EXAMPLES / "plant.ifc").read_bytes()], daemon=True).start()
    assert psets.open(pipe).release == "IFC4"


def test_threads_share_an_edit(plant, wall):
    edit = plant.edit()

    def change(number):
        edit.set(wall, f"Acme.P{number}", number)
        return edit.changes()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(change, range(64)))
    assert len(edit.changes()) == 64


def work(model):
    return len(model.properties()), list(model.check()), [element.psets() for element in model.elements("IfcDoor")]


@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_processes(method):
    model = psets.open(SHARED / "models/duplex.ifc", definitions=EXAMPLES / "office.txt")
    expected = work(model)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(work, [model]).get(timeout=120) == expected
