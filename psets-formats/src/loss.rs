//! What a format cannot hold of one set, gathered into a warning for each reason.

use std::fmt::Display;

use psets_core::{Definition, Diagnostic, Diagnostics, Item, PropertyDefinition, Release, Translations};

use crate::draft::Named;

/// Something that a definition can say and a format may have no place for.
#[derive(Clone, Copy)]
pub(crate) enum Aspect {
    Release,
    Template,
    Entities,
    PredefinedTypes,
    Rule,
    /// The labels of the set, and not of its properties.
    SetLabels,
    Labels,
    Descriptions,
    /// Labels beside the one in the chosen language.
    LabelTranslations,
    /// Descriptions beside the one in the chosen language.
    DescriptionTranslations,
    Deprecation,
    OtherReleases,
    Required,
    Range,
    Pattern,
    AllowedValues,
    /// The conversion of a `#[pset_value]` type.
    OwnType,
    PropertyAliases,
    RevitParameter,
    ByEntity,
    Difference,
    /// The unit for people.
    Unit,
    Columns,
    OneItem,
    Items,
    EnumerationName,
    ItemLabels,
    ItemDescriptions,
    Aliases,
    /// What describes the parts of a complex property as a whole.
    PartsTexts,
}

impl Aspect {
    fn noun(self) -> &'static str {
        match self {
            Self::Release => "the release",
            Self::Template => "the template type",
            Self::Entities => "the entities",
            Self::PredefinedTypes => "predefined types",
            Self::Rule => "a rule, which is code",
            Self::SetLabels => "a set's labels",
            Self::Labels => "labels",
            Self::Descriptions => "descriptions",
            Self::LabelTranslations => "labels in other languages",
            Self::DescriptionTranslations => "descriptions in other languages",
            Self::Deprecation => "deprecation",
            Self::OtherReleases => "names and types in other releases",
            Self::Required => "a value being required",
            Self::Range => "a range",
            Self::Pattern => "a pattern",
            Self::AllowedValues => "a list of allowed values that is no enumeration",
            Self::OwnType => "the conversion of a type of your own, which is code",
            Self::PropertyAliases => "a property's aliases",
            Self::RevitParameter => "the name of a Revit parameter",
            Self::ByEntity => "a property that differs by entity, so it is the same on all that the set applies to",
            Self::Difference => "a temperature being a difference",
            Self::Unit => "the unit that people see",
            Self::Columns => "the columns of a two-input table",
            Self::OneItem => "the limit of one item",
            Self::Items => "an enumeration's items",
            Self::EnumerationName => "an enumeration's name",
            Self::ItemLabels => "the labels of items",
            Self::ItemDescriptions => "the descriptions of items",
            Self::Aliases => "the aliases of items",
            Self::PartsTexts => "the labels and descriptions of a complex property's usage",
        }
    }

    fn in_texts(self, labels: &Translations, descriptions: &Translations, language: &str) -> bool {
        let has_more = |texts: &Translations| texts.iter().len() > usize::from(texts.get(language).is_some());
        match self {
            Self::Labels => !labels.is_empty(),
            Self::Descriptions => !descriptions.is_empty(),
            Self::LabelTranslations => has_more(labels),
            Self::DescriptionTranslations => has_more(descriptions),
            _ => false,
        }
    }

    fn in_set(self, set: &Definition, language: &str) -> bool {
        match self {
            Self::Release => set.release().is_some(),
            Self::Template => set.template().is_some(),
            Self::Entities => !set.applies_to().is_empty(),
            Self::PredefinedTypes => set.applies_to().iter().any(|listed| listed.predefined_type().is_some()),
            Self::Rule => set.has_rule(),
            Self::SetLabels => !set.is_complex() && !set.labels().is_empty(),
            Self::Deprecation => set.is_deprecated(),
            Self::OtherReleases => Release::ALL.iter().any(|&release| set.name_in(release) != Some(set.name())),
            Self::PartsTexts => set.is_complex() && !(set.labels().is_empty() && set.descriptions().is_empty()),
            _ => self.in_texts(set.labels(), set.descriptions(), language),
        }
    }

    fn in_property(self, property: &PropertyDefinition, language: &str) -> bool {
        let any_item = |test: fn(&Item) -> bool| property.enumeration().is_some_and(|it| it.items().iter().any(test));
        let differs = |&release: &Release| {
            (property.name_in(release), property.set_in(release)) != (Some(property.name()), None)
                || (property.kind_in(release), property.measures_in(release)) != (property.kind(), property.measures())
        };
        match self {
            Self::Deprecation => property.is_deprecated(),
            Self::OtherReleases => Release::ALL.iter().any(differs),
            Self::Required => property.is_required(),
            Self::Range => property.range().is_some(),
            Self::Pattern => property.pattern().is_some(),
            Self::AllowedValues => !property.allowed_values().is_empty(),
            Self::OwnType => property.has_own_type(),
            Self::PropertyAliases => property.aliases().len() > 0,
            Self::RevitParameter => property.revit_parameter().is_some(),
            Self::ByEntity => !property.applies_to().is_empty(),
            Self::Difference => property.is_difference(),
            Self::Unit => property.unit().is_some(),
            Self::Columns => property.columns().len() > 0,
            Self::OneItem => property.enumeration().is_some() && !property.allows_several_items(),
            Self::Items => property.enumeration().is_some(),
            Self::EnumerationName => property.enumeration().is_some_and(|it| it.name() != property.name()),
            Self::ItemLabels => any_item(|item| !item.labels().is_empty()),
            Self::ItemDescriptions => any_item(|item| !item.descriptions().is_empty()),
            Self::Aliases => any_item(|item| item.aliases().len() > 0),
            _ => self.in_texts(property.labels(), property.descriptions(), language),
        }
    }
}

/// Warns that a file demands more than its definitions will, so that no check against them may pass.
pub(crate) fn drop_demand(report: &mut Diagnostics, line: impl Into<Option<usize>>, message: impl Display) {
    report.push(Diagnostic::warning(message).at_line(line).dropping_demand());
}

pub(crate) struct Losses<'a> {
    set: &'a Definition,
    /// The format, as the subject of a sentence.
    format: &'static str,
    language: &'a str,
    /// Each reason, with the properties that it is about. `None` is the set itself.
    found: Named<(String, Vec<Option<String>>)>,
    left_out: Vec<String>,
    is_left_out: bool,
    /// The reasons for which a required property is left out.
    dropping: Vec<String>,
}

impl<'a> Losses<'a> {
    pub(crate) fn new(set: &'a Definition, format: &'static str, language: &'a str) -> Self {
        Self {
            set,
            format,
            language,
            found: Named::default(),
            left_out: Vec::new(),
            is_left_out: false,
            dropping: Vec::new(),
        }
    }

    /// Records a loss of a property, or of the set itself.
    pub(crate) fn add(&mut self, property: Option<&PropertyDefinition>, reason: impl Display) {
        let (reason, name) = (reason.to_string(), property.map(|property| property.name().to_owned()));
        let (_, subjects) = self.found.entry(&reason, || (reason.clone(), Vec::new()));
        if !subjects.contains(&name) {
            subjects.push(name);
        }
    }

    /// Records that the format has no place for `what`, and so a property or the whole set is not written.
    pub(crate) fn leave_out(&mut self, property: Option<&PropertyDefinition>, what: impl Display) {
        let reason = format!("left out, since {} has no place for {what}", self.format);
        self.add(property, &reason);
        self.dropping.extend(property.is_some_and(PropertyDefinition::is_required).then_some(reason));
        self.left_out.extend(property.map(|property| property.name().to_owned()));
        self.is_left_out |= property.is_none();
    }

    pub(crate) fn lacks(&mut self, property: Option<&PropertyDefinition>, what: impl Display) {
        let format = self.format;
        self.add(property, format_args!("{format} has no place for {what}"));
    }

    /// Whether the property is a difference of temperatures with limits. The format would make them limits of a
    /// temperature, so they are recorded as lost.
    pub(crate) fn lacks_limits_of_difference(&mut self, property: &PropertyDefinition) -> bool {
        let has_limits =
            property.is_difference() && (property.range().is_some() || !property.allowed_values().is_empty());
        if has_limits {
            self.lacks(Some(property), "the limits of a difference, which a checker would shift by 273.15");
        }
        has_limits
    }

    /// Adds those of the aspects that were in what is written, and gives the warnings.
    pub(crate) fn finish(mut self, aspects: &[Aspect], report: &mut Diagnostics) {
        for &aspect in if self.is_left_out { &[] } else { aspects } {
            if aspect.in_set(self.set, self.language) {
                self.lacks(None, aspect.noun());
            }
            self.search(self.set, aspect);
        }
        let set = self.set.name();
        for (reason, subjects) in self.found.into_items() {
            let subject = match subjects.as_slice() {
                [None] => set.to_owned(),
                [Some(property)] => format!("{set}.{property}"),
                several => {
                    let names: Vec<_> = several.iter().map(|name| name.as_deref().unwrap_or("the set")).collect();
                    format!("{set} ({})", names.join(", "))
                }
            };
            let warning = Diagnostic::warning(format_args!("{subject}: {reason}"));
            report.push(if self.dropping.contains(&reason) { warning.dropping_demand() } else { warning });
        }
    }

    fn search(&mut self, set: &Definition, aspect: Aspect) {
        for property in set.properties() {
            if self.left_out.iter().any(|name| name == property.name()) {
                continue;
            }
            let in_parts = property.parts().is_some_and(|parts| aspect.in_set(parts, self.language));
            if in_parts || aspect.in_property(property, self.language) {
                self.lacks(Some(property), aspect.noun());
            }
            property.parts().into_iter().for_each(|parts| self.search(parts, aspect));
        }
    }
}
