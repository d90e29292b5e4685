//! The viewpoints of a BCF topic. BCFier and That Open apply none without a camera, and BCFier loads no file in which
//! one lacks a snapshot.

use foldhash::HashSet;
use psets_ifc::guid;
use uuid::Uuid;

use super::part::{Group, Part};

/// A plain picture, since no geometry is read.
pub(super) const SNAPSHOT: &[u8] = include_bytes!("snapshot.png");

/// The manual warns that viewers are slow with more, so a larger group gets several viewpoints.
const SELECTED: usize = 1000;
/// In metres. A placement is only one point of its element.
const MARGIN: f64 = 6.0;

/// The lowest and the highest corner of the box around some points, in metres.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent(Option<[[f64; 3]; 2]>);

impl FromIterator<[f64; 3]> for Extent {
    fn from_iter<T: IntoIterator<Item = [f64; 3]>>(points: T) -> Self {
        let boxes = points.into_iter().filter(|point| point.iter().all(|it| it.is_finite())).map(|point| [point; 2]);
        Self(
            boxes.reduce(|a, b| {
                [[0, 1, 2].map(|at| a[0][at].min(b[0][at])), [0, 1, 2].map(|at| a[1][at].max(b[1][at]))]
            }),
        )
    }
}

impl Extent {
    pub(super) fn corners(self) -> impl Iterator<Item = [f64; 3]> {
        self.0.into_iter().flatten()
    }

    /// From above the south-east, and far enough to see all of it. Without any point, it looks at the origin.
    fn camera(self) -> String {
        let [low, high] = self.0.unwrap_or_default();
        let radius = [0, 1, 2].map(|at| (high[at] - low[at]).powi(2)).iter().sum::<f64>().sqrt() / 2.0 + MARGIN;
        let (direction, up) =
            ([-1.0, 1.0, -1.0].map(|it| it / 3f64.sqrt()), [-1.0, 1.0, 2.0].map(|it| it / 6f64.sqrt()));
        // A field of view of 60° takes in a ball from twice its radius.
        let eye = [0, 1, 2].map(|at| low[at].midpoint(high[at]) - 2.0 * radius * direction[at]);
        let vector = |(tag, [x, y, z]): (&str, [f64; 3])| {
            format!("    <{tag}><X>{x:.6}</X><Y>{y:.6}</Y><Z>{z:.6}</Z></{tag}>\n")
        };
        let vectors =
            [("CameraViewPoint", eye), ("CameraDirection", direction), ("CameraUpVector", up)].map(vector).concat();
        format!("  <PerspectiveCamera>\n{vectors}    <FieldOfView>60</FieldOfView>\n  </PerspectiveCamera>\n")
    }
}

/// Each with its GUID, which follows from its content, since a viewpoint must never change.
pub(super) fn viewpoints(topic: Uuid, part: &Part, group: &Group) -> Vec<(Uuid, String)> {
    let (mut components, mut seen) = (Vec::new(), HashSet::default());
    let by_guid = |guid: &str| guid::is_valid(guid).then(|| format!("      <Component IfcGuid=\"{guid}\"/>\n"));
    for item in group.distinct() {
        // Viewers cannot select a type. What has no GlobalId, such as a material, can only be named by its record.
        let (element, occurrences) = (part.element(item), part.occurrences.get(&item.element).into_iter().flatten());
        let by_id =
            || format!("      <Component><AuthoringToolId>#{}</AuthoringToolId></Component>\n", part.cell(element.id));
        components.push(part.cell(element.guid).as_str().and_then(by_guid).unwrap_or_else(by_id));
        components.extend(occurrences.filter_map(|guid| by_guid(guid)));
    }
    components.retain(|component| seen.insert(component.clone()));
    // Viewers hide these unless they are asked for.
    let has = |entity| {
        group
            .items
            .iter()
            .any(|it| part.cell(part.element(it).entity).as_str().is_some_and(|it| it.starts_with(entity)))
    };
    let (spaces, openings, camera) = (has("IfcSpace"), has("IfcOpening"), group.extent.camera());
    let viewpoint = |selected: &[String]| {
        let content = format!(
            "  <Components>
    <ViewSetupHints SpacesVisible=\"{spaces}\" SpaceBoundariesVisible=\"false\" OpeningsVisible=\"{openings}\"/>
    <Selection>
{}    </Selection>
    <Visibility DefaultVisibility=\"true\"/>
  </Components>
{camera}",
            selected.concat()
        );
        let guid = Uuid::new_v5(&topic, content.as_bytes());
        (guid, format!("<VisualizationInfo Guid=\"{guid}\">\n{content}</VisualizationInfo>\n"))
    };
    components.chunks(SELECTED).map(viewpoint).collect()
}
