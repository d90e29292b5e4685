//! Makes small models for tests.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::marker::PhantomData;

use psets_core::entity::{self as ifc, AnyEntity, Entity, EntityType};
use psets_core::measure::Length;
use psets_core::{AppliesTo, IntoValue, Key, PropertySet, PropertyType, Release, Scalar, Value};

use crate::schema::{self, Content};
use crate::{Edit, Element, Error, ErrorKind, Model, guid, step_string};

/// Leaves the ids below it to [`ModelBuilder::records`].
const FIRST_ID: u64 = 1_000_001;

type Step = Box<dyn for<'m> Fn(&mut Edit<'m>, Element<'m>) -> Result<(), Error>>;

/// Makes a small model of any release, for a test. It has a project, a site and a building, and no geometry.
///
/// The same calls give the same bytes. Values go through an [`Edit`], so they get the release's names and the project's
/// units, and a fault comes out of [`build`](Self::build).
///
/// ```
/// use psets_core::Release;
/// use psets_core::entity::{IfcWall, IfcWallType};
/// use psets_core::measure::{Label, Length};
/// use psets_ifc::ModelBuilder;
///
/// let mut builder = ModelBuilder::new(Release::Ifc2x3);
/// let storey = builder.storey("Ground floor", Length::from_si(0.0));
/// let (wall, kind) = (builder.add::<IfcWall>("North wall"), builder.add::<IfcWallType>("Brick 240"));
/// builder.place(wall, storey).assign_type(wall, kind).set_value(kind, "Acme", "Finish", Label::from("Paint"));
///
/// let model = builder.build()?;
/// assert_eq!(wall.of(&model).get_named::<Label>("Acme", "Finish")?.unwrap(), "Paint");
/// assert_eq!(wall.of(&model).storey(), Some(storey.of(&model)));
/// # Ok::<(), psets_ifc::Error>(())
/// ```
pub struct ModelBuilder {
    release: Release,
    in_millimetres: bool,
    records: Vec<Draft>,
    /// The records that each sort of relationship relates to one record.
    relations: BTreeMap<(Relationship, u64), Vec<u64>>,
    steps: Vec<(u64, Step)>,
    verbatim: String,
}

#[derive(Clone)]
struct Draft {
    entity: EntityType,
    attributes: Vec<(&'static str, Given)>,
}

#[derive(Clone)]
enum Given {
    Text(String),
    /// In metres, since the project's unit may be chosen later.
    Length(f64),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relationship {
    Aggregates,
    Contains,
    Types,
    Material,
    Nests,
}

/// Something that was added to a [`ModelBuilder`]. It displays as a reference to its record, such as `#1000004`.
pub struct Added<E = AnyEntity> {
    id: u64,
    entity: PhantomData<fn() -> E>,
}

impl<E> Added<E> {
    /// The STEP id.
    pub fn id(self) -> u64 {
        self.id
    }

    /// The element in the model that was built, or in one that was edited from that.
    ///
    /// # Panics
    ///
    /// If the model has no record of its id.
    #[track_caller]
    pub fn of(self, model: &Model) -> Element<'_, E> {
        Element::new(model, model.instance(self.id).expect("the model comes from another builder").index)
    }
}

fn text(name: &'static str, token: impl fmt::Display) -> (&'static str, Given) {
    (name, Given::Text(token.to_string()))
}

fn named(name: &str) -> (&'static str, Given) {
    text("Name", step_string(name))
}

fn list(name: &'static str, ids: &[u64]) -> (&'static str, Given) {
    text(name, format_args!("({})", ids.iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(",")))
}

/// Elements and their relationships.
impl ModelBuilder {
    const PROJECT: u64 = FIRST_ID;
    const BUILDING: u64 = FIRST_ID + 2;

    /// Starts a model whose units are those of SI.
    pub fn new(release: Release) -> Self {
        let (records, relations, steps, verbatim) = Default::default();
        let mut builder = Self { release, in_millimetres: false, records, relations, steps, verbatim };
        let project = builder.add::<ifc::IfcProject>("Project");
        let (site, building) = (builder.add::<ifc::IfcSite>("Site"), builder.add::<ifc::IfcBuilding>("Building"));
        builder.aggregate(project, site).aggregate(site, building);
        builder
    }

    /// Has the file give its lengths in millimetres.
    #[must_use]
    pub fn in_millimetres(self) -> Self {
        Self { in_millimetres: true, ..self }
    }

    /// Adds an element, a type, a space, a group or a material.
    pub fn add<E: Entity>(&mut self, name: &str) -> Added<E> {
        self.push(E::TYPE, vec![named(name)])
    }

    /// Like [`add`](Self::add), for an entity that is chosen at run time.
    pub fn add_entity(&mut self, entity: EntityType, name: &str) -> Added {
        self.push(entity, vec![named(name)])
    }

    /// Adds a storey to the building.
    pub fn storey(&mut self, name: &str, elevation: Length) -> Added<ifc::IfcBuildingStorey> {
        let storey =
            self.push(ifc::IfcBuildingStorey::TYPE, vec![named(name), ("Elevation", Given::Length(elevation.si()))]);
        self.relate(Relationship::Aggregates, Self::BUILDING, storey.id);
        storey
    }

    /// Puts an element into a storey or a space, or a space into a storey.
    pub fn place<E, F>(&mut self, element: Added<E>, place: Added<F>) -> &mut Self {
        let is_spatial = self.draft(element.id).entity.is_a(ifc::IfcSpatialStructureElement::TYPE, self.release);
        self.relate(if is_spatial { Relationship::Aggregates } else { Relationship::Contains }, place.id, element.id)
    }

    /// Makes one element a part of another.
    pub fn aggregate<E, F>(&mut self, whole: Added<E>, part: Added<F>) -> &mut Self {
        self.relate(Relationship::Aggregates, whole.id, part.id)
    }

    /// Makes an element an occurrence of a type.
    pub fn assign_type<E, F>(&mut self, element: Added<E>, type_object: Added<F>) -> &mut Self {
        self.relate(Relationship::Types, type_object.id, element.id)
    }

    /// Gives an element or a type one material.
    pub fn assign_material<E>(&mut self, element: Added<E>, material: Added<ifc::IfcMaterial>) -> &mut Self {
        self.relate(Relationship::Material, material.id, element.id)
    }

    /// Gives an element or a type layers, each with its material and its thickness.
    pub fn assign_layers<E>(&mut self, element: Added<E>, layers: &[(Added<ifc::IfcMaterial>, Length)]) -> &mut Self {
        let mut add = |(material, thickness): &(Added<_>, Length)| {
            let attributes = vec![text("Material", material), ("LayerThickness", Given::Length(thickness.si()))];
            self.push::<AnyEntity>(ifc::IfcMaterialLayer::TYPE, attributes).id
        };
        let layers: Vec<_> = layers.iter().map(&mut add).collect();
        let set: Added = self.push(ifc::IfcMaterialLayerSet::TYPE, vec![list("MaterialLayers", &layers)]);
        self.relate(Relationship::Material, set.id, element.id)
    }

    /// Joins two elements by a new port on each, with the flow going from the first to the second.
    pub fn connect<E, F>(&mut self, from: Added<E>, to: Added<F>) -> &mut Self {
        let [source, sink] = [(from.id, ".SOURCE."), (to.id, ".SINK.")].map(|(owner, direction)| {
            let port: Added = self.push(ifc::IfcDistributionPort::TYPE, vec![text("FlowDirection", direction)]);
            if self.release == Release::Ifc2x3 {
                let ends = vec![text("RelatingPort", port), text("RelatedElement", format_args!("#{owner}"))];
                self.push::<AnyEntity>(ifc::IfcRelConnectsPortToElement::TYPE, ends);
            } else {
                self.relate(Relationship::Nests, owner, port.id);
            }
            port
        });
        self.push::<AnyEntity>(
            ifc::IfcRelConnectsPorts::TYPE,
            vec![text("RelatingPort", source), text("RelatedPort", sink)],
        );
        self
    }

    /// Adds records as they are written, for what no other call makes, such as a fault. They may have any ids below a
    /// million, and may refer to what was [added](Added).
    pub fn records(&mut self, records: &str) -> &mut Self {
        _ = writeln!(self.verbatim, "{}", records.trim());
        self
    }

    fn push<E>(&mut self, entity: EntityType, attributes: Vec<(&'static str, Given)>) -> Added<E> {
        self.records.push(Draft { entity, attributes });
        Added { id: FIRST_ID + self.records.len() as u64 - 1, entity: PhantomData }
    }

    fn draft(&mut self, id: u64) -> &mut Draft {
        &mut self.records[(id - FIRST_ID) as usize]
    }

    fn relate(&mut self, relationship: Relationship, relating: u64, related: u64) -> &mut Self {
        self.relations.entry((relationship, relating)).or_default().push(related);
        self
    }
}

/// Values.
impl ModelBuilder {
    /// Gives an element a value by its key.
    pub fn set<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Added<E>,
        key: Key<S, T>,
        value: impl IntoValue<T>,
    ) -> &mut Self {
        let value = key.encode(&value.into_value()).into_owned();
        self.set_untyped(element, key.set().name(), key.property().name(), value)
    }

    /// Gives an element a whole set.
    pub fn write<S: PropertySet + AppliesTo<E>, E>(&mut self, element: Added<E>, set: &S) -> &mut Self {
        let values = set.to_values().into_owned();
        self.step(element, Box::new(move |edit, element| edit.write_values(element, &values)))
    }

    /// Gives an element a value by its names. The set needs no definition.
    pub fn set_value<E>(
        &mut self,
        element: Added<E>,
        set: &str,
        property: &str,
        value: impl PropertyType,
    ) -> &mut Self {
        self.set_untyped(element, set, property, value.to_value().into_owned())
    }

    /// Like [`set_value`](Self::set_value), for a value whose type is chosen at run time, such as a quantity.
    pub fn set_untyped<E>(&mut self, element: Added<E>, set: &str, property: &str, value: Value<'static>) -> &mut Self {
        let (set, property) = (set.to_owned(), property.to_owned());
        self.step(element, Box::new(move |edit, element| edit.set_value(element, &set, &property, &value).map(drop)))
    }

    /// Gives an attribute a value, such as `Tag`, `OverallWidth` or `PredefinedType`.
    pub fn set_attribute<E>(&mut self, element: Added<E>, name: &str, value: impl PropertyType) -> &mut Self {
        let (name, value) = (name.to_owned(), value.to_value().as_scalar().cloned().map(Scalar::into_owned));
        self.step(
            element,
            Box::new(move |edit, element| {
                let refusal = || Error::new(ErrorKind::WrongKind, format_args!("{name} takes a single value"));
                edit.set_attribute_named(element, &name, value.as_ref().ok_or_else(refusal)?).map(drop)
            }),
        )
    }

    /// Gives an element a code in a classification system.
    pub fn classify<E>(&mut self, element: Added<E>, system: &str, code: &str) -> &mut Self {
        let (system, code) = (system.to_owned(), code.to_owned());
        self.step(
            element,
            Box::new(move |edit, element| edit.add_classification(element, &system, &code, None).map(drop)),
        )
    }

    fn step<E>(&mut self, element: Added<E>, step: Step) -> &mut Self {
        self.steps.push((element.id, step));
        self
    }
}

/// The result.
impl ModelBuilder {
    /// The model.
    ///
    /// # Errors
    ///
    /// As [`to_bytes`](Self::to_bytes).
    pub fn build(&self) -> Result<Model, Error> {
        Model::from_bytes(self.to_bytes()?)
    }

    /// The content of the model's file.
    ///
    /// # Errors
    ///
    /// If the release lacks an entity, an edit would refuse a value, or [records](Self::records) cannot be told apart.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let model = Model::from_bytes(self.structure()?)?;
        let mut edit = model.edit().with_time(0).with_guids(|count| 1 << 64 | u128::from(count)).with_rules_deferred();
        for (id, step) in &self.steps {
            step(&mut edit, Added::<AnyEntity> { id: *id, entity: PhantomData }.of(&model))?;
        }
        edit.to_bytes()
    }

    /// The file without its values.
    fn structure(&self) -> Result<String, Error> {
        let mut whole = Self { records: self.records.clone(), ..Self::new(self.release) };
        let history = whole.add_context(self.in_millimetres);
        for ((relationship, relating), related) in &self.relations {
            let (entity, one, many) = match relationship {
                Relationship::Aggregates => (ifc::IfcRelAggregates::TYPE, "RelatingObject", "RelatedObjects"),
                Relationship::Nests => (ifc::IfcRelNests::TYPE, "RelatingObject", "RelatedObjects"),
                Relationship::Types => (ifc::IfcRelDefinesByType::TYPE, "RelatingType", "RelatedObjects"),
                Relationship::Material => (ifc::IfcRelAssociatesMaterial::TYPE, "RelatingMaterial", "RelatedObjects"),
                Relationship::Contains => {
                    (ifc::IfcRelContainedInSpatialStructure::TYPE, "RelatingStructure", "RelatedElements")
                }
            };
            whole.push::<AnyEntity>(entity, vec![text(one, format_args!("#{relating}")), list(many, related)]);
        }
        let schema = if self.release == Release::Ifc4x3 { "IFC4X3_ADD2".to_owned() } else { self.release.to_string() };
        let mut file = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME('','1970-01-01T00:00:00',(''),(''),'psets','psets','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{}",
            self.verbatim
        );
        for (id, draft) in (FIRST_ID..).zip(&whole.records) {
            _ = writeln!(file, "#{id}={};", self.spell(id, draft, history)?);
        }
        Ok(file + "ENDSEC;\nEND-ISO-10303-21;\n")
    }

    /// Adds what the schema wants of a project, and returns the owner history.
    fn add_context(&mut self, in_millimetres: bool) -> Added {
        let mut add = |entity, attributes: &[_]| self.push::<AnyEntity>(entity, attributes.to_vec());
        let person = add(ifc::IfcPerson::TYPE, &[text("FamilyName", "'Tester'")]);
        let company = add(ifc::IfcOrganization::TYPE, &[named("Tests")]);
        let user =
            add(ifc::IfcPersonAndOrganization::TYPE, &[text("ThePerson", person), text("TheOrganization", company)]);
        let application = add(ifc::IfcApplication::TYPE, &[text("ApplicationDeveloper", company)]);
        let made =
            [text("OwningUser", user), text("OwningApplication", application), text("ChangeAction", ".NOCHANGE.")];
        let history = add(ifc::IfcOwnerHistory::TYPE, &made);

        let prefix = text("Prefix", if in_millimetres { ".MILLI." } else { "$" });
        let length = add(ifc::IfcSIUnit::TYPE, &[text("UnitType", ".LENGTHUNIT."), prefix, text("Name", ".METRE.")]);
        let units = add(ifc::IfcUnitAssignment::TYPE, &[list("Units", &[length.id])]);
        let origin = add(ifc::IfcCartesianPoint::TYPE, &[text("Coordinates", "(0.,0.,0.)")]);
        let axes = add(ifc::IfcAxis2Placement3D::TYPE, &[text("Location", origin)]);
        let world =
            [text("ContextType", "'Model'"), text("CoordinateSpaceDimension", 3), text("WorldCoordinateSystem", axes)];
        let context = add(ifc::IfcGeometricRepresentationContext::TYPE, &world);
        let project = self.draft(Self::PROJECT);
        project.attributes.extend([text("UnitsInContext", units), list("RepresentationContexts", &[context.id])]);
        history
    }

    /// A record's body, with a neutral value for each attribute that needs one and was given none.
    fn spell(&self, id: u64, draft: &Draft, history: Added) -> Result<String, Error> {
        let (entity, release) = (draft.entity, self.release);
        if !entity.exists_in(release) {
            return Err(Error::new(ErrorKind::Unwritable, format_args!("{release} has no {entity}")));
        }
        let spelt = schema::attributes(entity, release).iter().map(|attribute| {
            let given = draft.attributes.iter().find(|(name, _)| *name == attribute.name());
            match (given.map(|(_, given)| given), attribute.name(), attribute.content()) {
                (Some(Given::Text(text)), ..) => text.clone(),
                (Some(Given::Length(metres)), ..) => {
                    let digits = (metres * if self.in_millimetres { 1000.0 } else { 1.0 }).to_string();
                    if digits.contains('.') { digits } else { digits + "." }
                }
                _ if attribute.is_derived() => "*".to_owned(),
                _ if attribute.is_optional() => "$".to_owned(),
                (_, "GlobalId", _) => step_string(&guid::encode(id.into())),
                (_, "OwnerHistory", _) => history.to_string(),
                (_, _, Content::Item) => {
                    let neutral = ["NOTDEFINED", "ELEMENT"].iter().find(|item| attribute.items().contains(item));
                    format!(".{}.", neutral.or(attribute.items().first()).unwrap_or(&""))
                }
                (_, _, Content::Text) => "''".to_owned(),
                (_, _, Content::Logical) => ".F.".to_owned(),
                (_, _, Content::Number) => "0".to_owned(),
                _ => "$".to_owned(),
            }
        });
        Ok(format!("{}({})", entity.name().to_ascii_uppercase(), spelt.collect::<Vec<_>>().join(",")))
    }
}

impl fmt::Debug for ModelBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelBuilder").field("release", &self.release).finish_non_exhaustive()
    }
}

impl<E> Clone for Added<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Added<E> {}

impl<E> fmt::Display for Added<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.id)
    }
}

impl<E> fmt::Debug for Added<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
