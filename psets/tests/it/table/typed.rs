//! Queries by keys, and rows.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use psets::catalog::ifc4::{DoorCommon, WallBaseQuantities, WallCommon};
use psets::entity::{IfcDoor, IfcElement, IfcRoot, IfcWall};
use psets::filter::Filter;
use psets::measure::{Area, Identifier, Label, Length, Monetary, Volume};
use psets::query::{Material, Materials, Selection, Storey, TypedRow, code};
use psets::{Diagnostics, List, Model, ModelBuilder, Release, Row, pset};

use super::laws::{build, walls};
use super::{layout, lines};
use crate::query::cottage;

#[pset(name = "Rows_Dimensions", applies_to(IfcWall), partial, view)]
struct Dimensions {
    area: Option<Area>,
    price: Option<Monetary>,
}

#[derive(Row, Debug)]
#[row(IfcWall)]
struct Wall {
    #[row(IfcRoot::NAME)]
    name: Label,
    #[row(Storey)]
    storey: Option<Label>,
    #[row(WallCommon::IS_EXTERNAL)]
    is_external: Option<bool>,
    #[row(Dimensions::AREA, or = WallBaseQuantities::NET_SIDE_AREA)]
    area: Area,
}

#[derive(Row)]
#[row(IfcElement)]
struct Made {
    #[row(IfcElement::TAG)]
    tag: Identifier,
    #[row(Materials)]
    materials: Option<List<Label>>,
    #[row(code("Uniclass"))]
    code: Option<Label>,
}

#[test]
fn rows_are_read_in_the_query_s_order() {
    let cottage = cottage();
    let query = cottage.query::<IfcWall>().order_by_descending(Storey).order_by(WallBaseQuantities::NET_VOLUME);
    let rows: Vec<Wall> = query.rows().unwrap();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|it| it.name.as_str())),
        ["Gable", "Kitchen wall", "South wall", "North wall"]
    );
    assert_eq!(
        (rows[0].storey.clone(), rows[0].is_external, rows[0].area.si()),
        (Some("Attic".into()), Some(true), 10.0)
    );
    let made: Vec<Made> = query.filter(Material.eq("timber")).rows().unwrap();
    assert_eq!((made[0].tag.as_str(), made[0].code.clone()), ("W4", Some("EF_25_10".into())));
    assert_eq!(made[0].materials.as_ref().unwrap().len(), 2);
}

#[test]
fn a_row_s_error_names_the_element_and_the_field() {
    let mut builder = ModelBuilder::new(Release::Ifc4);
    builder.add::<IfcWall>("Bare");
    let error = builder.build().unwrap().query::<IfcWall>().rows::<Wall>().unwrap_err().to_string();
    assert!(
        error.contains("IfcWall  Bare") && error.contains("the field `area`: it has no Rows_Dimensions.Area or Qto_"),
        "{error}"
    );
}

#[test]
fn only_changed_fields_are_written_back_and_all_or_none() {
    let cottage = cottage();
    let (mut edit, walls) = (cottage.edit(), cottage.query::<IfcWall>());
    assert_eq!(walls.update(&mut edit, |_: &mut Wall| {}).unwrap(), 0);
    let moved = walls.update(&mut edit, |wall: &mut Wall| {
        wall.area += wall.area;
        wall.storey = Some("Ground floor".into());
    });
    assert!(moved.unwrap_err().to_string().contains("the field `storey`: .Storey cannot be written back"));
    assert_eq!(edit.changes().len(), 0);

    let change = |wall: &mut Wall| (wall.name, wall.is_external, wall.area) = ("Top".into(), None, Area::from_si(11.0));
    assert_eq!(walls.filter(Storey.eq("Attic")).update(&mut edit, change).unwrap(), 1);
    assert_eq!(
        cottage
            .query::<IfcDoor>()
            .filter(DoorCommon::FIRE_RATING.is_missing())
            .set(&mut edit, DoorCommon::FIRE_RATING, "EI 60")
            .unwrap(),
        1
    );
    let after = Model::from_bytes(edit.to_bytes().unwrap()).unwrap();
    let top = after.query::<IfcWall>().filter(IfcRoot::NAME.eq("Top")).elements().unwrap()[0];
    assert_eq!((Wall::read(top).unwrap().is_external, top.get(Dimensions::AREA).unwrap()), (None, None));
    assert_eq!(top.get(WallBaseQuantities::NET_SIDE_AREA).unwrap(), Some(Area::from_si(11.0)));
}

#[test]
fn totals_have_the_types_of_their_keys() {
    let cottage = cottage();
    let grouped =
        cottage.query::<IfcWall>().filter(Material.eq("Concrete")).group_by(WallCommon::IS_EXTERNAL).group_by(Material);
    let volumes = grouped.sum(WallBaseQuantities::NET_VOLUME).unwrap();
    assert_eq!((volumes.len(), volumes[0].key(), volumes[0].count()), (1, &(Some(true), Some("Concrete".into())), 3));
    assert!((volumes[0].total() - Volume::from_si(11.7)).abs().si() < 1e-9);
    let counts = cottage.query::<IfcWall>().group_by(Storey).count().unwrap();
    assert_eq!(counts, [(Some("Ground floor".into()), 3), (Some("Attic".into()), 1)]);

    let mut builder = ModelBuilder::new(Release::Ifc4);
    let (priced, _) = (builder.add::<IfcWall>("A"), builder.add::<IfcWall>("B"));
    let model = builder.set(priced, Dimensions::PRICE, "12 EUR".parse::<Monetary>().unwrap()).build().unwrap();
    let price = model.query::<IfcWall>().sum(Dimensions::PRICE).unwrap();
    assert_eq!((price.total().to_string(), price.count(), price.missing()), ("12 EUR".to_owned(), 2, 1));
}

#[test]
fn a_query_sees_what_its_edit_holds() {
    let cottage = cottage();
    let (mut edit, attic) = (cottage.edit(), cottage.query::<IfcWall>().filter(Storey.eq("Attic")));
    for _ in 0..2 {
        attic.update(&mut edit, |wall: &mut Wall| wall.area += Area::from_si(1.0)).unwrap();
    }
    assert_eq!(attic.assign(&mut edit, WallCommon::ACOUSTIC_RATING, "A").unwrap(), 1);
    let unrated = cottage.query::<IfcWall>().filter(WallCommon::ACOUSTIC_RATING.is_missing());
    assert_eq!(unrated.set(&mut edit, WallCommon::ACOUSTIC_RATING, "none").unwrap(), 3);
    let gable = attic.elements().unwrap()[0];
    assert_eq!(edit.get(gable, WallBaseQuantities::NET_SIDE_AREA).unwrap(), Some(Area::from_si(12.0)));
    assert_eq!(edit.get(gable, WallCommon::ACOUSTIC_RATING).unwrap(), Some("A".into()));
}

#[pset(name = "Pset_WallCommon", applies_to(IfcWall), view)]
struct Mistaken {
    thermal_transmittance: Option<Label>,
    fire_ratng: Option<Label>,
    fire_rating: Option<Label>,
}

#[pset(name = "Rows_Budget", applies_to(IfcWall), view)]
struct Budget {
    #[pset(unit = "EUR", range(max = 100))]
    price: Option<Monetary>,
}

#[test]
fn a_view_keeps_to_its_set_and_a_limit_to_its_currency() {
    let cottage = cottage();
    let (mut edit, walls) = (cottage.edit(), cottage.query::<IfcWall>());
    let refusal = |result: Result<usize, psets::Error>| result.unwrap_err().to_string();
    assert!(refusal(walls.set(&mut edit, Mistaken::FIRE_RATNG, "a")).contains("did you mean FireRating?"));
    assert!(refusal(walls.set(&mut edit, Mistaken::THERMAL_TRANSMITTANCE, "a")).contains("IfcThermalTransmittance"));
    assert!(refusal(walls.set(&mut edit, Budget::PRICE, "99 KWD".parse::<Monetary>().unwrap())).contains("in EUR"));
    assert_eq!(walls.set(&mut edit, Mistaken::FIRE_RATING, "a").unwrap(), 4);
}

/// A filter, and the same test as text.
fn test() -> impl Strategy<Value = (Filter<IfcWall>, String)> {
    (0..8, 1..5_u8).prop_map(|(sort, count)| {
        let (width, name) = (Length::from_si(f64::from(count) / 100.0), ["Brick", "Wool"][usize::from(count % 2)]);
        match sort {
            0 => (WallBaseQuantities::WIDTH.lt(width), format!("Width < {count} cm")),
            1 => (WallBaseQuantities::WIDTH.ge(width), format!("Width >= {count}0 mm")),
            2 => (WallBaseQuantities::WIDTH.ne(width), format!("Width != {count} cm")),
            3 => (WallBaseQuantities::NET_VOLUME.is_missing(), "NetVolume is missing".to_owned()),
            4 => (WallCommon::IS_EXTERNAL.eq(count > 2), format!("IsExternal = {}", count > 2)),
            5 => (Storey.one_of(["L1", "L10"]), ".Storey in L1; L10".to_owned()),
            6 => (Material.eq(name), format!(".Material = {name}")),
            _ => (IfcElement::TAG.ne("T1"), ".Tag != T1".to_owned()),
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_typed_query_equals_the_same_query_as_text(walls in walls(), in_millimetres: bool, a in test(), b in test(), c in test()) {
        let model = build(&walls, &Vec::from_iter(0..walls.len()), in_millimetres);
        let query = model.query::<IfcWall>().filter(a.0.and(b.0.or(c.0)));
        let [a, b, c] = [a.1, b.1, c.1].map(|text| text.parse::<psets::query::Test>().unwrap());
        let selection = Selection::new().entity("IfcWall").and(a.clone()).and(b).or(a).and(c);
        let elements = Vec::from_iter(query.elements().unwrap().into_iter().map(|it| it.into_any()));
        prop_assert_eq!(elements, selection.elements(&model, &mut Diagnostics::new()).unwrap());

        let table = layout(&[], &[".Material"], &["NetVolume"]).table(&model, &selection, &mut Diagnostics::new()).unwrap();
        let groups = query.group_by(Material).sum(WallBaseQuantities::NET_VOLUME).unwrap();
        prop_assert_eq!(groups.len(), table.rows().len(), "{:?}", lines(&table));
        for (group, row) in groups.iter().zip(table.rows()) {
            let number = |at: usize| row.get(at).and_then(|cell| cell.as_f64()).unwrap_or(0.0);
            prop_assert_eq!(group.key().as_ref().map(Label::as_str), row[0].as_str());
            prop_assert_eq!([group.count() as f64, group.total().si(), group.missing() as f64], [1, 2, 3].map(number));
        }
    }
}
