"""Values on their way out of a model and into it."""

import datetime
import decimal

import ifcopenshell
import ifcopenshell.util.element
import numpy
import pandas
import polars
import pytest
from conftest import EXAMPLES, SHARED
from psets.ifc4 import AirTerminalTypeCommon, WallCommon

import psets

WIDTH = "Qto_WallBaseQuantities.Width"


def saved(edit):
    return psets.open(edit.to_bytes())


def changes(edit):
    return [(row["field"], row["after"]) for row in edit.changes()]


@pytest.mark.parametrize("options", [{}, {"psets_only": True}, {"qtos_only": True}, {"should_inherit": False}])
def test_psets_has_the_names_that_ifcopenshell_gives(options):
    path = SHARED / "models" / "AC20-FZK-Haus.ifc"
    peer = ifcopenshell.open(path)
    for element in psets.open(path).elements("IfcProduct"):
        sets = ifcopenshell.util.element.get_psets(peer.by_id(element.id), **options)
        expected = {name: set(values) - {"id"} for name, values in sets.items() if len(values) > 1}
        assert {name: set(values) for name, values in element.psets(**options).items()} == expected


def test_kinds(plant):
    diffuser = plant.element(35)
    assert diffuser.get(AirTerminalTypeCommon.SHAPE) == ["ROUND"]
    assert repr(diffuser.get("AirFlowrateRange")) == "Bounded(lower=0.02, upper=0.08, set_point=None)"
    assert [row[0] for row in diffuser.get("AirFlowrateVersusFlowControlElement").rows] == [0.02, 0.05, 0.08]


@pytest.mark.parametrize(
    "value",
    [
        True,
        7,
        2**62 + 1,
        1.5,
        "it's; (null) ü",
        datetime.date(2024, 3, 31),
        datetime.datetime(2024, 3, 31, 14, 30, 5, 250000, datetime.timezone.utc),
        datetime.time(14, 30),
        ["a;b", "c"],
        [1.0, 2.5],
        [datetime.date(2024, 3, 31)],
        psets.Bounded(1.0, 2.0),
        psets.Table([[63.0, 20.0], [125.0, 31.0]], "LINEAR"),
    ],
    ids=repr,
)
def test_a_new_property_comes_back_as_it_was_given(plant, wall, value):
    edit = plant.edit()
    edit.set(wall, "Acme_New.Value", value)
    found = saved(edit).element(wall.id).get("Acme_New.Value")
    assert found == value and type(found) is type(value)


def test_every_value_can_be_put_back(plant):
    edit = plant.edit()
    for element in plant.elements():
        for set_name, values in element.psets(should_inherit=False).items():
            for name, value in values.items():
                edit.set(element, psets.Key(set_name, name), value)
    assert list(plant.diff(saved(edit))) == []


@pytest.mark.parametrize("value", [0.5, "500 mm", numpy.float32(0.5), decimal.Decimal("0.5")])
def test_numbers_are_in_si_and_text_needs_its_unit(plant, wall, value):
    edit = plant.edit()
    with pytest.raises(psets.InvalidValueError, match="write 500 mm or 500 m"):
        edit.set(wall, WIDTH, "500")
    edit.set(wall, WIDTH, value)
    assert changes(edit) == [(WIDTH, "500 mm")]


def test_attributes_classifications_and_declared_types(plant, wall):
    edit = plant.edit()
    edit.set(wall, ".Tag", "W1")
    edit.set(wall, ".Classification[Uniclass]", ["A;1", "B"])
    edit.set(wall, "Acme_New.Depths", [1, 2], data_type="IfcLengthMeasure")
    edit.set(wall, WallCommon.IS_EXTERNAL, None)
    after = saved(edit)
    assert after.element(87).get(".Tag") == "W1"
    assert after.element(87).get(".Classification") == ["A;1", "B"]
    assert after.element(87).get("Depths") == [1.0, 2.0] and b"IFCLENGTHMEASURE(2000.)" in edit.to_bytes()
    assert after.element(87).psets()["Pset_WallCommon"]["IsExternal"] is None


@pytest.mark.parametrize(
    ("field", "value"),
    [
        (WIDTH, float("nan")),
        (WIDTH, True),
        (WIDTH, [1, 2]),
        (WIDTH, 10**30),
        (WIDTH, object()),
        (WallCommon.FIRE_RATING, 90),
        (WallCommon.IS_EXTERNAL, 1),
        (WallCommon.STATUS, ["SOON"]),
        (".Name", 3),
        ("Acme.Mixed", [1, True]),
        ("Acme.Ragged", psets.Table([[1, 2], [3]])),
    ],
)
def test_a_value_that_does_not_fit_is_refused(plant, wall, field, value):
    edit = plant.edit()
    with pytest.raises(psets.Error):
        edit.set(wall, field, value)
    assert changes(edit) == []


def test_a_date_in_ifc2x3_is_read_by_a_key():
    model, day = psets.open(SHARED / "models" / "duplex.ifc"), datetime.date(2024, 3, 31)
    wall, edit = model.elements("IfcWall")[0], model.edit()
    edit.set(wall, "Acme_New.Seen", day)
    after = psets.open(edit.to_bytes(), definitions=b"Set,Property,Type,Entities\nAcme_New,Seen,Date,IfcWall\n")
    assert isinstance(after.element(wall.id).get("Seen"), datetime.date)
    assert after.element(wall.id).get(psets.Key("Acme_New", "Seen")) == day


def test_a_typed_key_never_gives_another_type():
    text = (EXAMPLES / "plant.ifc").read_bytes().replace(b"IFCTHERMALTRANSMITTANCEMEASURE(0.24)", b"IFCLABEL('low')")
    wall = psets.open(text).element(87)
    assert wall.get("ThermalTransmittance") == "low"
    with pytest.raises(psets.Error, match="ThermalTransmittance") as raised:
        wall.get(WallCommon.THERMAL_TRANSMITTANCE)
    assert raised.value.line == 97


def test_a_frame_of_fields(plant):
    columns = [".GlobalId", ".Entity", ".Storey", ".Name", WIDTH, "Pset_WallCommon.IsExternal", "Acme_Acoustics.Finish"]
    frame = pandas.DataFrame.from_arrow(plant.table("IfcWall", columns=columns)).iloc[[1, 0]]
    edit = plant.edit()
    edit.apply_frame(frame)
    assert changes(edit) == []
    frame.loc[0, [".Name", WIDTH]] = ["'(null)", 0.5]
    frame["Pset_Condition.AssessmentDate"] = [None, datetime.date(2024, 3, 31)]
    frame["Acme_New.Factor"], frame["Acme_New.Seen"] = 1.5, True
    edit.apply_frame(frame)
    wall = saved(edit).element(87)
    assert wall.psets()["Acme_New"] == {"Factor": 1.5, "Seen": True}
    assert (wall.name, wall.get(WIDTH), wall.get("AssessmentDate")) == ("'(null)", 0.5, datetime.date(2024, 3, 31))


@pytest.mark.parametrize("units", ["si", "file"])
def test_a_frame_with_compound_values(plant, units):
    columns = [".GlobalId", "AirFlowrateRange", "AirFlowrateVersusFlowControlElement", "CapacityCurve", WIDTH]
    frame, edit = polars.DataFrame(plant.table(columns=columns, units=units)), plant.edit()
    edit.apply_frame(frame, units=units)
    assert changes(edit) == []
    edit.apply_frame(frame.drop_nulls("AirFlowrateRange").with_columns(AirFlowrateRange=polars.lit("10 .. 90 l/s")))
    assert saved(edit).element(35).get("AirFlowrateRange") == psets.Bounded(0.01, 0.09)


@pytest.mark.parametrize("units", ["si", "file"])
def test_a_frame_of_properties(plant, units):
    is_width, number = polars.col("property") == "Width", polars.col("number")
    frame = polars.DataFrame(plant.properties(units=units)).reverse()
    edit = plant.edit()
    edit.apply_frame(frame.with_columns(number=polars.when(is_width).then(number * 2).otherwise(number)), units=units)
    assert changes(edit) == [(WIDTH, "730 mm")]


def test_sheets_and_maps(plant, tmp_path):
    plant.write_sheet(tmp_path / "walls.csv", "IfcWall")
    edit = plant.edit()
    edit.apply_sheet((tmp_path / "walls.csv").read_bytes().replace(b",365", b",400"))
    edit.apply_sheet(b"Name,Pset_WallCommon.FireRating\nPartition,EI 30\n", key=".Name")
    edit.apply_map(b"From set,From property,To set,To property\nAcme_Acoustics,Report,Acme_Tests,Number\n")
    after = saved(edit)
    assert after.element(87).get(WIDTH) == 0.4
    assert [after.element(88).get(field) for field in ("FireRating", "Acme_Tests.Number")] == ["EI 30", "R-2041"]
