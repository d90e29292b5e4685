//! Elements, their relatives, and the merging of their sets.

use psets_core::entity::{
    Entity, IfcAirTerminal, IfcBuildingElement, IfcBuiltElement, IfcFlowTerminal, IfcMaterial, IfcSlab, IfcWall,
};
use psets_ifc::{Element, Model, Source};
use serde_json::json;

use crate::common::{model, values, warnings};

fn ids<E: Entity>(model: &Model) -> Vec<u64> {
    model.elements::<E>().map(Element::id).collect()
}

#[test]
fn a_model_is_shared_between_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Model, Element<'_, IfcWall>, psets_ifc::Property<'_>, psets_ifc::Error)>();
    assert_eq!(size_of::<psets_ifc::Error>(), size_of::<usize>());
}

#[test]
fn subtypes_and_renamed_entities_are_found() {
    let model =
        model("IFC4X3_RC1", "#1=IFCWALL('a');#2=IFCBEAMSTANDARDCASE('b');#3=IFCWALLTYPE('c');#4=IFCMATERIAL('Oak');");
    assert_eq!(ids::<IfcBuildingElement>(&model), [1, 2]);
    assert_eq!(ids::<IfcBuiltElement>(&model), [1, 2]);
    let wall = model.element("a").unwrap();
    assert!(wall.cast::<IfcWall>().unwrap() == wall && wall.cast::<IfcSlab>().is_none());
    assert!(model.element("c").unwrap().is_type() && !wall.is_type());
    let oak = model.elements::<IfcMaterial>().next().unwrap();
    assert_eq!((&*oak.guid(), oak.name().as_deref()), ("", Some("Oak")));
    assert!(model.element("").is_none());
}

#[test]
fn an_ifc2x3_terminal_is_what_its_type_says() {
    let model = model(
        "IFC2X3",
        "#1=IFCFLOWTERMINAL('a');#2=IFCFLOWTERMINAL('b');#3=IFCBUILDINGELEMENTPROXY('c');
         #4=IFCAIRTERMINALTYPE('t',$,$,$,$,$,$,$,$,.DIFFUSER.);#5=IFCRELDEFINESBYTYPE('r',$,$,$,(#1,#3),#4);",
    );
    assert_eq!(ids::<IfcAirTerminal>(&model), [1]);
    assert_eq!(ids::<IfcFlowTerminal>(&model), [1, 2]);
    assert_eq!(model.element("a").unwrap().predefined_type().unwrap(), "DIFFUSER");
    assert_eq!(model.element("b").unwrap().predefined_type(), None);
}

#[test]
fn parts_are_where_their_wholes_are() {
    let model = model(
        "IFC4",
        "#1=IFCBUILDING('building');#2=IFCBUILDINGSTOREY('storey');#3=IFCSPACE('space');#4=IFCBUILDINGSTOREY('upper');
         #5=IFCSTAIR('stair');#6=IFCSTAIRFLIGHT('flight');#7=IFCRAILING('railing');#8=IFCBEAM('x');#9=IFCBEAM('y');
         #20=IFCRELAGGREGATES('r',$,$,$,#1,(#2,#4));#21=IFCRELAGGREGATES('r',$,$,$,#2,(#3));
         #22=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#5),#3);#23=IFCRELAGGREGATES('r',$,$,$,#5,(#6,#7));
         #24=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#7),#4);
         #25=IFCRELNESTS('r',$,$,$,#8,(#9));#26=IFCRELNESTS('r',$,$,$,#9,(#8));",
    );
    let place = |guid| {
        let element = model.element(guid).unwrap();
        (element.container().map(Element::id), element.storey().map(Element::id))
    };
    assert_eq!(place("flight"), (Some(3), Some(2)));
    assert_eq!(place("railing"), (Some(4), Some(4)));
    assert_eq!(place("storey"), (Some(1), Some(2)));
    assert_eq!(place("building"), (None, None));
    assert_eq!(place("x"), (None, None));
}

#[test]
fn an_own_property_hides_the_types_and_its_namesakes_stay() {
    let model = model(
        "IFC4",
        r"#1=IFCWALL('w');#2=IFCWALLTYPE('t',$,$,$,$,(#33));#3=IFCRELDEFINESBYTYPE('r',$,$,$,(#1),#2);
          #10=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);#11=IFCPROPERTYSINGLEVALUE('\X\41',$,IFCINTEGER(2),$);
          #12=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(3),$);#13=IFCPROPERTYSINGLEVALUE('B',$,$,$);
          #14=IFCPROPERTYSINGLEVALUE('C',$,IFCINTEGER(4),$);
          #32=IFCPROPERTYSET('s',$,'S',$,(#11,#10));#31=IFCPROPERTYSET('s',$,'S',$,(#11,#13));
          #33=IFCPROPERTYSET('s',$,'S',$,(#11,#12,#14));#34=IFCPROPERTYSET('s',$,'T',$,(#12));
          #40=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#32,#31)));
          #41=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#2),#34);",
    );
    assert_eq!(values(&model, 1), json!({"S.A": 1, "S.B": null, "S.C": 4, "T.B": 3}));
    let wall = model.element("w").unwrap();
    let found: Vec<_> = wall.properties().map(|it| (it.id(), it.source())).collect();
    assert_eq!(
        found,
        [(11, Source::Own), (10, Source::Own), (13, Source::Own), (14, Source::Type), (12, Source::Type)]
    );
    for property in wall.properties_by_name() {
        assert_eq!(wall.property(property.set(), property.name()).unwrap().id(), property.id());
    }
}

#[test]
fn an_unknown_entity_keeps_its_name_and_its_sets() {
    let model = model(
        "IFC4X3_RC1",
        "#1=IFCGADGET('0000000000000000000001',$,'One');#2=IFCGADGETTYPE('0000000000000000000002',$,$,$,$,(#5));
         #3=IFCRELDEFINESBYTYPE('r',$,$,$,(#1),#2);#4=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);
         #5=IFCPROPERTYSET('s',$,'S',$,(#4));#6=IFCGADGETCURVE(1.,,);",
    );
    let gadget = model.element_by_id(1).unwrap();
    assert_eq!((gadget.entity(), &*gadget.entity_name(), gadget.name().as_deref()), (None, "IFCGADGET", Some("One")));
    assert_eq!(values(&model, 1), json!({"S.A": 1}));
    assert_eq!(model.all_elements().len(), 2);
}

#[test]
fn a_dangling_reference_costs_only_itself() {
    let model = model(
        "IFC4",
        "#1=IFCWALL('w');#2=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);
         #3=IFCPROPERTYSET('s',$,'S',$,(#99,#1,#2));
         #4=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#98,#1),#3);",
    );
    assert_eq!(values(&model, 1), json!({"S.A": 1}));
    assert_eq!(
        warnings(&model),
        [
            "line 7: S: #3 (IfcPropertySet) refers to #99 for a property, and the file has no such record",
            "line 7: S: #3 (IfcPropertySet) refers to #1 (IfcWall), which is not a property",
            "line 8: #4 (IfcRelDefinesByProperties) refers to #98 for an object, and the file has no such record",
        ]
    );
}

#[test]
fn sets_kept_in_attributes_are_properties() {
    let model = model(
        "IFC2X3",
        "#1=IFCPROJECT('p',$,$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #4=IFCDOORSTYLE('d',$,$,$,$,(#5,#6));#5=IFCDOORLININGPROPERTIES('l',$,'Frame',$,120.,$,$,$,$,$,$,$,$,$,$);
         #6=IFCDOORPANELPROPERTIES('l',$,$,$,40.,.SWINGING.,$,.LEFT.,$);
         #7=IFCMATERIAL('Oak');#8=IFCGENERALMATERIALPROPERTIES(#7,$,0.2,700.);
         #9=IFCEXTENDEDMATERIALPROPERTIES(#7,(#10),$,'More');#10=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);",
    );
    let expected = json!({
        "Frame.LiningDepth": 0.12,
        "IfcDoorPanelProperties.PanelDepth": 0.04,
        "IfcDoorPanelProperties.PanelOperation": ["SWINGING"],
        "IfcDoorPanelProperties.PanelPosition": ["LEFT"],
    });
    assert_eq!(values(&model, 4), expected);
    let expected = json!({"IfcGeneralMaterialProperties.Porosity": 0.2, "IfcGeneralMaterialProperties.MassDensity": 700.0, "More.A": 1});
    assert_eq!(values(&model, 7), expected);
}
