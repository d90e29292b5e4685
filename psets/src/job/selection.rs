//! A selection as the keys `select`, `entity`, `where` and `or`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Names;
use crate::query::{Selection, Test};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Keys {
    select: Vec<String>,
    entity: Vec<String>,
    /// The first group of tests.
    r#where: Vec<String>,
    /// The other groups.
    or: Vec<Names>,
}

impl Serialize for Selection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut groups = self.groups.iter().map(|tests| tests.iter().map(Test::to_string).collect());
        let (select, entity, r#where) = (self.selectors.clone(), self.entities.clone(), groups.next());
        Keys { select, entity, r#where: r#where.unwrap_or_default(), or: groups.map(Names).collect() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Selection {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let keys = Keys::deserialize(deserializer)?;
        let groups = [keys.r#where].into_iter().chain(keys.or.into_iter().map(|group| group.0));
        let groups = groups.filter(|tests| !tests.is_empty()).map(|tests| tests.iter().map(|it| it.parse()).collect());
        let groups = groups.collect::<Result<_, crate::Error>>().map_err(D::Error::custom)?;
        Ok(Self { selectors: keys.select, entities: keys.entity, groups })
    }
}
