//! Neither the order of a file's records nor its units change a table or a selection.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use psets::catalog::ifc4::{WallBaseQuantities, WallCommon};
use psets::entity::{IfcMaterial, IfcWall, IfcWallType};
use psets::measure::{Label, Length, Volume};
use psets::query::Selection;
use psets::{Diagnostics, Model, ModelBuilder, Release};

use super::{layout, lines};

#[derive(Clone, Debug)]
pub(super) struct Wall {
    /// In centimetres.
    width: Option<u8>,
    volume: Option<u8>,
    /// It overrides the type's, which is true.
    is_external: Option<bool>,
    is_typed: bool,
    storeys: Vec<usize>,
    layers: Vec<(usize, u8)>,
    /// The wall that it is a part of, if that is an earlier one.
    whole: usize,
}

pub(super) fn walls() -> impl Strategy<Value = Vec<Wall>> {
    use prop::collection::vec;
    use prop::option::of;
    let parts = (of(1..5_u8), of(0..9_u8), of(any::<bool>()), any::<bool>(), vec(0..3_usize, 0..3));
    let wall = (parts, vec((0..3_usize, 1..9_u8), 0..4), 0..12_usize);
    let wall = wall.prop_map(|((width, volume, is_external, is_typed, storeys), layers, whole)| Wall {
        width,
        volume,
        is_external,
        is_typed,
        storeys,
        layers,
        whole,
    });
    vec(wall, 1..7)
}

/// `order` is that of the walls' records, and of the relationships that name them.
pub(super) fn build(walls: &[Wall], order: &[usize], in_millimetres: bool) -> Model {
    let mut builder = ModelBuilder::new(Release::Ifc4);
    builder = if in_millimetres { builder.in_millimetres() } else { builder };
    let storeys = [("L2", 0.0), ("L10", -3.0), ("L1", 3.0)].map(|(name, at)| builder.storey(name, Length::from_si(at)));
    let materials = ["Brick", "Wool", "Oak"].map(|name| builder.add::<IfcMaterial>(name));
    let kind = builder.add::<IfcWallType>("Type");
    builder.set(kind, WallCommon::IS_EXTERNAL, true);
    let mut added: Vec<_> = order.iter().map(|at| (*at, builder.add::<IfcWall>(&format!("W{at}")))).collect();
    added.sort_by_key(|(at, _)| *at);
    for &at in order {
        let (wall, element, centimetres) =
            (&walls[at], added[at].1, |count: u8| Length::from_si(f64::from(count) / 100.0));
        builder.set_attribute(element, "Tag", Label::from(format!("T{}", at % 3)));
        wall.width.into_iter().for_each(|it| _ = builder.set(element, WallBaseQuantities::WIDTH, centimetres(it)));
        let volume = wall.volume.map(|it| Volume::from_si(f64::from(it) / 10.0));
        volume.into_iter().for_each(|it| _ = builder.set(element, WallBaseQuantities::NET_VOLUME, it));
        wall.is_external.into_iter().for_each(|it| _ = builder.set(element, WallCommon::IS_EXTERNAL, it));
        wall.is_typed.then(|| builder.assign_type(element, kind));
        (0..3).filter(|at| wall.storeys.contains(at)).for_each(|at| _ = builder.place(element, storeys[at]));
        let layers: Vec<_> =
            wall.layers.iter().map(|(at, thickness)| (materials[*at], centimetres(*thickness))).collect();
        (!layers.is_empty()).then(|| builder.assign_layers(element, &layers));
        (wall.whole < at).then(|| builder.aggregate(added[wall.whole].1, element));
    }
    builder.build().unwrap()
}

/// Every table of every selection; `None` where it is refused.
fn results(model: &Model) -> Vec<Option<Vec<String>>> {
    let carbon = "C [kg] = {NetVolume} * {.List.Factor}";
    let layouts = [
        layout(&[".Name", ".Storey", "W [cm] = {Width}", "NetVolume", carbon], &[], &[]).sort(".Name".parse().unwrap()),
        layout(&[], &[".Storey", ".Material"], &["NetVolume", carbon]).sort(".Storey".parse().unwrap()),
        layout(&[], &[".Material"], &["Width"]),
        layout(&[], &["Width", "IsExternal"], &["A = {NetVolume} / {Width}"]),
    ];
    let list = &b"Material,Factor [kg/m3]\nBrick,400\nWool,50\n"[..];
    let tests =
        [".Name", "IsExternal", "Width > 2 cm", "Width = 0.03 m", "Width < 3", ".Material != Wool", ".Storey = L1"];
    let table = |(layout, test): (&psets::table::Layout, &str)| {
        let layout = layout.clone().join("l", list, None, ".Material".parse().unwrap());
        let selection = Selection::new().entity("IfcWall").and(test.parse().unwrap());
        layout.table(model, &selection, &mut Diagnostics::new()).ok().map(|table| lines(&table))
    };
    layouts.iter().flat_map(|layout| tests.map(|test| (layout, test))).map(table).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_order_of_records_changes_no_table(
        (walls, order) in walls().prop_flat_map(|it| (Just(it.clone()), Just(Vec::from_iter(0..it.len())).prop_shuffle())),
    ) {
        let first = results(&build(&walls, &Vec::from_iter(0..walls.len()), false));
        prop_assert!(first.iter().all(Option::is_some));
        prop_assert_eq!(first, results(&build(&walls, &order, false)));
    }

    #[test]
    fn the_file_s_units_change_no_table_or_it_is_refused(walls in walls()) {
        let [metres, millimetres] = [false, true].map(|it| results(&build(&walls, &Vec::from_iter(0..walls.len()), it)));
        // Only the test with a bare number may be refused.
        prop_assert!(millimetres.iter().filter(|it| it.is_none()).count() <= 4);
        for (metres, millimetres) in metres.iter().zip(&millimetres).filter(|(_, it)| it.is_some()) {
            prop_assert_eq!(metres, millimetres);
        }
    }

    #[test]
    fn the_groups_add_up_to_the_total_without_groups(walls in walls()) {
        let model = build(&walls, &Vec::from_iter(0..walls.len()), false);
        let volumes = |groups: &[&str]| {
            let table = super::tabulate(&model, "IfcWall", &layout(&[], groups, &["NetVolume"])).0.unwrap();
            table.rows().iter().filter_map(|row| row[groups.len() + 1].as_f64()).sum::<f64>()
        };
        prop_assert!((volumes(&[]) - volumes(&[".Material", ".Storey"])).abs() < 1e-9);
    }
}
