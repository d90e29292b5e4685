//! The standard's PSD and QTO files, as they are written.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use psets_core::Release;
use psets_formats::generator::{RawProperty, RawSet, parse_psd};

use super::table::key;

/// The sets of one folder, by name.
pub(super) type Sets = BTreeMap<String, RawSet>;

/// A top-level property, in some release.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) set: String,
    pub(super) property: String,
}

impl Place {
    pub(super) fn new(set: &str, property: &str) -> Self {
        Self { set: set.to_owned(), property: property.to_owned() }
    }

    pub(super) fn find<'a>(&self, sets: &'a Sets) -> Option<&'a RawProperty> {
        sets.get(&self.set)?.properties.iter().find(|property| property.name == self.property)
    }

    pub(super) fn find_mut<'a>(&self, sets: &'a mut Sets) -> Option<&'a mut RawProperty> {
        sets.get_mut(&self.set)?.properties.iter_mut().find(|property| property.name == self.property)
    }
}

/// Every top-level property.
pub(super) fn places(sets: &Sets) -> Vec<Place> {
    sets.values().flat_map(|set| set.properties.iter().map(|property| Place::new(&set.name, &property.name))).collect()
}

pub(super) struct Standard {
    pub(super) releases: BTreeMap<Release, Sets>,
    /// The draft of IFC4X3, which still has translated labels.
    pub(super) draft: Sets,
}

impl Standard {
    pub(super) fn load(standard: &Path) -> Result<Self> {
        let release = |release: &Release| Ok((*release, load(&standard.join(key(*release)).join("psd"))?));
        Ok(Self {
            releases: Release::ALL.iter().map(release).collect::<Result<_>>()?,
            draft: load(&standard.join("ifc4x3/psd-draft"))?,
        })
    }

    pub(super) fn sets(&self, release: Release) -> &Sets {
        &self.releases[&release]
    }

    pub(super) fn sets_mut(&mut self, release: Release) -> &mut Sets {
        self.releases.entry(release).or_default()
    }
}

fn load(folder: &Path) -> Result<Sets> {
    let mut sets = Sets::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let path = entry?.path();
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        for set in parse_psd(&path.display().to_string(), &bytes)? {
            ensure!(sets.insert(set.name.clone(), set).is_none(), "{}: another file has this set", path.display());
        }
    }
    Ok(sets)
}
