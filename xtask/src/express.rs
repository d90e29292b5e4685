//! Reads the declarations of an EXPRESS schema: types, and entities with their explicit and inverse attributes.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};

/// The folders of the releases, oldest first.
pub(crate) const RELEASES: [&str; 3] = ["ifc2x3", "ifc4", "ifc4x3"];

#[derive(Default)]
pub(crate) struct Schema {
    pub(crate) entities: BTreeMap<String, Entity>,
    /// Each type's declaration, such as `REAL` or `ENUMERATION OF (A ,B)`, without its rules.
    pub(crate) types: BTreeMap<String, String>,
}

pub(crate) struct Entity {
    pub(crate) parent: Option<String>,
    /// The explicit attributes that the entity declares itself.
    pub(crate) attributes: Vec<Attribute>,
    /// Its own inverse attributes, each declared like `SET [0:?] OF IfcRelNests FOR RelatingObject`.
    pub(crate) inverses: Vec<Attribute>,
    /// The inherited attributes that it derives, for which a record has `*`.
    pub(crate) derived: Vec<String>,
}

pub(crate) struct Attribute {
    pub(crate) name: String,
    /// What follows the colon, such as `OPTIONAL SET [1:?] OF IfcProperty`.
    pub(crate) declaration: String,
}

impl Attribute {
    pub(crate) fn is_list(&self) -> bool {
        self.declaration.contains('[')
    }

    /// The named type, below any `OPTIONAL` and any aggregates.
    pub(crate) fn type_name(&self) -> &str {
        let last = self.declaration.rsplit(' ').next().unwrap_or_default();
        // A width may follow: `BINARY(32)`.
        last.split('(').next().unwrap_or(last)
    }
}

pub(crate) fn load_all(standard: &Path) -> Result<Vec<Schema>> {
    let load = |release: &&str| {
        let path = standard.join(release).join("schema.exp");
        let bytes = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Schema::parse(&String::from_utf8_lossy(&bytes)).with_context(|| format!("in {}", path.display()))
    };
    RELEASES.iter().map(load).collect()
}

impl Schema {
    fn parse(text: &str) -> Result<Self> {
        let text = without_comments(text);
        let mut statements =
            text.split(';').map(|statement| statement.split_whitespace().collect::<Vec<_>>().join(" "));
        let mut schema = Self::default();
        while let Some(statement) = statements.next() {
            if let Some(rest) = statement.strip_prefix("TYPE ") {
                let (name, body) = rest.split_once(" = ").with_context(|| format!("malformed: {statement}"))?;
                schema.types.insert(name.to_owned(), body.to_owned());
            } else if let Some(rest) = statement.strip_prefix("ENTITY ") {
                let name = rest.split(' ').next().unwrap_or_default();
                let parent = rest.split_once("SUBTYPE OF").and_then(|(_, list)| names(list).next()).map(str::to_owned);
                let body: Vec<_> = statements.by_ref().take_while(|statement| statement != "END_ENTITY").collect();
                let inverse = body.iter().position(|statement| statement.starts_with("INVERSE ")).unwrap_or(body.len());
                let (attributes, inverses) = (section(&body[..inverse])?, section(&body[inverse..])?);
                let derived = body.iter().filter_map(|statement| redeclared(statement)).collect();
                schema.entities.insert(name.to_owned(), Entity { parent, attributes, inverses, derived });
            }
        }
        Ok(schema)
    }

    /// The entity and its supertypes, nearest first; nothing if the schema lacks the entity.
    pub(crate) fn ancestors<'a>(&'a self, name: &str) -> Vec<&'a str> {
        let parent = |(_, entity): &(_, &'a Entity)| self.entities.get_key_value(entity.parent.as_ref()?);
        std::iter::successors(self.entities.get_key_value(name), parent).map(|(name, _)| name.as_str()).collect()
    }

    /// All explicit attributes, in the order of a STEP record.
    pub(crate) fn attributes(&self, name: &str) -> Vec<&Attribute> {
        self.ancestors(name).into_iter().rev().flat_map(|name| &self.entities[name].attributes).collect()
    }

    /// Whether a select type admits a simple value, and not only entities.
    pub(crate) fn selects_a_value(&self, name: &str) -> bool {
        match self.types.get(name).map(|body| body.strip_prefix("SELECT")) {
            Some(Some(choices)) => names(choices).any(|choice| self.selects_a_value(choice)),
            Some(None) => !self.types[name].contains('['),
            None => false,
        }
    }

    /// The items of an enumeration type; nothing for any other type.
    pub(crate) fn items(&self, name: &str) -> Vec<&str> {
        let list = self.types.get(name).and_then(|body| body.strip_prefix("ENUMERATION OF"));
        list.map(|list| names(list).collect()).unwrap_or_default()
    }
}

/// The attributes that `statements` start with, as far as the next section.
fn section(statements: &[String]) -> Result<Vec<Attribute>> {
    let is_other = |statement: &str| ["DERIVE ", "UNIQUE ", "WHERE "].iter().any(|word| statement.starts_with(word));
    let attribute = |statement: &String| {
        let (name, rest) = statement.split_once(':').with_context(|| format!("malformed: {statement}"))?;
        let name = name.trim_start_matches("INVERSE ").trim();
        Ok(Attribute { name: name.to_owned(), declaration: rest.trim().to_owned() })
    };
    statements.iter().take_while(|statement| !is_other(statement)).map(attribute).collect()
}

/// The attribute that a statement such as `SELF\IfcNamedUnit.Dimensions : … := …` derives.
fn redeclared(statement: &str) -> Option<String> {
    let (qualified, _) = statement.trim_start_matches("DERIVE ").strip_prefix("SELF\\")?.split_once(':')?;
    Some(qualified.split_once('.')?.1.trim().to_owned())
}

fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|name| !name.is_empty())
}

fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once("(*") {
        kept.push_str(before);
        text = rest.split_once("*)").map_or("", |(_, after)| after);
    }
    kept + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_inherited_attributes_and_enumerations() {
        let schema = Schema::parse(
            "(* a; b *) TYPE Kind = ENUMERATION OF\r\n(ONE\r\n,TWO); END_TYPE;
             ENTITY Base ABSTRACT SUPERTYPE OF (ONEOF (Leaf)); Name : OPTIONAL Label;
             INVERSE Users : SET [0:?] OF Leaf FOR Parts; END_ENTITY;
             ENTITY Leaf SUBTYPE OF (Base); Parts : SET [1:?] OF Base;
             DERIVE SELF\\Base.Name : Label := 'leaf'; END_ENTITY;",
        )
        .unwrap();
        assert_eq!(schema.ancestors("Leaf"), ["Leaf", "Base"]);
        let attributes: Vec<_> = schema.attributes("Leaf").iter().map(|a| (a.name.as_str(), a.type_name())).collect();
        assert_eq!(attributes, [("Name", "Label"), ("Parts", "Base")]);
        assert_eq!(schema.entities["Base"].inverses[0].name, "Users");
        assert_eq!(schema.entities["Leaf"].derived, ["Name"]);
        assert_eq!(schema.items("Kind"), ["ONE", "TWO"]);
    }
}
