//! The laws of checks, repairs and comparisons, on models that mix types, overrides, places and units.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets::check::Check;
use psets::compare::Comparison;
use psets::entity::{IfcBuilding, IfcMaterial, IfcWall, IfcWallType};
use psets::ids::Checker;
use psets::ifc::ModelBuilder;
use psets::measure::{DataType, Length};
use psets::query::Field;
use psets::{Data, Diagnostics, Editor, Model, Release, Scalar, Value};

use super::{checker, entity, facet, of_walls, property, specification};

const SETS: [&str; 2] = ["Acme", "ACME"];
const NAMES: [&str; 2] = ["Fire", "fire"];
const RATINGS: [&str; 3] = ["EI 30", "ei 30", "EI 90"];

/// A set's spelling, a property's, and a rating.
type Rating = Option<(usize, usize, usize)>;

#[derive(Clone, Debug)]
struct Wall {
    rating: Rating,
    millimetres: u16,
    /// Positions among the types, the storeys, the materials and the codes.
    ties: [usize; 4],
}

#[derive(Clone, Debug)]
struct House {
    types: [Rating; 2],
    walls: Vec<Wall>,
    /// The building of each storey. The storeys have one name.
    buildings: [usize; 2],
}

fn house() -> impl Strategy<Value = House> {
    let rating = || prop::option::weighted(0.7, (0..2_usize, 0..2_usize, 0..3_usize));
    let wall = (rating(), prop::sample::select(&[115, 200, 240][..]), prop::array::uniform4(0..2_usize));
    let walls =
        prop::collection::vec(wall.prop_map(|(rating, millimetres, ties)| Wall { rating, millimetres, ties }), 3);
    (prop::array::uniform2(rating()), walls, prop::array::uniform2(0..2_usize))
        .prop_map(|(types, walls, buildings)| House { types, walls, buildings })
}

impl House {
    fn text(&self, in_millimetres: bool) -> String {
        let mut model = ModelBuilder::new(Release::Ifc4);
        if in_millimetres {
            model = model.in_millimetres();
        }
        let single = |data_type, data| Value::Single(Scalar::new(data_type, data));
        let label = |rating: usize| single(DataType::Label, Data::Text(RATINGS[rating].into()));
        let buildings = ["East", "West"].map(|name| model.add::<IfcBuilding>(name));
        let storeys = [0, 1].map(|_| model.storey("Ground", Length::from_millimetres(0.0)));
        let types = ["A", "B"].map(|name| model.add::<IfcWallType>(name));
        let materials = ["Brick", "Wood"].map(|name| model.add::<IfcMaterial>(name));
        let walls: Vec<_> = self.walls.iter().map(|_| model.add::<IfcWall>("Wall")).collect();
        for at in 0..2 {
            model.aggregate(buildings[self.buildings[at]], storeys[at]);
            if let Some((set, name, rating)) = self.types[at] {
                model.set_untyped(types[at], SETS[set], NAMES[name], label(rating));
            }
        }
        for (wall, Wall { rating, millimetres, ties: [of_type, storey, material, code] }) in
            walls.into_iter().zip(&self.walls)
        {
            model
                .assign_type(wall, types[*of_type])
                .place(wall, storeys[*storey])
                .assign_material(wall, materials[*material]);
            model.classify(wall, "Costs", ["331", "332"][*code]);
            model.set_untyped(
                wall,
                "Size",
                "Width",
                single(DataType::Length, Data::Real(f64::from(*millimetres) / 1e3)),
            );
            if let Some((set, name, rating)) = *rating {
                model.set_untyped(wall, SETS[set], NAMES[name], label(rating));
            }
        }
        String::from_utf8(model.to_bytes().unwrap()).unwrap()
    }

    fn model(&self) -> Model {
        Model::from_bytes(self.text(true)).unwrap()
    }
}

/// The same records in the opposite order, under falling numbers.
fn renumbered(text: &str) -> Model {
    let renumber = |line: &str| {
        let mut parts = line.split('#');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |line, part| {
            let (digits, rest) = part.split_at(part.find(|letter: char| !letter.is_ascii_digit()).unwrap());
            format!("{line}#{}{rest}", 90_000_000 - digits.parse::<u64>().unwrap())
        })
    };
    let mut lines: Vec<_> = text.lines().map(renumber).collect();
    let is_record = |line: &String| line.starts_with('#');
    let (first, last) = (lines.iter().position(is_record).unwrap(), lines.iter().rposition(is_record).unwrap());
    lines[first..=last].reverse();
    Model::from_bytes(lines.join("\n")).unwrap()
}

/// With `times` above a few, the specifications that choose by a value go by an index.
fn demands(times: usize) -> Checker {
    let rated = |rating| property("dataType='IFCLABEL'", "Acme", "Fire", rating);
    let wide = property("dataType='IFCLENGTHMEASURE'", "Size", "Width", "minInclusive=0.2");
    let all = [
        of_walls(&rated("EI 30")),
        specification(&(entity("IFCWALL") + &rated("EI 90")), &wide),
        specification(&wide, &facet("material", &[("value", "Brick")])),
        of_walls(&property("cardinality='prohibited'", "pattern=A.*", "fire", "")),
    ];
    checker(&all.iter().cycle().take(times * all.len()).cloned().collect::<Vec<_>>())
}

/// For each specification, how many elements it applies to, and the GlobalId and the message of each failure.
fn verdicts(checker: &Checker, model: &Model) -> Vec<(usize, Vec<String>)> {
    let report = checker.check(model, &mut Diagnostics::new());
    let of_verdict = |verdict: &psets::ids::Verdict| {
        let mut failures: Vec<_> =
            verdict.failures().map(|it| format!("{:?} {:?} {:?}", it.guid(), it.cause(), it.found())).collect();
        failures.sort();
        (verdict.applicable(), failures)
    };
    report.verdicts().iter().map(of_verdict).collect()
}

fn changed(older: &Model, newer: &Model) -> Vec<String> {
    let revision = Comparison::new().elements(older, newer, &mut Diagnostics::new()).unwrap();
    revision.changes().iter().map(|change| change.element().guid().into_owned()).collect()
}

fn fixed(checker: &Checker, model: &Model) -> Vec<u8> {
    let mut editor = Editor::new(model);
    checker.fix(&mut editor, None, &mut Diagnostics::new()).unwrap();
    editor.to_bytes().unwrap()
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Config::default() })]

    #[test]
    fn neither_the_records_numbers_nor_the_units_change_a_result(house in house()) {
        let (model, checker) = (house.model(), demands(1));
        for same in [renumbered(&house.text(true)), Model::from_bytes(house.text(false)).unwrap()] {
            prop_assert_eq!(verdicts(&checker, &same), verdicts(&checker, &model));
            prop_assert_eq!(Check::new().run(&same).unwrap().to_string(), Check::new().run(&model).unwrap().to_string());
            prop_assert_eq!(changed(&model, &same), [""; 0]);
        }
    }

    #[test]
    fn an_index_chooses_what_a_scan_does(house in house()) {
        prop_assert_eq!(&verdicts(&demands(8), &house.model())[..4], verdicts(&demands(1), &house.model()));
    }

    #[test]
    fn an_element_is_listed_whenever_a_field_of_it_differs(before in house(), other in house(), part in 0..4_usize) {
        let mut after = before.clone();
        match part {
            0 => after.types = other.types,
            1 => after.buildings = other.buildings,
            2 => after.walls[0].rating = other.walls[0].rating,
            _ => after.walls[1] = other.walls[1].clone(),
        }
        let (older, newer) = (before.model(), after.model());
        let listed = changed(&older, &newer);
        let fields = [".Type", ".Storey.GlobalId", ".Building", ".Material", ".Classification[Costs]", "Size.Width"];
        for (old, new) in older.elements::<IfcWall>().zip(newer.elements::<IfcWall>()).map(|(a, b)| (a.into_any(), b.into_any())) {
            let read = |wall: psets::Element<'_>| {
                let fields = fields.map(|field| field.parse::<Field>().unwrap().reader(wall.model()).read(wall).unwrap().to_string());
                let mut all: Vec<_> = wall.properties().map(|it| format!("{}.{} {}", it.set(), it.name(), it.value().unwrap())).collect();
                all.sort();
                (fields, all)
            };
            prop_assert_eq!(listed.contains(&new.guid().into_owned()), read(old) != read(new));
        }
    }

    #[test]
    fn nothing_passes_that_was_not_read(house in house(), which in any::<prop::sample::Index>()) {
        let text = house.text(true);
        let kinds = ["=IFCPROPERTYSET(", "=IFCRELDEFINES", "=IFCRELASSOCIATES", "=IFCRELCONTAINED", "=IFCWALL"];
        let lines: Vec<_> = text.lines().filter(|line| kinds.iter().any(|it| line.contains(it))).collect();
        let line = which.get(&lines);
        let damaged = Model::from_bytes(text.replace(line, &line.replacen(',', " ", 1))).unwrap();
        let bans = [
            property("cardinality='prohibited'", "Costs", "Price", ""),
            facet("classification cardinality='prohibited'", &[("system", "Other")]),
            facet("material cardinality='prohibited'", &[("value", "Asbestos")]),
        ];
        let lenient = checker(&[of_walls(&bans.concat())]);
        prop_assert!(lenient.check(&house.model(), &mut Diagnostics::new()).passed());
        prop_assert!(!lenient.check(&damaged, &mut Diagnostics::new()).passed(), "{}", line);
        prop_assert!(!Check::new().run(&damaged).unwrap().passed(), "{}", line);
    }

    #[test]
    fn a_repair_loses_and_uncovers_no_value_and_is_done_after_one_time(house in house()) {
        let (model, checker) = (house.model(), demands(1));
        let once = fixed(&checker, &model);
        let mended = Model::from_bytes(once.clone()).unwrap();
        let values = |model: &Model| -> Vec<_> {
            let of_element = |element: psets::Element<'_>| {
                let mut all: Vec<_> = element.properties().map(|it| it.value().unwrap().to_string().to_lowercase()).collect();
                all.sort();
                all
            };
            model.all_elements().map(of_element).collect()
        };
        prop_assert_eq!(values(&mended), values(&model));
        prop_assert!(fixed(&checker, &mended) == once);
    }
}
