//! The whole reader: any bytes give an error or a model, and everything in a model can be asked for.
#![no_main]

use std::sync::LazyLock;

use psets_core::entity::IfcWall;
use psets_core::measure::{Label, PositiveLength, Power, Real, TemperatureDifference, ThermodynamicTemperature};
use psets_core::{Bounded, List, Table, Table2, pset};
use psets_ifc::{Element, Model, Property, Relation, Units};

/// Names that the files in the corpus use.
#[pset(name = "Acme_Data", applies_to(IfcWall))]
struct Data {
    length: Option<PositiveLength>,
    at_most: Option<Bounded<PositiveLength>>,
    items: Option<List<Label>>,
    indoor: Option<TemperatureDifference>,
    bare: Option<Table<Real, Real>>,
    #[pset(columns("Capacity", "CondensingTemperature", "EvaporatingTemperature"))]
    capacity_curve: Option<Table2<ThermodynamicTemperature, Power>>,
}

static POOL: LazyLock<()> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    LazyLock::force(&POOL);
    let Ok(model) = Model::from_bytes(bytes) else { return };
    for element in model.all_elements() {
        _ = (element.name(), element.predefined_type(), element.container(), element.storey(), element.is_type());
        assert!(element.guid().is_empty() || model.element(&element.guid()).is_some());
        visit_context(element);
        for property in element.properties_by_name() {
            assert_eq!(element.property(property.set(), property.name()).unwrap().id(), property.id());
            visit(property);
        }
    }
    for wall in model.elements::<IfcWall>() {
        _ = (wall.read::<Data>(), wall.read_partial::<Data>(), wall.get_named::<Real>("*", "*"));
    }
    _ = model.relation_warnings();
});

fn visit_context(element: Element<'_>) {
    _ = (element.host(), element.whole(), element.space(), element.try_classifications());
    assert!(element.classifications().all(|code| code.parents().len() < 64));
    let relations = [Relation::Aggregation, Relation::Containment, Relation::Filling, Relation::Grouping];
    assert!(!element.ancestors(&relations).contains(&element));
    for relation in relations {
        assert!(element.parents(relation).all(|parent| parent.children(relation).any(|child| child == element)));
    }
    let parts = element.material_parts().unwrap_or_default();
    let total = parts.iter().map(|part| part.share()).sum::<Option<f64>>();
    assert!(parts.is_empty() || total.is_none_or(|total| (total - 1.0).abs() < 1e-9));
}

fn visit(property: Property<'_>) {
    _ = (property.line(), property.unit(Units::Si), property.column_units(Units::File), property.value_in(Units::File));
    if let Ok(value) = property.value() {
        assert_eq!(value.kind(), property.kind());
        assert!(value.scalars().filter_map(|scalar| scalar.as_f64()).all(f64::is_finite));
    }
}
