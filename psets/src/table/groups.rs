//! A table with a row for each group of elements.

use std::cmp::Ordering;

use foldhash::HashMap;
use psets_core::text::compare_ignoring_case;
use psets_ifc::Element;
use rayon::prelude::*;

use super::layout::{Elements, Layout};
use super::sum::{Sum, Term, Total};
use super::{Cell, Column, ColumnType, Table, overlap};
use crate::query::{Field, Target};
use crate::text::counted;
use crate::{Diagnostics, Error};

/// The title of the column that counts a group's elements.
pub(super) const COUNT: &str = "count";

pub(super) struct Groups<'q> {
    fields: &'q [Field],
    /// The position of `.Material` among the fields.
    material: Option<usize>,
    sums: Vec<Sum<'q>>,
    /// By the [`identity`] of their keys.
    groups: HashMap<Vec<String>, Group>,
    elements: usize,
    types_left_out: usize,
}

struct Group {
    keys: Vec<Cell>,
    count: usize,
    /// The running number of the element that was counted last, which may come again with another term.
    last: usize,
    /// One for each sum.
    totals: Vec<Total>,
}

/// A material's name, and its share of an element's volume.
struct Share {
    material: Cell,
    fraction: f64,
}

impl<'q> Groups<'q> {
    pub(super) fn new(layout: &'q Layout) -> Self {
        let is_material = |field: &Field| field.links().is_empty() && *field.target() == Target::Material;
        Self {
            fields: &layout.groups,
            material: layout.groups.iter().position(is_material),
            sums: layout.sums.iter().map(Sum::new).collect(),
            groups: HashMap::default(),
            elements: 0,
            types_left_out: 0,
        }
    }

    pub(super) fn add(&mut self, mut selected: Elements<'_>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        if !self.sums.is_empty() && overlap::has_types_and_occurrences(&selected.elements) {
            self.types_left_out += selected.elements.extract_if(.., |element| element.is_type()).count();
        }
        let terms = self.sums.iter_mut().map(|sum| sum.read(&selected, diagnostics)).collect::<Result<Vec<_>, _>>()?;
        let values: Vec<_> = self.fields.iter().map(|field| selected.values(field, diagnostics)).collect();
        let splits = self.material.is_some() && self.sums.iter().any(Sum::is_divisible);
        let shares: Vec<_> =
            selected.elements.par_iter().map(|element| if splits { shares(*element) } else { Vec::new() }).collect();

        for (index, shares) in shares.into_iter().enumerate() {
            let keys = values.iter().map(|values| Cell::from(&values[index])).collect();
            let terms: Vec<_> = terms.iter().map(|terms| terms[index]).collect();
            self.elements += 1;
            self.distribute(keys, &terms, shares);
        }
        Ok(())
    }

    /// Puts one element into its group, or into the group of each of its materials.
    fn distribute(&mut self, mut keys: Vec<Cell>, terms: &[Term], shares: Vec<Share>) {
        let Some(material) = self.material.filter(|_| !shares.is_empty()) else {
            return self.count(&keys, terms.iter().copied().map(Some));
        };
        let divisible: Vec<_> = self.sums.iter().map(Sum::is_divisible).collect();
        let terms = || terms.iter().copied().zip(divisible.iter().copied());
        // An area or a cost has no share for each material, so it stays with all of them together.
        let stays_whole =
            terms().any(|(term, is_divisible)| !is_divisible && matches!(term, Term::Integer(_) | Term::Real(_)));
        if stays_whole {
            self.count(&keys, terms().map(|(term, is_divisible)| (!is_divisible).then_some(term)));
        }
        for share in shares {
            keys[material] = share.material;
            let part =
                |(term, is_divisible): (Term, bool)| (is_divisible || !stays_whole).then(|| term.times(share.fraction));
            self.count(&keys, terms().map(part));
        }
    }

    /// Counts an element in the group of these keys, with a term for each sum that it takes part in.
    fn count(&mut self, keys: &[Cell], terms: impl Iterator<Item = Option<Term>>) {
        let group = self.groups.entry(keys.iter().map(identity).collect()).or_insert_with(|| {
            let named = |key: &Cell| if let Cell::Texts(_) = key { Cell::Text(key.to_string()) } else { key.clone() };
            Group {
                keys: keys.iter().map(named).collect(),
                count: 0,
                last: 0,
                totals: vec![Total::default(); self.sums.len()],
            }
        });
        group.count += usize::from(group.last != self.elements);
        group.last = self.elements;
        group.totals.iter_mut().zip(terms).for_each(|(total, term)| term.into_iter().for_each(|term| total.add(term)));
    }

    pub(super) fn finish(self, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        self.sums.iter().try_for_each(|sum| sum.report(diagnostics))?;
        if self.types_left_out > 0 {
            let types = counted(self.types_left_out, "type");
            diagnostics.note(format_args!("the table leaves out {types}, since occurrences inherit their values"));
        }
        let keys = self.fields.iter().map(|field| Column::new(field.as_str(), ColumnType::Text));
        let sums = self.sums.iter().map(|sum| Column::new(sum.field.as_str(), ColumnType::Number));
        let incomplete = self.sums.iter().filter(|sum| sum.total.missing > 0);
        let missing = incomplete.map(|sum| Column::new(format!("missing {}", sum.field), ColumnType::Integer));
        let mut table = Table::new(keys.chain([Column::new(COUNT, ColumnType::Integer)]).chain(sums).chain(missing));

        let all = Group {
            keys: vec![Cell::Null; self.fields.len()],
            count: self.elements,
            last: self.elements,
            totals: self.sums.iter().map(|sum| sum.total).collect(),
        };
        if self.fields.is_empty() {
            table.push(self.row(&all)?);
            return Ok(table);
        }
        let mut groups: Vec<_> = self.groups.values().collect();
        groups
            .sort_by(|a, b| a.keys.iter().zip(&b.keys).map(|(a, b)| order(a, b)).fold(Ordering::Equal, Ordering::then));
        for group in groups {
            table.push(self.row(group)?);
        }
        table.totals = Some(self.row(&all)?);
        Ok(table)
    }

    fn row(&self, group: &Group) -> Result<Vec<Cell>, Error> {
        let mut row = group.keys.clone();
        row.push(group.count.into());
        let totals = || self.sums.iter().zip(&group.totals);
        for (sum, total) in totals() {
            row.push(sum.cell(total)?);
        }
        row.extend(totals().filter(|(sum, _)| sum.total.missing > 0).map(|(_, total)| Cell::from(total.missing)));
        Ok(row)
    }
}

/// Each material once. It is empty if the shares are not known, or one material has it all.
fn shares(element: Element<'_>) -> Vec<Share> {
    let mut shares: Vec<Share> = Vec::new();
    // A record that cannot be read has been reported with the field's value.
    for part in element.material_parts().unwrap_or_default() {
        let Some(fraction) = part.share() else { return Vec::new() };
        let material = Cell::from(part.material().and_then(Element::name).filter(|name| !name.is_empty()));
        match shares.iter_mut().find(|share| share.material == material) {
            Some(share) => share.fraction += fraction,
            None => shares.push(Share { material, fraction }),
        }
    }
    if shares.len() > 1 { shares } else { Vec::new() }
}

/// Equal for the keys of one group. Neither the order of several names counts, nor what a change of unit rounds.
fn identity(key: &Cell) -> String {
    match key {
        Cell::Null => String::new(),
        Cell::Boolean(truth) => truth.to_string(),
        Cell::Integer(number) => number.to_string(),
        Cell::Number(number) | Cell::Measure { number, .. } => {
            let rounded =
                if number.fract() == 0.0 { *number } else { format!("{number:.11e}").parse().unwrap_or(*number) };
            // Adding zero makes one group of 0 and -0.
            format!("{}{}", rounded + 0.0, key.unit().unwrap_or_default())
        }
        Cell::Texts(names) => {
            let mut names: Vec<_> = names.iter().map(String::as_str).collect();
            names.sort_unstable();
            format!("\"{}", names.join("; "))
        }
        _ => format!("\"{key}"),
    }
}

/// Numbers come first, then text, and the group without a value last.
fn order(a: &Cell, b: &Cell) -> Ordering {
    let rank = |cell: &Cell| (*cell == Cell::Null, cell.as_f64().is_none());
    let by_number = a.as_f64().unwrap_or(0.0).total_cmp(&b.as_f64().unwrap_or(0.0));
    rank(a).cmp(&rank(b)).then(by_number).then_with(|| {
        let (a, b) = (a.to_string(), b.to_string());
        compare_ignoring_case(&a, &b).then(a.cmp(&b))
    })
}
