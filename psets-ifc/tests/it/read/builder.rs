//! Models that the builder makes.

use psets_core::Release;
use psets_core::entity::{
    IfcAirTerminal, IfcDoor, IfcDoorStyle, IfcElement, IfcMaterial, IfcSlab, IfcSlabType, IfcSpace, IfcWall,
    IfcWallType,
};
use psets_core::measure::{Label, Length};
use psets_ifc::ModelBuilder;

#[test]
fn what_is_built_reads_back_in_every_release() {
    for &release in Release::ALL {
        let mut builder = ModelBuilder::new(release).in_millimetres();
        let (storey, room) = (builder.storey("First", Length::from_si(3.0)), builder.add::<IfcSpace>("Bob's room"));
        let (wall, kind) = (builder.add::<IfcWall>("Wall"), builder.add::<IfcWallType>("Type"));
        let [brick, wool] = ["Brick", "Wool"].map(|name| builder.add::<IfcMaterial>(name));
        builder.place(room, storey).place(wall, room).assign_type(wall, kind).classify(wall, "Uniclass", "EF_25");
        builder.assign_layers(kind, &[(brick, Length::from_si(0.3)), (wool, Length::from_si(0.1))]);
        builder.set_value(kind, "Acme", "Gap", Length::from_si(0.02)).set_attribute(wall, "Tag", Label::from("W1"));

        let bytes = builder.to_bytes().unwrap();
        assert_eq!(bytes, builder.to_bytes().unwrap());
        assert!(String::from_utf8(bytes).unwrap().contains("IFCLENGTHMEASURE(20.)"));
        let model = builder.build().unwrap();
        assert_eq!((model.release(), model.warnings().len(), model.relation_warnings().len()), (release, 0, 0));
        let wall = wall.of(&model);
        assert_eq!(wall.get_named::<Length>("Acme", "Gap").unwrap().unwrap().si(), 0.02);
        assert_eq!(wall.space().unwrap().name().unwrap(), "Bob's room");
        assert_eq!(wall.storey().unwrap().elevation().unwrap().unwrap().si(), 3.0);
        assert_eq!(
            [wall.site().unwrap().name(), wall.facility().unwrap().name()],
            [Some("Site".into()), Some("Building".into())]
        );
        assert_eq!(wall.layers().unwrap()[1].thickness().si(), 0.1);
        assert_eq!(wall.classifications().next().unwrap().code().unwrap(), "EF_25");
        assert_eq!(wall.attribute_named("Tag").unwrap().unwrap().as_str(), Some("W1"));
    }
}

#[test]
fn an_entity_that_the_release_lacks_is_refused() {
    let mut builder = ModelBuilder::new(Release::Ifc2x3);
    builder.add::<IfcAirTerminal>("Grille");
    assert_eq!(builder.build().unwrap_err().to_string(), "IFC2X3 has no IfcAirTerminal");
}

#[test]
fn types_and_predefined_types_are_typed() {
    let mut builder = ModelBuilder::new(Release::Ifc2x3);
    let (door, style) = (builder.add::<IfcDoor>("Door"), builder.add::<IfcDoorStyle>("Style"));
    let (slab, kind, wall) =
        (builder.add::<IfcSlab>("Slab"), builder.add::<IfcSlabType>("Type"), builder.add::<IfcWall>("Wall"));
    builder.assign_type(door, style).assign_type(slab, kind).assign_type(wall, kind);
    let model = builder.set_attribute(kind, "PredefinedType", Label::from("ROOF")).build().unwrap();
    assert_eq!(door.of(&model).typed_by().unwrap(), style.of(&model));
    assert_eq!(door.of(&model).upcast::<IfcElement>().typed_by().unwrap(), style.of(&model));
    assert_eq!((slab.of(&model).typed_by(), wall.of(&model).typed_by()), (Some(kind.of(&model)), None));
    assert!(
        slab.of(&model).is(IfcSlab::ROOF) && kind.of(&model).is(IfcSlab::ROOF) && !slab.of(&model).is(IfcSlab::FLOOR)
    );
    assert!(!wall.of(&model).into_any().is(IfcSlab::ROOF));
}
