//! Materials through layers, profiles, constituents and lists.

use psets_core::measure::MassDensity;
use psets_ifc::Model;

use crate::common::{MILLIMETRES, ids, model};

const LAYERS: &str = "#22=IFCMATERIALLAYER(#20,15.,$);#23=IFCMATERIALLAYER($,45,.T.);#24=IFCMATERIALLAYER(#21,240.,$);
    #25=IFCMATERIALLAYERSET((#22,#23,#24),'Cavity wall');#30=IFCMATERIALLAYERSETUSAGE(#25,.AXIS2.,.POSITIVE.,0.);";

/// The wall `#10`, which is made of `#30`.
fn wall(release: &str, records: &str) -> Model {
    let wall = "#10=IFCWALL('',$,'Wall',$,$,$,$,$);#11=IFCRELASSOCIATESMATERIAL('',$,$,$,(#10),#30);
                #20=IFCMATERIAL('Plaster');#21=IFCMATERIAL('Brick');";
    model(release, &format!("{MILLIMETRES}{wall}{records}"))
}

fn shares(model: &Model) -> Vec<(Option<u64>, Option<f64>)> {
    let parts = model.element_by_id(10).unwrap().material_parts().unwrap();
    let rounded = |share: f64| (share * 1e9).round() / 1e9;
    parts.iter().map(|part| (part.material().map(|it| it.id()), part.share().map(rounded))).collect()
}

#[test]
fn layers_have_their_order_and_thickness_in_every_release() {
    for release in ["IFC2X3", "IFC4", "IFC4X3"] {
        let model = wall(release, LAYERS);
        let wall = model.element_by_id(10).unwrap();
        let thicknesses: Vec<_> = wall.layers().unwrap().iter().map(|layer| layer.thickness().si()).collect();
        assert_eq!(thicknesses, [0.015, 0.045, 0.24]);
        assert_eq!(shares(&model), [(Some(20), Some(0.05)), (None, Some(0.15)), (Some(21), Some(0.8))]);
        assert_eq!(ids(wall.materials().unwrap()), [20, 21]);
        assert_eq!(ids(wall.material_definitions().unwrap()), [30, 25, 22, 20, 23, 24, 21]);
        assert_eq!(model.instance(25).unwrap().name().unwrap(), "Cavity wall");
    }
}

#[test]
fn a_share_is_given_only_where_the_file_tells_it() {
    let constituents = |first: &str, second: &str| {
        let records = format!(
            "#22=IFCMATERIALCONSTITUENT($,$,#20,{first},$);#23=IFCMATERIALCONSTITUENT($,$,#21,{second},$);
             #30=IFCMATERIALCONSTITUENTSET($,$,(#22,#23));"
        );
        shares(&wall("IFC4", &records))
    };
    let unknown = [(Some(20), None), (Some(21), None)];
    assert_eq!(constituents("0.25", "0.75"), [(Some(20), Some(0.25)), (Some(21), Some(0.75))]);
    assert_eq!(constituents("0.25", "$"), unknown);
    assert_eq!(constituents("0.25", "0.25"), unknown);
    assert_eq!(shares(&wall("IFC4", "#30=IFCMATERIALLIST((#20,#21));")), unknown);
    let profile = "#22=IFCMATERIALPROFILE($,$,#21,$,$,$);#23=IFCMATERIALPROFILESET($,$,(#22),$);
                   #30=IFCMATERIALPROFILESETUSAGE(#23,$,$);";
    assert_eq!(shares(&wall("IFC4", profile)), [(Some(21), Some(1.0))]);
}

#[test]
fn an_element_without_a_material_has_its_types_and_reads_its_sets() {
    let records = "#30=IFCMATERIAL('Steel',$,$);#12=IFCWALL('',$,$,$,$,$,$,$,$);#13=IFCWALLTYPE('',$,$,$,$,$,$,$,$,$);
        #14=IFCRELDEFINESBYTYPE('',$,$,$,(#10,#12),#13);#15=IFCRELASSOCIATESMATERIAL('',$,$,$,(#13),#21);
        #40=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(1800.),$);
        #41=IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,(#40),#21);";
    let model = wall("IFC4", records);
    let materials = |id| model.element_by_id(id).unwrap().materials().unwrap();
    assert_eq!((ids(materials(10)), ids(materials(12))), (vec![30], vec![21]));
    let density = materials(12)[0].get_named::<MassDensity>("Pset_MaterialCommon", "MassDensity").unwrap();
    assert_eq!(density.unwrap().si(), 1800.0);
}

#[test]
fn a_broken_material_costs_only_the_materials() {
    for (sound, broken, cause) in [
        ("(#21,240.", "(#99,240.", "refers to #99 for a material, and the file has no such record"),
        ("(#21,240.", "(#10,240.", "refers to #10 (IfcWall), which is not a material"),
        ("240.", "2 40", "expected `,` or `)`"),
        ("240.", "$", "no thickness can be read"),
        ("240.", "-240.", "no thickness can be read"),
        ("(#22,#23,#24)", "(#22,#30)", "are cyclic"),
        ("#30=", "#31=", "refers to #30"),
    ] {
        let model = wall("IFC4", &LAYERS.replace(sound, broken));
        let wall = model.element_by_id(10).unwrap();
        let error = wall.layers().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(model.relation_warnings().iter().map(ToString::to_string).collect::<Vec<_>>(), [error.to_string()]);
        assert_eq!(wall.materials().is_ok(), cause.contains("thickness"));
        assert_eq!(wall.name().unwrap(), "Wall");
    }
}
