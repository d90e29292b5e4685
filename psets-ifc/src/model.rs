//! A whole file, ready to be asked.

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;
use psets_core::entity::{Entity, EntityType, IfcRoot};
use psets_core::measure::DataType;
use psets_core::text::Encoding;
use psets_core::{Definition, Registry, Release};

use crate::context::Indexes;
use crate::load::{Graph, Node, ObjectId};
use crate::lookup::{Names, RegisteredSets};
use crate::memory::Bytes;
use crate::own_file::{self, Again, OwnFile, ReadAt};
use crate::record::Records;
use crate::schema::{Class, Role};
use crate::source::{self, Wrapping};
use crate::step::index::Slot;
use crate::units::UnitTable;
use crate::{Element, Error, ErrorKind, Unit, step};

/// The data of an IFC file, in memory. It never changes, and can be shared between threads.
///
/// ```
/// use psets_ifc::Model;
///
/// let model = Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
///      #2=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 60'),$);
///      #3=IFCPROPERTYSET('0wKmB3yXj5ZgdM1qjPzq0a',$,'Pset_WallCommon',$,(#2));
///      #4=IFCRELDEFINESBYPROPERTIES('1hqIFTRjfV6AWq_bMtnZwI',$,$,$,(#1),#3);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let wall = model.element("2O2Fr$t4X7Zf8NOew3FLOH").unwrap();
/// let rating = wall.property("Pset_WallCommon", "FireRating").unwrap().value()?;
/// assert_eq!(rating.to_string(), r#""EI 60""#);
/// # Ok::<(), psets_ifc::Error>(())
/// ```
pub struct Model {
    pub(crate) records: Records,
    pub(crate) graph: Graph,
    pub(crate) units: UnitTable,
    pub(crate) wrapping: Wrapping,
    pub(crate) own_file: Option<Arc<OwnFile>>,
    by_guid: OnceLock<HashMap<Box<str>, ObjectId>>,
    pub(crate) indexes: Indexes,
    registry: Option<Arc<Registry>>,
    pub(crate) registered: RegisteredSets,
    pub(crate) names: Names,
}

impl Model {
    /// Reads an `.ifc`, `.ifcxml` or `.ifczip` file, on all cores. The content decides which it is, not the name.
    ///
    /// Of an `.ifc` file the geometry is not kept. Saving an edit, and asking for a geometric record, read the file
    /// again, and fail if another program has changed or removed it. To need the file no more, give its content to
    /// [`from_named_bytes`](Self::from_named_bytes).
    ///
    /// In ifcXML, the entity with `id="i12"` has the [id](Element::id) 12, and entities with any other `id`, or none,
    /// are numbered after those in the order of the file. Such a model can be read but not saved.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is not IFC, is truncated, is past a limit, or is so broken that its records cannot be
    /// told apart. Lesser faults become [warnings](Self::warnings), or errors of single [values](crate::Property::value).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_as(path, None)
    }

    /// Like [`open`](Self::open), with the encoding of a file that is not UTF-8 and does not say what it is.
    ///
    /// Without one, each text that is not UTF-8 is unreadable. A saved model has the encoding that it was read in.
    ///
    /// # Errors
    ///
    /// As `open`, and if the file is not in that encoding either.
    pub fn open_as(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Self, Error> {
        let path: Arc<Path> = path.as_ref().into();
        let model = File::open(&path).and_then(|file| Ok((file.metadata()?, file))).map_err(source::not_read);
        let model = model.and_then(|(metadata, file)| match metadata.is_file() {
            true => Self::read(&*own_file::shared(file), metadata.len(), &path, encoding, Again::ByPath),
            false => Self::load(source::read_stream(file)?, Some(path.clone()), encoding),
        });
        model.map_err(|error| error.in_file(path.display()))
    }

    /// Like [`open_as`](Self::open_as), for content that is no file, such as one that was dropped on a page.
    ///
    /// The content is everything from position 0 on. It is read in pieces of about 256 KiB, so the reader needs no
    /// buffer. The model keeps the reader, to have the geometry when it needs that.
    ///
    /// # Errors
    ///
    /// As `open_as`.
    pub fn from_reader(
        name: impl AsRef<Path>,
        mut reader: impl Read + Seek + Send + 'static,
        encoding: Option<Encoding>,
    ) -> Result<Self, Error> {
        let (name, length): (Arc<Path>, _) = (name.as_ref().into(), reader.seek(SeekFrom::End(0)));
        let reader: Arc<dyn ReadAt> = Arc::new(Mutex::new(reader));
        let read = |length| Self::read(&*reader, length, &name, encoding, Again::Held(Arc::clone(&reader)));
        length.map_err(source::not_read).and_then(read).map_err(|error| error.in_file(name.display()))
    }

    fn read(
        file: &dyn ReadAt,
        length: u64,
        name: &Arc<Path>,
        encoding: Option<Encoding>,
        again: Again,
    ) -> Result<Self, Error> {
        source::check_limit(length)?;
        let records = Records::read(file, length, name, again).map_err(source::not_read)?;
        match records.filter(|records| encoding.is_none() || str::from_utf8(&records.bytes).is_ok()) {
            Some(records) => {
                let own_file = records.rest().cloned();
                Self::new(records, Wrapping::Plain, own_file, Vec::new())
            }
            None => Self::load(source::read_whole(file, length)?, Some(Arc::clone(name)), encoding),
        }
    }

    /// Reads the content of such a file.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::load(Bytes::Heap(bytes.into()), None, None)
    }

    /// Like [`from_bytes`](Self::from_bytes), with a name for the model's messages, such as that of an uploaded file.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn from_named_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_named_bytes_as(name, bytes, None)
    }

    /// Like [`from_named_bytes`](Self::from_named_bytes), with an encoding as [`open_as`](Self::open_as) takes it.
    ///
    /// # Errors
    ///
    /// As `open_as`.
    pub fn from_named_bytes_as(
        name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
        encoding: Option<Encoding>,
    ) -> Result<Self, Error> {
        let name: Arc<Path> = name.as_ref().into();
        Self::load(Bytes::Heap(bytes.into()), Some(name.clone()), encoding)
            .map_err(|error| error.in_file(name.display()))
    }

    fn load(bytes: Bytes, path: Option<Arc<Path>>, encoding: Option<Encoding>) -> Result<Self, Error> {
        let own_file = path.as_ref().map(|path| OwnFile::with_content(path, &bytes));
        let (text, wrapping) = source::unwrap(bytes, encoding)?;
        let (text, wrapping, warnings) = source::translate(text, wrapping)?;
        let records = Records::new(text, path, step::index::PIECE)?;
        Self::new(records, wrapping, own_file, warnings)
    }

    /// The model that an edit has made of this one, given its plain text. It is saved as this one would be.
    pub(crate) fn succeeded_by(&self, text: Vec<u8>) -> Result<Self, Error> {
        let records = Records::new(Bytes::Heap(text), self.records.path.clone(), step::index::PIECE)?;
        let mut model = Self::new(records, self.wrapping.of_successor(), self.own_file.clone(), Vec::new())?;
        model.graph.unread.elsewhere.clone_from(&self.graph.unread.elsewhere);
        Ok(Self { registry: self.registry.clone(), ..model })
    }

    /// `warnings` are those of the translation from ifcXML.
    fn new(
        records: Records,
        wrapping: Wrapping,
        own_file: Option<Arc<OwnFile>>,
        warnings: Vec<Error>,
    ) -> Result<Self, Error> {
        let mut graph = Graph::new(&records)?;
        let lost = warnings.iter().filter(|warning| warning.kind() == ErrorKind::Unreadable);
        graph.unread.elsewhere = lost.map(|warning| records.placed(warning.clone())).collect();
        graph.warnings.splice(..0, warnings.into_iter().map(|warning| records.placed(warning)));
        let units = UnitTable::new(&records, &mut graph);
        Ok(Self {
            records,
            graph,
            units,
            wrapping,
            own_file,
            by_guid: OnceLock::new(),
            indexes: Indexes::default(),
            registry: None,
            registered: RegisteredSets::default(),
            names: Names::default(),
        })
    }

    /// Has the model ask this registry, and not the global one: when it is checked, when it is edited by names, and
    /// which temperatures are differences.
    pub fn with_registry(self, registry: &Registry) -> Self {
        self.with_shared_registry(Arc::new(registry.clone()))
    }

    /// Like [`with_registry`](Self::with_registry), without making a copy of the registry.
    pub fn with_shared_registry(self, registry: Arc<Registry>) -> Self {
        Self { registry: Some(registry), registered: RegisteredSets::default(), ..self }
    }

    /// Gives the model another [name](Self::name), for results and for later errors. Its own file stays the same.
    #[must_use]
    pub fn with_name(mut self, name: impl AsRef<Path>) -> Self {
        self.records.path = Some(name.as_ref().into());
        self
    }

    /// The registry that the model asks: its own, or else the global one.
    pub fn registry(&self) -> &Registry {
        self.registry.as_deref().unwrap_or_else(|| psets_core::registry())
    }

    /// The path that the model was opened by, or the name that its bytes were given.
    pub fn name(&self) -> Option<&Path> {
        self.records.path.as_deref()
    }

    /// Whether an edit of it can be saved, as that of any model but one from ifcXML can.
    pub fn can_be_saved(&self) -> bool {
        !matches!(self.wrapping, Wrapping::Xml)
    }

    /// The release that the file is read as.
    pub fn release(&self) -> Release {
        self.records.release
    }

    /// The schema's name as the file has it, such as `IFC4X3_RC2`.
    pub fn schema(&self) -> &str {
        &self.records.schema
    }

    /// What was passed over in reading: broken records, references that lead nowhere, records that a later one
    /// replaces, and cycles of parts. [`unread`](Self::unread) has those that may hide data, and [`relation_warnings`](Self::relation_warnings) has more.
    pub fn warnings(&self) -> &[Error] {
        &self.graph.warnings
    }

    /// Every occurrence, type object, context, material and profile, in the order of their ids.
    pub fn all_elements(&self) -> impl ExactSizeIterator<Item = Element<'_>> + DoubleEndedIterator + Clone {
        (0..self.graph.objects.len() as ObjectId).map(|index| Element::new(self, index))
    }

    /// The elements that [are](Element::is_a) of an entity, its subtypes included, in the order of their ids.
    ///
    /// It works for every entity, also for one that cannot have properties, such as `IfcClassificationReference`. Only
    /// `IfcRoot` is narrower: it gives objects and type objects, and leaves out relationships and property sets.
    pub fn elements<E: Entity>(&self) -> impl DoubleEndedIterator<Item = Element<'_, E>> + Clone {
        let others = if E::TYPE == IfcRoot::TYPE { Vec::new() } else { self.others_of(E::TYPE) };
        self.all_elements().chain(others).filter_map(Element::cast)
    }

    /// The records of an entity that are not among [`all_elements`](Self::all_elements).
    fn others_of(&self, entity: EntityType) -> Vec<Element<'_>> {
        let is_object =
            |class: &Class| matches!(class.role, Role::Object | Role::TypeObject | Role::Material | Role::Profile);
        self.records_where(&|class| !is_object(class) && class.is_a(entity))
    }

    /// Every record whose own entity `wanted` accepts, in the order of their ids. That may be any entity: the first
    /// call that wants geometry has the file gone through once more.
    pub fn instances(&self, wanted: impl Fn(EntityType) -> bool) -> Vec<Element<'_>> {
        self.records_where(&|class| class.entity.is_some_and(&wanted))
    }

    fn records_where(&self, wanted: &dyn Fn(&Class) -> bool) -> Vec<Element<'_>> {
        let slots = self.records.classified(|class| wanted(class).then_some(()));
        let mut found: Vec<_> = slots.map(|(slot, ())| self.element_at(slot)).collect();
        found.sort_by_key(|element| element.id());
        found
    }

    /// The record with this STEP id, whatever its entity.
    ///
    /// The first call that wants geometry reads it from the file. If that has changed, none is found, and
    /// [`unread`](Self::unread) says why. The same holds for [`elements`](Self::elements) and `instances`.
    pub fn instance(&self, id: u64) -> Option<Element<'_>> {
        self.records.get_any(id).map(|record| self.element_at(record.slot))
    }

    pub(crate) fn element_at(&self, slot: Slot) -> Element<'_> {
        let node = ((slot as usize) < self.records.index.entries.len()).then(|| self.graph.node(slot));
        match node {
            Some(Node::Object(index)) => Element::new(self, index),
            _ => Element::new(self, self.graph.objects.len() as ObjectId + slot),
        }
    }

    /// The element with this GlobalId; in a faulty file with several, the one with the lowest id.
    pub fn element(&self, guid: &str) -> Option<Element<'_>> {
        let by_guid = self.by_guid.get_or_init(|| {
            let guids = self.all_elements().rev().map(|element| (element.guid(), element.index));
            guids.filter(|(guid, _)| !guid.is_empty()).map(|(guid, index)| (guid.into(), index)).collect()
        });
        by_guid.get(guid).map(|index| Element::new(self, *index))
    }

    /// The one of [`all_elements`](Self::all_elements) with this STEP id. [`instance`](Self::instance) finds any record.
    pub fn element_by_id(&self, id: u64) -> Option<Element<'_>> {
        let Node::Object(index) = self.graph.node(self.records.index.slot(id)?) else { return None };
        Some(Element::new(self, index))
    }

    /// The unit that the project assigns to a measure; `None` stands for SI.
    ///
    /// # Errors
    ///
    /// If the unit is missing from the file, is cyclic or cannot be read. Also if the file has several projects that
    /// differ in this unit: then ask an [element](Element::unit).
    pub fn unit(&self, measure: DataType) -> Result<Option<&Unit>, Error> {
        self.units.common.get(measure)
    }

    /// Every unit that the file declares and that can be read, in the order of their ids.
    pub fn declared_units(&self) -> Vec<&Unit> {
        self.units.declared()
    }

    pub(crate) fn has_standard_sets(&self, release: Release) -> bool {
        self.registry().in_release(release).any(Definition::is_standard)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut model = f.debug_struct("Model");
        model.field("path", &self.records.path).field("schema", &self.schema()).finish_non_exhaustive()
    }
}
