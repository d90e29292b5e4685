//! The records that exist to tell of people and places.

use foldhash::HashMap;
use psets_core::entity::{self as ifc, Entity};
use psets_core::text::fold_letters;

use super::Anonymised;
use crate::edit::rewrite::Original;
use crate::edit::syntax::{NULL, compose, string};
use crate::record::Record;
use crate::schema::Role;
use crate::step::Token;
use crate::{Element, Error, Model};

/// The properties that hold a person, an organisation or a place, in letters alone: the standard's, COBie's and Revit's.
const PERSONAL_PROPERTIES: &[&str] = &[
    "address",
    "adresse",
    "auftraggeber",
    "author",
    "autor",
    "bauherr",
    "client",
    "clientname",
    "createdby",
    "editedby",
    "latitude",
    "longitude",
    "organizationdescription",
    "organizationname",
    "owner",
    "phone",
    "pointofcontact",
    "projectaddress",
    "projektadresse",
    "telephone",
    "verfasser",
];

/// The sets that hold nothing else.
const PERSONAL_SETS: &[&str] = &["epsetmapconversion", "epsetprojectedcrs", "psetaddress", "psetlandregistration"];

/// The attributes of sites and buildings that say where on earth they are.
const POSITION: &[&str] =
    &["ElevationOfRefHeight", "ElevationOfTerrain", "LandTitleNumber", "RefElevation", "RefLatitude", "RefLongitude"];

/// Metres from the origin beyond which coordinates are taken for a map's.
const FAR: f64 = 10_000.0;

const PLACE: &str = "the site's position";

#[derive(Default)]
pub(super) struct Blanked {
    /// By id, the new body, or `None` for a record that goes.
    pub(super) bodies: HashMap<u64, Option<Vec<u8>>>,
    /// The names and addresses that were in them.
    pub(super) names: Vec<String>,
}

/// The texts in an attribute, be it one, a list or a typed value.
fn texts(record: Record<'_>, attribute: &str) -> Vec<String> {
    let token = record.named(attribute).unwrap_or(Token::Null);
    let items =
        if let Token::List(group) | Token::Typed(group) = token { group.items().collect() } else { vec![token] };
    items.into_iter().filter_map(|item| Some(item.text()?.into_owned())).collect()
}

pub(super) fn blank(model: &Model, file: &[u8], report: &mut Anonymised) -> Result<Blanked, Error> {
    let mut blanked = Blanked::default();
    blanked.parties(model, report);
    blanked.properties(model, report);
    blanked.position(model, report)?;
    blanked.placements(model, file, report);
    Ok(blanked)
}

impl Blanked {
    /// They are written anew, so that a broken one is blanked too.
    fn parties(&mut self, model: &Model, report: &mut Anonymised) {
        let mut counts: HashMap<&str, usize> = HashMap::default();
        for (record, entity) in model.records.iter().filter_map(|record| Some((record, record.class().entity?))) {
            let (kind, label, named, telling): (_, _, _, &[&str]) = match entity {
                ifc::IfcPerson::TYPE => {
                    ("people", "Person", "FamilyName", &["GivenName", "FamilyName", "Id", "Identification"])
                }
                ifc::IfcOrganization::TYPE => ("organisations", "Organisation", "Name", &["Name"]),
                ifc::IfcActor::TYPE | ifc::IfcOccupant::TYPE => ("actors", "Actor", "Name", &["Name"]),
                ifc::IfcPostalAddress::TYPE => (
                    "addresses",
                    "Town",
                    "Town",
                    &["AddressLines", "PostalBox", "PostalCode", "Town", "Region", "Country"],
                ),
                ifc::IfcTelecomAddress::TYPE => (
                    "telephones and web addresses",
                    "Address",
                    "WWWHomePageURL",
                    &["TelephoneNumbers", "FacsimileNumbers", "PagerNumber", "WWWHomePageURL", "MessagingIDs"],
                ),
                _ => continue,
            };
            let count = counts.entry(label).or_default();
            *count += 1;
            let name = string(&format!("{label} {count}"));
            let original = Original::new(record).ok();
            let kept = ["GlobalId", "OwnerHistory", "TheActor", "PredefinedType", "Roles", "Addresses"];
            let kept = kept.map(|name| (name, original.as_ref().map_or(NULL, |original| original.text(name))));
            self.bodies
                .insert(record.id(), Some(compose(entity, model.release(), &[&kept[..], &[(named, &name)]].concat())));

            let mut found: Vec<_> = telling.iter().flat_map(|attribute| texts(record, attribute)).collect();
            found.dedup();
            report.note(kind, &found.join(" "));
            texts(record, "ElectronicMailAddresses").iter().for_each(|it| report.note(super::text::E_MAIL, it));
            if entity == ifc::IfcPerson::TYPE {
                self.names.push(["GivenName", "FamilyName"].map(|name| texts(record, name)).concat().join(" "));
            }
            self.names.extend(found);
        }
    }

    fn properties(&mut self, model: &Model, report: &mut Anonymised) {
        let (graph, records) = (&model.graph, &model.records);
        let among =
            |list: &[&str]| graph.names.iter().map(|name| list.contains(&&*fold_letters(name))).collect::<Vec<_>>();
        let (is_property, is_set) = (among(PERSONAL_PROPERTIES), among(PERSONAL_SETS));
        let personal = records.iter().flat_map(|record| match record.class().role {
            Role::Set { .. } if is_set[graph.name(record.slot) as usize] => graph.members(record.slot).to_vec(),
            Role::Property(_) if is_property[graph.name(record.slot) as usize] => vec![record.slot],
            _ => Vec::new(),
        });
        // What a reference leads to is blanked as such.
        let has_values =
            |it: &Record<'_>| it.is_a(ifc::IfcSimpleProperty::TYPE) && !it.is_a(ifc::IfcPropertyReferenceValue::TYPE);
        for record in personal.map(|slot| records.at(slot)).filter(has_values) {
            if record.named("NominalValue").is_ok_and(Token::is_null) && record.is_a(ifc::IfcPropertySingleValue::TYPE)
            {
                continue;
            }
            let (name, values) = (&graph.names[graph.name(record.slot) as usize], texts(record, "NominalValue"));
            report.note("values of properties", &format!("{name} {}", values.join(" ")));
            self.names.extend(values);
            let body = compose(ifc::IfcPropertySingleValue::TYPE, model.release(), &[("Name", &string(name))]);
            self.bodies.insert(record.id(), Some(body));
        }
    }

    fn position(&mut self, model: &Model, report: &mut Anonymised) -> Result<(), Error> {
        let of_maps =
            [ifc::IfcCoordinateOperation::TYPE, ifc::IfcCoordinateReferenceSystem::TYPE, ifc::IfcWellKnownText::TYPE];
        for record in model.records.classified(|class| of_maps.iter().any(|it| class.is_a(*it)).then_some(())) {
            let record = model.records.at(record.0);
            report.note(PLACE, &format!("{} {}", record.entity_name(), texts(record, "Name").join(" ")));
            self.bodies.insert(record.id(), None);
        }
        for record in model.all_elements().map(Element::record) {
            let is_stated =
                |name: &&&str| record.position(name).is_some() && !record.named(name).is_ok_and(Token::is_null);
            let stated: Vec<_> = POSITION.iter().filter(is_stated).collect();
            if !stated.is_empty() {
                let mut patches: Vec<_> =
                    stated.iter().filter_map(|it| Some((record.position(it)?, NULL.to_vec()))).collect();
                self.bodies.insert(record.id(), Some(Original::new(record)?.with(&mut patches)));
                stated.into_iter().for_each(|name| report.note(PLACE, name));
            }
        }
        Ok(())
    }

    /// Moves the world's origin to the site's, if everything is placed on that and so moves with it.
    fn placements(&mut self, model: &Model, file: &[u8], report: &mut Anonymised) {
        fn follow<'m>(record: Record<'m>, attribute: &str) -> Option<Record<'m>> {
            record.records.get_any(record.named(attribute).ok()?.reference()?)
        }
        let root = |product: Element<'_>| {
            let placement = follow(product.record(), "ObjectPlacement");
            let chain = std::iter::successors(placement, |inner| follow(*inner, "PlacementRelTo"));
            Some(chain.take(crate::limits::PLACEMENTS).last()?.id())
        };
        let mut roots: Vec<_> = model.all_elements().filter_map(root).collect();
        roots.sort_unstable();
        roots.dedup();
        let of_site = roots.first().filter(|_| roots.len() == 1).and_then(|id| model.records.get_any(*id));
        let contexts = model.elements::<ifc::IfcGeometricRepresentationContext>().map(Element::record);
        let axes = contexts
            .filter_map(|it| follow(it, "WorldCoordinateSystem"))
            .chain(of_site.and_then(|it| follow(it, "RelativePlacement")));
        let numbers = |point: Record<'_>| -> Vec<f64> {
            point
                .named("Coordinates")
                .into_iter()
                .flat_map(Token::items)
                .filter_map(|it| Some(it.number()?.real()))
                .collect()
        };
        let mut points: HashMap<u64, Vec<f64>> =
            axes.filter_map(|it| follow(it, "Location")).map(|it| (it.id(), numbers(it))).collect();
        points.retain(|_, numbers| numbers.iter().any(|number| *number != 0.0));
        let mut is_moved = false;
        for (id, numbers) in points {
            // Its own record and its axes. Anything else that used the point would move out of place.
            if crate::step::references(file).filter(|mentioned| *mentioned == id).count() == 2 {
                let zeros = vec!["0."; numbers.len()].join(",");
                self.bodies.insert(id, Some(format!("IFCCARTESIANPOINT(({zeros}))").into_bytes()));
                report.note(PLACE, &format!("placement at {numbers:?}"));
                is_moved = true;
            }
        }
        let origins: Vec<_> = model.all_elements().filter_map(|it| it.origin().ok()?).collect();
        let offset = model.elements::<ifc::IfcSite>().find_map(|site| site.origin().ok()?).filter(|_| is_moved);
        let [x, y, _] = offset.unwrap_or_default();
        let far = origins.iter().filter(|it| (it[0] - x).hypot(it[1] - y) > FAR).count();
        report
            .remaining
            .extend((far > 0).then_some(("placements in a map's coordinates, which tell the site's position", far)));
    }
}
