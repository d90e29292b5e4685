//! Networks, bounded spaces, documents, placements and the widths of constituents.

use psets_core::Release;
use psets_core::entity::{IfcDoor, IfcFlowSegment, IfcSpace};
use psets_core::measure::Length;
use psets_ifc::{ErrorKind, ModelBuilder};

use crate::common::{MILLIMETRES, ids, model};

#[test]
fn ports_join_elements_in_every_release() {
    for &release in Release::ALL {
        let mut builder = ModelBuilder::new(release);
        let cellar = builder.storey("Cellar", Length::from_si(-3.0));
        let [fan, tee, left, right] = ["Fan", "Tee", "Left", "Right"].map(|name| builder.add::<IfcFlowSegment>(name));
        builder.connect(fan, tee).connect(tee, left).connect(tee, right).place(tee, cellar);
        let model = builder.build().unwrap();
        assert_eq!(ids(tee.of(&model).connected()), [fan.id(), left.id(), right.id()]);
        assert_eq!(ids(left.of(&model).network()), [tee.id(), fan.id(), right.id()]);
        assert_eq!(ids(left.of(&model).upstream()), [tee.id(), fan.id()]);
        assert_eq!(ids(tee.of(&model).downstream()), [left.id(), right.id()]);
        assert_eq!(tee.of(&model).ports().map(|port| port.storey()).collect::<Vec<_>>(), [Some(cellar.of(&model)); 3]);

        let text = String::from_utf8(builder.to_bytes().unwrap()).unwrap();
        let contradictory = psets_ifc::Model::from_bytes(text.replace(".SINK.", ".SOURCE.")).unwrap();
        let tee = tee.of(&contradictory);
        assert_eq!((tee.network().count(), tee.upstream().count(), tee.downstream().count()), (3, 0, 0));
    }
}

#[test]
fn a_door_has_its_rooms_and_its_documents() {
    let mut builder = ModelBuilder::new(Release::Ifc4);
    let (door, [hall, bath]) =
        (builder.add::<IfcDoor>("Door"), ["Hall", "Bath"].map(|name| builder.add::<IfcSpace>(name)));
    builder.records(&format!(
        "#1=IFCRELSPACEBOUNDARY('',$,$,$,{hall},{door},$,$,$);#2=IFCRELSPACEBOUNDARY2NDLEVEL('',$,$,$,{bath},{door},$,$,$,$,$);
         #3=IFCDOCUMENTINFORMATION('D-7','Manual',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);#4=IFCDOCUMENTREFERENCE('door.pdf',$,$,$,#3);
         #5=IFCRELASSOCIATESDOCUMENT('',$,$,$,({door}),#4);"
    ));
    let model = builder.build().unwrap();
    assert_eq!(ids(door.of(&model).adjacent_spaces()), [bath.id(), hall.id()]);
    let manual = door.of(&model).documents().unwrap()[0];
    assert_eq!(
        [manual.name(), manual.identification(), manual.location()].map(Option::unwrap),
        ["Manual", "D-7", "door.pdf"]
    );
}

#[test]
fn an_origin_is_in_the_world_and_in_metres() {
    // The storey is 3 m up, 10 m east and turned to the north, and the wall is 2 m along it.
    let records = format!(
        "{MILLIMETRES}#10=IFCWALL('',$,$,$,$,#20,$,$,$);#11=IFCBUILDINGSTOREY('',$,$,$,$,#30,$,$,$,$);
         #20=IFCLOCALPLACEMENT(#30,#21);#21=IFCAXIS2PLACEMENT2D(#22,$);#22=IFCCARTESIANPOINT((2000.,500.));
         #30=IFCLOCALPLACEMENT($,#31);#31=IFCAXIS2PLACEMENT3D(#32,$,#33);#32=IFCCARTESIANPOINT((10000.,0.,3000.));
         #33=IFCDIRECTION((0.,2.,0.));"
    );
    let sound = model("IFC4", &records);
    assert_eq!(sound.element_by_id(10).unwrap().origin().unwrap(), Some([9.5, 2.0, 3.0]));
    assert_eq!(sound.element_by_id(11).unwrap().elevation().unwrap().unwrap().si(), 3.0);
    assert_eq!(sound.element_by_id(1).unwrap().origin().unwrap(), None);
    for (damaged, kind) in [("(#20,#31)", ErrorKind::Limit), ("($,#99)", ErrorKind::Unreadable)] {
        let model = model("IFC4", &records.replace("($,#31)", damaged));
        assert_eq!(model.element_by_id(10).unwrap().origin().unwrap_err().kind(), kind);
    }
}

#[test]
fn constituents_are_shared_out_by_the_widths_of_their_names() {
    let records = "#10=IFCWALL('',$,$,$,$,$,$,$,$);#11=IFCMATERIAL('M',$,$);
        #20=IFCMATERIALCONSTITUENT('Wool',$,#11,$,$);#21=IFCMATERIALCONSTITUENT('Brick',$,#11,$,$);
        #22=IFCMATERIALCONSTITUENTSET($,$,(#20,#21));#23=IFCRELASSOCIATESMATERIAL('',$,$,$,(#10),#22);
        #30=IFCQUANTITYLENGTH('Width',$,$,150.,$);#31=IFCPHYSICALCOMPLEXQUANTITY('Brick',$,(#30),'Layer',$,$);
        #32=IFCQUANTITYLENGTH('Width',$,$,50.,$);#33=IFCPHYSICALCOMPLEXQUANTITY('Wool',$,(#32),'Layer',$,$);
        #34=IFCELEMENTQUANTITY('',$,'Q',$,$,(#31,#33));#35=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#10),#34);";
    let shares = |records: &str| -> Vec<_> {
        model("IFC4", records)
            .element_by_id(10)
            .unwrap()
            .material_parts()
            .unwrap()
            .iter()
            .map(|it| it.share())
            .collect()
    };
    assert_eq!(shares(records), [Some(0.25), Some(0.75)]);
    assert_eq!(shares(&records.replace("QUANTITY('Wool'", "QUANTITY('Foam'")), [None, None]);
}
