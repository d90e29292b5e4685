//! Edits, which collect beside a model and change only the records that they concern.
//!
//! - The calls are in `typed`, `named`, `assign`, `transfer`, `strip`, `attribute`, `classify`, `material`, `storey`,
//!   `guids` and `fix`. Each appends to a `journal`, so that it can be taken back.
//! - For each `request`, `place` finds where the value goes and `encode` makes its record, which goes into the `log`.
//! - `draft` works out what the log means for each set of an element, and `pending` which properties that leaves it
//!   with. `read_back` reads those, `rules` and `constraint` judge them, and `effect` compares them with the model's.
//! - On saving, `fork` and `plan` decide what each record becomes, `attach` and `sweep` mend what refers to it,
//!   `rewrite` patches the file's bytes, and `save` puts them in place unless there is a `conflict`.

mod anonymise;
mod assign;
mod attach;
mod attribute;
mod change;
mod classify;
mod conflict;
mod constraint;
mod date;
mod draft;
mod effect;
mod encode;
mod excerpt;
mod fix;
mod fork;
mod guids;
mod history;
mod identity;
mod journal;
mod log;
mod material;
mod named;
mod pending;
mod place;
mod plan;
mod read_back;
mod request;
mod rewrite;
mod rules;
mod save;
mod storey;
mod strip;
mod sweep;
mod syntax;
mod transfer;
mod typed;
mod unit;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

pub use self::anonymise::Anonymised;
use self::assign::Assigned;
use self::attribute::AttributeLog;
pub use self::change::{Change, ChangeKind, ChangeValue, Subject};
use self::classify::Recoding;
use self::conflict::FileVersion;
pub(crate) use self::date::read as read_date;
use self::encode::Encoder;
use self::identity::GuidSupply;
pub use self::journal::Checkpoint;
use self::journal::Journal;
use self::log::Entry;
use self::material::NewMaterial;
pub use self::place::Expected;
use self::place::Finder;
use self::rules::Watched;
use self::strip::Stripped;
pub(crate) use self::sweep::{is_remark, mentions_of};
use crate::Model;
use crate::load::ObjectId;

/// Changes to a [`Model`]'s data, kept beside it until they are [saved](Self::save). The model stays as it is.
///
/// Every record that the changes do not concern is saved byte for byte. A set or a property that other elements share
/// is copied first, and a value set on an occurrence leaves its type alone. Values are written in the file's units and
/// under the names of its release. A call that fails changes nothing, and a [`transaction`](Self::transaction) does
/// the same for several.
///
/// ```
/// use psets_core::entity::IfcWall;
/// use psets_core::measure::PositiveLength;
/// use psets_core::pset;
/// use psets_ifc::Model;
///
/// #[pset(name = "Acme_Lining", applies_to(IfcWall))]
/// pub struct Lining {
///     pub thickness: Option<PositiveLength>,
/// }
///
/// let model = Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let mut edit = model.edit();
/// for wall in model.elements::<IfcWall>() {
///     edit.set(wall, Lining::THICKNESS, PositiveLength::from_millimetres(12.5))?;
/// }
/// let edited = Model::from_bytes(edit.to_bytes()?)?;
/// let wall = edited.elements::<IfcWall>().next().unwrap();
/// assert_eq!(wall.get(Lining::THICKNESS)?.unwrap().si(), 0.0125);
/// # Ok::<(), psets_ifc::Error>(())
/// ```
pub struct Edit<'m> {
    model: &'m Model,
    finder: Finder<'m>,
    encoder: Encoder<'m>,
    log: Journal<ObjectId, Entry<'m>>,
    /// By a hash of an element and of folded names, the position of the entry that last added such a property.
    added: foldhash::HashMap<u64, usize>,
    stripped: Stripped<'m>,
    attributes: AttributeLog<'m>,
    classifications: Journal<ObjectId, Recoding>,
    materials: Journal<ObjectId, NewMaterial>,
    /// `None` leaves an element where it is.
    storeys: Journal<ObjectId, Option<ObjectId>>,
    /// By the type that has taken the value.
    assigned: Journal<ObjectId, Assigned<'m>>,
    /// What has been changed and not judged yet.
    watched: Vec<Watched<'m>>,
    defers_rules: bool,
    time: Option<i64>,
    guids: Option<Arc<GuidSupply>>,
    /// The model's own file as this edit has last saved it.
    saved: Mutex<Option<FileVersion>>,
}

impl Model {
    /// Starts an edit.
    pub fn edit(&self) -> Edit<'_> {
        Edit {
            model: self,
            finder: Finder::new(self),
            encoder: Encoder::new(self),
            log: Journal::default(),
            added: foldhash::HashMap::default(),
            stripped: Stripped::default(),
            attributes: Journal::default(),
            classifications: Journal::default(),
            materials: Journal::default(),
            storeys: Journal::default(),
            assigned: Journal::default(),
            watched: Vec::new(),
            defers_rules: false,
            time: None,
            guids: None,
            saved: Mutex::default(),
        }
    }
}

/// Options.
impl<'m> Edit<'m> {
    /// Supplies the time, in seconds since 1970, so that a save can be reproduced.
    ///
    /// It is written only into the owner history that an IFC2X3 file gets if it has none. Without it the system's clock
    /// is read, and where there is none the time is 0.
    #[must_use]
    pub fn with_time(self, seconds: i64) -> Self {
        Self { time: Some(seconds), ..self }
    }

    /// Supplies the GlobalIds of new records, so that a save can be reproduced. Without it they are random.
    ///
    /// Each save calls `supply` with 0, 1, 2 and so on, and takes the result for the 128 bits of a GlobalId. One that
    /// the file has already is passed over.
    ///
    /// ```
    /// use psets_core::PropertyType;
    /// use psets_core::measure::Label;
    ///
    /// let model = psets_ifc::Model::from_bytes(
    ///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    ///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
    ///      ENDSEC; END-ISO-10303-21;",
    /// )?;
    /// let mut edit = model.edit().with_time(0).with_guids(u128::from);
    /// edit.set_value(model.element_by_id(1).unwrap(), "Notes", "Finish", &Label::from("Paint").to_value())?;
    /// assert_eq!(edit.to_bytes()?, edit.to_bytes()?);
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    #[must_use]
    pub fn with_guids(self, supply: impl Fn(u64) -> u128 + Send + Sync + 'static) -> Self {
        Self { guids: Some(Arc::new(supply)), ..self }
    }

    /// Judges rules once all the changes are made, and not at each call. Then two values that must agree can be set
    /// one after the other, in any order.
    ///
    /// This concerns the rules of sets, and the schema's rules between an element's attributes. They are judged by
    /// [`check_rules`](Self::check_rules), and before each save.
    #[must_use]
    pub fn with_rules_deferred(self) -> Self {
        Self { defers_rules: true, ..self }
    }

    /// The model as it was read, without the edit.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// Starts an edit of the model that this one [has made](Self::to_model), with the same options. It may replace a
    /// file that this edit has saved.
    pub fn continued_on<'n>(&self, edited: &'n Model) -> Edit<'n> {
        let saved = Mutex::new(*self.saved.lock().unwrap_or_else(PoisonError::into_inner));
        Edit { defers_rules: self.defers_rules, time: self.time, guids: self.guids.clone(), saved, ..edited.edit() }
    }
}

impl fmt::Debug for Edit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").field("model", self.model).finish_non_exhaustive()
    }
}
