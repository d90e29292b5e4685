//! Parts, places, openings and groups, walked both ways.

use psets_ifc::Relation::{self, Aggregation, Containment, Filling, Grouping, Nesting, Voiding};
use psets_ifc::{Element, Model, parallel};

use crate::common::{ids, model, warnings};

const HOUSE: &str = "#1=IFCBUILDING('',$,$);#2=IFCBUILDINGSTOREY('',$,$);#3=IFCSPACE('',$,$);
    #4=IFCWALL('',$,$);#5=IFCOPENINGELEMENT('',$,$);#6=IFCDOOR('',$,$);#7=IFCFLOWSEGMENT('',$,$);
    #8=IFCDISTRIBUTIONPORT('',$,$);#9=IFCDISTRIBUTIONPORT('',$,$);
    #10=IFCSYSTEM('',$,$);#11=IFCZONE('',$,$);#12=IFCGROUP('',$,$);#13=IFCWALLTYPE('',$,$,$,$,$);
    #20=IFCRELAGGREGATES('',$,$,$,#1,(#2));#21=IFCRELAGGREGATES('',$,$,$,#2,(#3));
    #22=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#4),#2);#23=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#7),#3);
    #24=IFCRELVOIDSELEMENT('',$,$,$,#4,#5);#25=IFCRELFILLSELEMENT('',$,$,$,#5,#6);#26=IFCRELNESTS('',$,$,$,#7,(#9,#8));
    #27=IFCRELASSIGNSTOGROUP('',$,$,$,(#7),$,#10);#28=IFCRELASSIGNSTOGROUP('',$,$,$,(#7,#3),$,#11);
    #29=IFCRELASSIGNSTOGROUP('',$,$,$,(#10),$,#12);#30=IFCRELDEFINESBYTYPE('',$,$,$,(#4),#13);";

const ALL: [Relation; 6] = [Aggregation, Nesting, Containment, Voiding, Filling, Grouping];

#[test]
fn relations_are_kept_apart_and_lead_both_ways() {
    for release in ["IFC2X3", "IFC4", "IFC4X3"] {
        let model = model(release, HOUSE);
        let at = |id| model.element_by_id(id).unwrap();
        for (relation, child, parent) in [
            (Aggregation, 3, 2),
            (Nesting, 8, 7),
            (Containment, 4, 2),
            (Voiding, 5, 4),
            (Filling, 6, 5),
            (Grouping, 10, 12),
        ] {
            for other in ALL {
                assert_eq!(at(child).parents(other).any(|it| it == at(parent)), other == relation);
                assert_eq!(at(parent).children(other).any(|it| it == at(child)), other == relation);
            }
        }
        assert_eq!(ids(at(7).parts()), [9, 8]);
        assert_eq!([8, 6].map(|id| at(id).whole().map(Element::id)), [Some(7), None]);
        assert_eq!([6, 5, 4].map(|id| at(id).host().map(Element::id)), [Some(4), Some(4), None]);
        assert_eq!([8, 6].map(|id| at(id).space().map(Element::id)), [Some(3), None]);
        assert_eq!([8, 6].map(|id| at(id).building().map(Element::id)), [Some(1); 2]);
        assert_eq!([ids(at(7).groups()), ids(at(7).systems()), ids(at(7).zones())], [vec![10, 11], vec![10], vec![11]]);
        assert_eq!(ids(at(13).occurrences()), [4]);
        assert_eq!(ids(at(6).ancestors(&ALL)), [5, 4, 2, 1]);
        assert_eq!(ids(at(7).ancestors(&[Grouping])), [10, 11, 12]);
        assert!(model.warnings().is_empty() && model.relation_warnings().is_empty());
    }
}

#[test]
fn a_cycle_ends_in_a_warning() {
    let model = model(
        "IFC4",
        &format!("{HOUSE}#40=IFCRELAGGREGATES('',$,$,$,#3,(#1));#41=IFCRELASSIGNSTOGROUP('',$,$,$,(#12),$,#10);"),
    );
    let cycle = "line 6: the relationships are cyclic: #1 (IfcBuilding) is a part of itself, or is contained in itself";
    assert_eq!(warnings(&model), [cycle]);
    let [warning] = &model.relation_warnings()[..] else { panic!() };
    assert_eq!(warning.message(), "the groups are cyclic: #10 (IfcSystem) is a member of itself");
    assert_eq!(ids(model.element_by_id(1).unwrap().ancestors(&ALL)), [3, 2, 11]);
}

fn chain(length: u64) -> Model {
    let link = |id| {
        format!("#{id}=IFCELEMENTASSEMBLY('',$,$);#{}=IFCRELAGGREGATES('',$,$,$,#{},(#{id}));", id + length, id - 1)
    };
    model("IFC4", &format!("#1=IFCBUILDINGSTOREY('',$,$);{}", (2..=length).map(link).collect::<String>()))
}

#[test]
fn a_very_deep_chain_ends_in_one_warning() {
    let deep = chain(20_000);
    let message =
        "#65 (IfcElementAssembly) is nested deeper than the limit of 64 levels, so its place may not be found";
    assert_eq!(warnings(&deep), [format!("line 6: {message}")]);
    assert_eq!(deep.element_by_id(20_000).unwrap().ancestors(&ALL).len(), 19_999);
    let allowed = chain(64);
    assert!(allowed.warnings().is_empty() && allowed.element_by_id(64).unwrap().storey().is_some());
}

#[test]
fn the_indexes_can_first_be_asked_for_from_many_threads() {
    let model = chain(2_000);
    let elements: Vec<_> = model.all_elements().collect();
    let ask = |element: &Element<'_>| {
        assert!(element.materials().unwrap().is_empty() && model.instance(0).is_none());
        element.parts().count()
    };
    assert_eq!(parallel::map(&elements, ask).iter().sum::<usize>(), 1_999);
}
