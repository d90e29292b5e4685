//! A `#[pset]` struct.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, Ident, Path, Visibility, parse_quote};

use crate::args::{self, Arg, RELEASES, Text};
use crate::case::Case;
use crate::derives::Derives;
use crate::entities::{self, Listed};
use crate::errors::Errors;
use crate::facts::{Facts, Subject};
use crate::field::{Field, Property};

const ARGUMENTS: &[&str] = &[
    "name",
    "applies_to",
    "release",
    "template",
    "quantities",
    "complex",
    "group",
    "family",
    "check",
    "rename_all",
    "new",
    "partial",
    "view",
    "standard",
    "unregistered",
    "skip",
    "crate",
];
/// The first three go with quantities too.
const TEMPLATES: &[&str] = &[
    "type_driven_only",
    "type_driven_override",
    "occurrence_driven",
    "performance_driven",
    "material_driven",
    "profile_driven",
];

pub(crate) struct Set {
    pub(crate) ident: Ident,
    pub(crate) visibility: Visibility,
    pub(crate) role: Role,
    /// A family's is its pattern.
    pub(crate) name: Text,
    pub(crate) entities: Vec<Listed>,
    pub(crate) release: Option<String>,
    pub(crate) template: Option<String>,
    pub(crate) quantities: bool,
    pub(crate) partial: bool,
    /// Whether it is a partial look at a set that is defined elsewhere, and so is not registered.
    pub(crate) is_view: bool,
    pub(crate) standard: bool,
    pub(crate) is_registered: bool,
    pub(crate) has_new: bool,
    pub(crate) case: Case,
    pub(crate) check: Option<Path>,
    pub(crate) krate: Path,
    pub(crate) derives: Derives,
    pub(crate) facts: Facts,
    pub(crate) fields: Vec<Field>,
}

/// What a struct declares.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Set,
    /// The parts of a complex property.
    Complex,
    /// Fields that other structs flatten into their own.
    Group,
    /// Whichever set of a pattern an element has.
    Family,
}

impl Role {
    /// Each role that has an argument, with that argument.
    const NAMED: [(Self, &str); 3] = [(Self::Complex, "complex"), (Self::Group, "group"), (Self::Family, "family")];

    fn of(given: &[Arg]) -> Self {
        let named = |arg: &Arg| Self::NAMED.iter().find(|(_, word)| *word == arg.key).map(|&(role, _)| role);
        given.iter().find_map(named).unwrap_or(Self::Set)
    }

    /// Why the role does not take an argument, if it does not.
    fn refusal(self, key: &str) -> Option<String> {
        let (_, own) = Self::NAMED.iter().find(|(role, _)| *role == self)?;
        if key != *own && Self::NAMED.iter().any(|(_, word)| *word == key) {
            return Some(format!("a struct is either `{own}` or `{key}`; keep one"));
        }
        let is_for_sets = match key {
            "name" if self == Self::Family => {
                return Some("a family is named by its pattern; remove `name`".to_owned());
            }
            "template" | "unregistered" | "view" => true,
            "partial" => self == Self::Group,
            "applies_to" => self != Self::Family,
            "check" => self == Self::Complex,
            "release" | "standard" | "absent" | "ifc2x3" | "ifc4" | "ifc4x3" => self != Self::Complex,
            "name" | "label" | "description" | "deprecated" => self == Self::Group,
            _ => false,
        };
        is_for_sets.then(|| format!("`{key}` is for a whole set; remove it or `{own}`"))
    }
}

impl Set {
    pub(crate) fn parse(
        krate: Path,
        arguments: TokenStream,
        input: &mut DeriveInput,
        errors: &mut Errors,
    ) -> Option<Self> {
        let given = args::of_item(arguments, &mut input.attrs, errors);
        let mut set = Self::from_arguments(krate, &given, input, errors);
        set.facts.describe(&input.attrs);
        set.check_name(errors);
        if set.role == Role::Set && given.iter().all(|arg| arg.key != "applies_to") {
            let advice = "write `applies_to(IfcWall, …)`, or `applies_to(IfcObject)` for any object";
            errors.at(set.ident.span(), format!("the set applies to no entity; {advice}"));
        }

        let fields = match &mut input.data {
            Data::Struct(data) if matches!(data.fields, Fields::Named(_)) => &mut data.fields,
            data => {
                let advice = if matches!(data, Data::Enum(_)) { "; for an enum, write `#[pset_enum]`" } else { "" };
                errors.at(input.ident.span(), format!("`#[pset]` goes on a struct with named fields{advice}"));
                strip_helpers(data, errors);
                return None;
            }
        };
        for field in fields {
            set.derives.refuse_serde_attributes(&mut field.attrs, errors);
            set.fields.extend(field.ident.clone().map(|ident| Field::parse(field, ident, set.case, errors)));
        }
        set.check_fields(errors);
        let derived: &[_] = if set.is_lean() { &[] } else { &[("clone", "Clone")] };
        set.derives.merge(input, derived, errors);
        if !set.is_lean() {
            let documentation = crate::rustdoc::of_set(&set);
            input.attrs.push(parse_quote!(#[doc = #documentation]));
        }
        refuse_generics(input, errors).then_some(set)
    }

    /// Whether the expansion is the one that compiles fastest. That is for a catalog, which has up to 1,590 sets in one
    /// build. Its generator has checked and documented them, so the macro need not.
    pub(crate) fn is_lean(&self) -> bool {
        self.standard && !self.is_registered
    }

    fn from_arguments(krate: Path, given: &[Arg], input: &DeriveInput, errors: &mut Errors) -> Self {
        let mut set = Self {
            ident: input.ident.clone(),
            visibility: input.vis.clone(),
            role: Role::of(given),
            name: Text { value: input.ident.unraw().to_string(), span: input.ident.span() },
            entities: Vec::new(),
            release: None,
            template: None,
            quantities: given.iter().any(|arg| arg.key == "quantities"),
            partial: false,
            is_view: false,
            standard: false,
            is_registered: true,
            has_new: false,
            case: Case::Pascal,
            check: None,
            krate,
            derives: Derives::new(&[
                "Default",
                "Debug",
                "Clone",
                "PartialEq",
                "Serialize",
                "Deserialize",
                "JsonSchema",
                "Arbitrary",
            ]),
            facts: Facts::default(),
            fields: Vec::new(),
        };
        for arg in given {
            if let Some(refusal) = set.role.refusal(&arg.key) {
                errors.at(arg.span, refusal);
                continue;
            }
            match arg.key.as_str() {
                "name" => set.name = arg.text(errors).unwrap_or(set.name),
                "family" => set.name = family_pattern(arg, errors).unwrap_or(set.name),
                "applies_to" => set.entities = entities::of_set(arg, errors),
                "release" => set.release = arg.choice(RELEASES, errors),
                "template" => {
                    set.template = arg.choice(if set.quantities { &TEMPLATES[..3] } else { TEMPLATES }, errors)
                }
                "quantities" | "complex" | "group" => _ = arg.flag(errors),
                "partial" => set.partial = arg.flag(errors),
                "view" => set.is_view = arg.flag(errors),
                "standard" => set.standard = arg.flag(errors),
                "unregistered" => set.is_registered = !arg.flag(errors),
                "new" => set.has_new = arg.flag(errors),
                "rename_all" => set.case = Case::parse(arg, errors).unwrap_or(set.case),
                "check" => set.check = arg.path(errors),
                "skip" => set.derives.skip(arg, errors),
                "crate" => set.krate = arg.path(errors).unwrap_or(set.krate),
                _ => set.facts.accept(arg, Subject::Set, ARGUMENTS, errors),
            }
        }
        set
    }

    pub(crate) fn reserved_prefix(&self) -> Option<&'static str> {
        ["Pset_", "Qto_"].into_iter().find(|prefix| self.name.value.starts_with(prefix))
    }

    fn check_name(&self, errors: &mut Errors) {
        if let Some(prefix) =
            self.reserved_prefix().filter(|_| !self.standard && !self.is_view && self.role == Role::Set)
        {
            let advice = "use a prefix of your own, or add `view` to name some properties of a standard set";
            errors.at(self.name.span, format!("the prefix `{prefix}` is reserved; {advice}"));
        }
    }

    /// The compiler compares the names of flattened groups, which the macro cannot see.
    fn check_fields(&self, errors: &mut Errors) {
        let names = self.fields.iter().filter_map(Field::property).flat_map(Property::names);
        errors.repeats(names.map(|name| (name.value.as_str(), name.span)), |name| {
            format!("two properties are named {name:?}; give one another `name` or `alias`")
        });
        let keys = self.fields.iter().map(|field| (field.key.as_str(), field.ident.span()));
        errors.repeats(keys, |key| format!("two fields would have the key `{key}`; rename one"));
        self.fields.iter().for_each(|field| self.check_entities_of(field, errors));
    }

    fn check_entities_of(&self, field: &Field, errors: &mut Errors) {
        let listed = field.property().into_iter().flat_map(|property| &property.applies_to).flat_map(|on| &on.entities);
        let listed: Vec<_> = listed.map(|entity| (entity.name(), entity.span)).collect();
        let Some((_, first)) = listed.first() else { return };
        if self.role != Role::Set {
            return errors.at(*first, "only a field of a whole set can name entities; remove `applies_to`");
        }
        let names = listed.iter().map(|(name, span)| (name.as_str(), *span));
        errors.repeats(names, |entity| format!("`{entity}` is listed twice; keep one"));
        let of_set: Vec<_> = self.entities.iter().map(Listed::name).collect();
        for (name, span) in listed.iter().filter(|(name, _)| !of_set.contains(name)) {
            errors.at(*span, format!("the set does not list `{name}`; add it to the set's `applies_to`"));
        }
        let other = of_set.iter().find(|entity| listed.iter().all(|(name, _)| name != *entity));
        if let Some(other) = other.filter(|_| field.inside_option().is_none()) {
            let advice = "make it an `Option`, and write `required` in its `applies_to`";
            errors.at(field.ident.span(), format!("an `{other}` does not have this field; {advice}"));
        }
    }
}

fn family_pattern(arg: &Arg, errors: &mut Errors) -> Option<Text> {
    let pattern = arg.text(errors)?;
    if !pattern.value.contains('*') {
        errors.at(pattern.span, "a family's pattern has a `*`, as in \"Acme_*Costs\"; for one set, write `name`");
    }
    Some(pattern)
}

/// Takes the helper attributes out of an item that cannot be expanded.
pub(crate) fn strip_helpers(data: &mut Data, errors: &mut Errors) {
    let members: Vec<_> = match data {
        Data::Struct(data) => data.fields.iter_mut().map(|field| &mut field.attrs).collect(),
        Data::Enum(data) => data.variants.iter_mut().map(|variant| &mut variant.attrs).collect(),
        Data::Union(data) => data.fields.named.iter_mut().map(|field| &mut field.attrs).collect(),
    };
    members.into_iter().for_each(|attributes| drop(args::take(attributes, errors)));
}

/// Whether the item is free of generics.
pub(crate) fn refuse_generics(input: &DeriveInput, errors: &mut Errors) -> bool {
    let is_plain = input.generics.params.is_empty();
    if !is_plain {
        errors.on(&input.generics, "a definition has one fixed type per member; remove the generic parameters");
    }
    is_plain
}
