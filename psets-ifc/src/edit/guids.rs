//! New GlobalIds for the records whose own are malformed or repeated.

use foldhash::HashSet;
use psets_core::entity::IfcProject;
use psets_core::measure::DataType;
use psets_core::{Data, Scalar};

use super::Edit;
use super::attribute::NewAttribute;
use super::log::Encoded;
use super::syntax::string;
use crate::check::guid_bits;
use crate::{Element, guid};

/// GlobalIds.
impl<'m> Edit<'m> {
    /// Gives a new GlobalId to each `wanted` record whose own is malformed or repeats another's, and returns how many
    /// there are. Sets and relationships are among them. No other GlobalId changes.
    ///
    /// Of those that share a GlobalId, one keeps it: one that is not wanted, else an element, else the first. A UUID that
    /// is written out gets the GlobalId of the same bits. Any other new one follows from the record, so that the next
    /// export of the same model gets it again.
    pub fn mend_guids(&mut self, wanted: impl Fn(Element<'m>) -> bool) -> usize {
        let model = self.model;
        let rooted = model.records.iter().filter(|it| it.class().global_id.is_some() && it.class().entity.is_some());
        let readable = rooted.filter(|record| guid_bits(*record).is_some() || record.check_syntax().is_ok());
        let mut elements: Vec<_> = readable.map(|record| model.element_at(record.slot)).collect();
        elements.sort_by_cached_key(|element| (wanted(*element), !element.can_have_properties()));
        let mut taken = HashSet::default();
        elements.retain(|it| !guid_bits(it.record()).is_some_and(|bits| taken.insert(bits)) && wanted(*it));

        let project = model.elements::<IfcProject>().next().map(Element::guid).unwrap_or_default();
        let mut repeats = foldhash::HashMap::<u128, u32>::default();
        for &element in &elements {
            let (old, tag) = (element.guid(), element.attribute_named("Tag").ok().flatten().map(|it| it.to_string()));
            let facts = [
                &project,
                &old,
                &element.entity_name(),
                &element.name().unwrap_or_default(),
                &tag.unwrap_or_default().into(),
            ];
            let seed = hash(0, facts.map(|fact| &**fact).join("\n").as_bytes());
            let count = repeats.entry(seed).or_default();
            let derived = std::iter::repeat_with(|| {
                *count += 1;
                // The marks of a UUID of version 8, which is for bits of one's own making.
                hash(seed, &count.to_le_bytes()) & !(0xF << 76 | 0b11 << 62) | 8 << 76 | 0b10 << 62
            });
            let new = guid::encode(uuid(&old).into_iter().chain(derived).find(|bits| taken.insert(*bits)).unwrap_or(0));
            let Some(attribute) = element.record().class().attribute("GlobalId") else { continue };
            let (encoded, value) = (Encoded { body: string(&new), needs: None }, Data::Text(new.into()));
            let new =
                NewAttribute { element, attribute, encoded, value: Some(Scalar::new(DataType::Identifier, value)) };
            self.attributes.push((element.record().slot, attribute.position), Some(new));
        }
        elements.len()
    }
}

/// The bits of 32 hexadecimal digits, with or without hyphens and braces.
fn uuid(text: &str) -> Option<u128> {
    let digits = text.trim_matches(['{', '}']).replace('-', "");
    (digits.len() == 32).then(|| u128::from_str_radix(&digits, 16).ok())?
}

/// FNV-1a, which is the same on every system and in every version.
fn hash(seed: u128, bytes: &[u8]) -> u128 {
    const OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13B;
    let all = seed.to_le_bytes().into_iter().chain(bytes.iter().copied());
    all.fold(OFFSET, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}
