//! Jobs for a front end that has no disk, and shows a part of a result at a time.

use std::sync::Arc;

use psets::Model;
use psets::job::{Check, Input, Job, Models, Runner};
use psets::output::Format;

use crate::common::{COTTAGE, PLANT};

fn check(each: bool) -> Job {
    let files = [("week/services/plant.ifc", PLANT), ("week/cottage.ifc", COTTAGE), ("week/broken.ifc", "no model")];
    let opened = files.map(|(name, text)| Input::opened(name, Model::from_named_bytes(name, text).map(Arc::new)));
    let ids =
        vec![Input::bytes("rated.csv", &b"Set,Property,Type,Entities,Required\nAcme,Fire,Label,IfcDoor,yes\n"[..])];
    Job::from(Check { models: Models::from_iter([Input::folder("week", opened)]), ids, each, ..Check::default() })
}

#[test]
fn a_folder_in_memory_names_its_models_as_one_on_a_disk_does() {
    let outcome = Runner::new().run(&check(false)).unwrap();
    let models: Vec<_> = outcome.models().into_iter().map(|it| format!("{} {}", it.name, it.status.name())).collect();
    assert_eq!(models, ["cottage.ifc fail", "services/plant.ifc pass", "broken.ifc unreadable"]);

    let (job, mut files) = (Job { format: Some(Format::Html), ..check(true) }, Vec::new());
    let take = |_: &str, path: &std::path::Path, _| {
        files.push(path.to_owned());
        Ok(())
    };
    Runner::new().each_file(&job, take).unwrap();
    assert_eq!(files, ["broken.html", "cottage.html", "services/plant.html"].map(std::path::PathBuf::from));
}

#[test]
fn an_outline_gives_a_groups_items_by_their_range() {
    let outline = Runner::new().run(&check(false)).unwrap().outline().unwrap().unwrap();
    assert_eq!(serde_json::json!(outline)["parts"][0]["sections"][0]["groups"][0]["count"], 2);
    assert_eq!(outline.guids([0, 0, 0]), ["30LwVSdLXOhOLY04StIoc3", "2zEmQMebXMDOSY2HmbCSsg"]);
    let items = outline.items([0, 0, 0], 1..9);
    assert_eq!(
        (items.len(), &items[0][1..5]),
        (1, &["79", "IfcDoor", "Kitchen door", "Ground floor"].map(String::from)[..])
    );
    assert!(outline.items([0, 0, 7], 0..9).is_empty());
}
