//! A table with a row for each group of elements.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::{HashMap, HashSet};
use psets_core::text::same_name;
use psets_ifc::{Element, parallel};

use super::eval::Evaluator;
use super::ledger::{Ledger, Line, Tally};
use super::order::Rank;
use super::overlap::{Fate, Nesting, Repeats};
use super::plan::{COUNT, Item, Plan};
use super::split::{Key, Keys, Reading, Terms};
use super::sum::{Sum, Term};
use super::{Cell, Column, ColumnType, Table};
use crate::query::{Judges, Target};
use crate::text::{counted, nominal};
use crate::{Diagnostic, Error, ErrorKind};

pub(super) struct Groups {
    sums: Vec<Sum>,
    /// The position of each column to sort by, with whether it descends.
    orders: Vec<(usize, bool)>,
    /// The keys of each group.
    groups: Vec<Vec<Key>>,
    /// The position of each group, by the [`identity`] of its keys.
    positions: HashMap<Vec<String>, usize>,
    /// By a hash that is quick to take, the group that such keys last went into.
    likely: HashMap<u64, usize>,
    ledger: Ledger,
    repeats: Repeats,
    /// The elements that have several materials whose shares are not known.
    undivided: usize,
    /// Whether a sum is of something that layers share.
    pub(super) has_shares: bool,
}

impl Groups {
    pub(super) fn new(plan: &Plan) -> Result<Self, Error> {
        let items = || plan.groups.iter().map(Some).chain([None]).chain(plan.sums.iter().map(Some));
        let titles: Vec<_> = items().map(|item| item.map_or(COUNT, |item| &item.title)).collect();
        let mut seen = HashSet::default();
        if let Some(title) = titles.iter().find(|title| !seen.insert(**title)) {
            let message =
                format_args!("two columns would be called {title}; give one a title, as in Title = {{{title}}}");
            return Err(Error::new(ErrorKind::Query, message));
        }
        let position = |(order, is_descending): &(Item, bool)| {
            let has_field = |item: &Item| plan.field_of(order).is_some_and(|field| Some(field) == plan.field_of(item));
            let exact = titles.iter().position(|title| *title == order.title);
            let at = exact.or_else(|| {
                items().zip(&titles).position(|(it, title)| same_name(title, &order.title) || it.is_some_and(has_field))
            });
            at.map(|at| (at, *is_descending)).ok_or_else(|| {
                let message =
                    format_args!("a group has no single {}; sort by one of {}", order.title, titles.join(", "));
                Error::new(ErrorKind::Query, message)
            })
        };
        let (orders, sums) =
            (plan.orders.iter().map(position).collect::<Result<_, _>>()?, plan.sums.iter().map(Sum::new).collect());
        let (groups, positions, likely, ledger, repeats) = Default::default();
        Ok(Self { sums, orders, groups, positions, likely, ledger, repeats, undivided: 0, has_shares: false })
    }

    /// `judges` are given if they choose layers.
    pub(super) fn add<'m>(
        &mut self,
        evaluator: &Evaluator<'_, 'm>,
        elements: &[Element<'m>],
        judges: Option<&Judges<'_, 'm>>,
    ) -> Result<(), Error> {
        let Some(first) = elements.first() else { return Ok(()) };
        let counts = if self.sums.is_empty() { vec![true; elements.len()] } else { self.repeats.sift(elements) };
        let readings = parallel::gather(elements.len(), &|share, readings| {
            let mut made = Keys::default();
            for at in share.filter(|at| counts[*at]) {
                readings.extend(Reading::of(elements[at], evaluator, judges, &mut made).transpose());
            }
        });
        let mut readings = readings.into_iter().collect::<Result<Vec<_>, _>>()?;
        let elements: Vec<_> =
            readings.iter().map(|reading| reading.element).filter(|_| !self.sums.is_empty()).collect();
        let (nesting, mut columns, mut is_split) = (Nesting::of(&elements), Vec::new(), Vec::new());
        // By material, the parts of a whole that has none say more than it does.
        let is_by_material = evaluator.plan.groups.iter().any(|key| key.reach.is_of_layers);
        let lacks_material =
            |it: &Element<'_>| it.parts().next().is_some() && it.materials().is_ok_and(|all| all.is_empty());
        let gives_way = parallel::map(&elements, |element| is_by_material && lacks_material(element));
        for (at, sum) in self.sums.iter_mut().enumerate() {
            let mut column = readings.iter().map(|reading| reading.terms(at, sum)).collect::<Result<Vec<_>, _>>()?;
            is_split.push(sum.item.reach.is_of_layers || column.iter().any(|terms| matches!(terms, Terms::Split(_))));
            let offered =
                |(terms, gives_way): (&Terms, &bool)| if *gives_way { Term::default() } else { terms.total() };
            let fates = nesting.fates(&column.iter().zip(&gives_way).map(offered).collect::<Vec<_>>());
            for (terms, fate) in column.iter_mut().zip(fates).filter(|(_, fate)| *fate != Fate::Counts) {
                sum.in_wholes += usize::from(fate == Fate::InWhole && terms.total().number().is_some());
                *terms = Terms::Whole(Term::default());
            }
            columns.push(column);
        }
        self.has_shares |= is_split.contains(&true);
        self.ledger.begin_file(first.model());
        let guids = parallel::map(&readings, |reading| reading.element.guid().into());
        for ((at, reading), guid) in readings.iter().enumerate().zip(guids) {
            let (terms, mut lines) = (columns.iter().map(|column| &column[at]).collect::<Vec<_>>(), Vec::<Line>::new());
            for (keys, terms) in reading.lines(&terms, &is_split) {
                let group = self.position(keys);
                match lines.iter_mut().find(|line| line.group == group) {
                    Some(line) => line.terms.iter_mut().zip(terms).for_each(|(total, term)| *total = total.plus(term)),
                    None => lines.push(Line { group, terms }),
                }
            }
            self.undivided += usize::from(reading.is_undivided && is_split.contains(&true));
            self.ledger.push(guid, lines);
        }
        parallel::each(
            Vec::from_iter(parallel::shares(readings.len()).iter().rev().map(|it| readings.split_off(it.start))),
            drop,
        );
        Ok(())
    }

    fn position(&mut self, keys: &[Key]) -> usize {
        let mut hasher = self.likely.hasher().build_hasher();
        keys.iter().for_each(|key| (key.0.as_str(), key.0.as_f64().map(f64::to_bits)).hash(&mut hasher));
        let hash = hasher.finish();
        if let Some(at) = self.likely.get(&hash).filter(|at| self.groups[**at] == keys) {
            return *at;
        }
        let at = *self.positions.entry(keys.iter().map(|key| identity(&key.0)).collect()).or_insert(self.groups.len());
        self.likely.insert(hash, at);
        if at == self.groups.len() {
            self.groups.push(keys.to_vec());
        }
        // Of the spellings of one key the least counts, and not that of the first record.
        for (known, key) in self.groups[at].iter_mut().zip(keys) {
            if key.1.compare(&known.1, false).is_lt() {
                known.clone_from(key);
            }
        }
        at
    }

    /// `columns` are those of the keys and of the sums.
    pub(super) fn finish(
        mut self,
        plan: &Plan,
        mut columns: Vec<Column>,
        said: &mut Vec<Diagnostic>,
    ) -> Result<Table, Error> {
        let (sums, keys) = (self.sums.len(), plan.groups.len());
        let file = plan.groups.iter().position(|key| plan.field_of(key).is_some_and(|it| *it.target() == Target::File));
        let named = |group: usize| self.groups[group].iter().filter(|key| key.0 != Cell::Null).count();
        let clash = self.ledger.settle(sums, if file.is_none() { Some(&named) } else { None }).into_iter().next();
        match (&clash, file) {
            (Some(clash), None) => return Err(clash.refusal(&self.sums)),
            (Some(clash), _) => {
                said.push(Diagnostic::note(format_args!("the files have no total, since {}", clash.cause(&self.sums))))
            }
            _ => said.extend(self.ledger.note()),
        }
        let all = self.ledger.tallies(sums, 1, |_| 0, clash.is_some()).remove(0);
        let leaves = self.ledger.tallies(sums, self.groups.len(), |group| group, file.is_some());
        said.extend(self.sums.iter().enumerate().flat_map(|(at, sum)| all.notes(at, sum)).chain(self.repeats.notes()));
        if self.undivided > 0 {
            let elements = counted(self.undivided, "element");
            said.push(Diagnostic::note(format_args!("{elements}: the file gives no share of their several materials")));
        }

        let lacks = |at: &usize| all.missing[*at] > 0 || leaves.iter().any(|leaf| leaf.missing[*at] > 0);
        let incomplete: Vec<_> = (0..sums).filter(lacks).collect();
        columns.insert(keys, Column::new(COUNT, ColumnType::Integer));
        columns.extend(
            incomplete.iter().map(|at| Column::new(format!("missing {}", plan.sums[*at].title), ColumnType::Integer)),
        );
        let mut table = Table { keys, ..Table::new(columns) };
        let row = |named: &[Key], tally: &Tally| {
            let name = |key: &Key| if let Cell::Texts(_) = key.0 { key.0.to_string().into() } else { key.0.clone() };
            let mut row: Vec<_> = named.iter().map(name).collect();
            row.resize(keys, Cell::Null);
            row.push(tally.count.into());
            for (sum, total) in self.sums.iter().zip(&tally.totals) {
                row.push(sum.cell(total)?);
            }
            row.extend(incomplete.iter().map(|at| Cell::from(tally.missing[*at])));
            Ok::<_, Error>(row)
        };
        if keys == 0 {
            table.push(row(&[], &all)?);
            return Ok(table);
        }
        let rows = self.groups.iter().zip(&leaves).enumerate().filter(|(_, (_, tally))| tally.count > 0);
        let mut rows =
            rows.map(|(group, (named, tally))| Ok((group, row(named, tally)?))).collect::<Result<Vec<_>, Error>>()?;
        rows.sort_by(|a, b| self.compare(a, b));

        // The deepest come first, as they do below their rows.
        for level in (1..keys).rev().filter(|level| clash.is_none() || file.is_some_and(|file| file < *level)) {
            let start =
                |group: usize| self.groups[group][..level].iter().map(|key| identity(&key.0)).collect::<Vec<_>>();
            let runs: Vec<_> = rows.chunk_by(|(a, _), (b, _)| start(*a) == start(*b)).collect();
            if runs.iter().map(|run| start(run[0].0)).collect::<HashSet<_>>().len() < runs.len() {
                // The order has taken these groups apart.
                continue;
            }
            let run_of: HashMap<_, _> =
                (0..).zip(&runs).flat_map(|(at, run)| run.iter().map(move |(group, _)| (*group, at))).collect();
            let tallies =
                self.ledger.tallies(sums, runs.len(), |group| run_of[&group], file.is_some_and(|file| file < level));
            let mut end = 0;
            for (run, tally) in runs.iter().zip(&tallies) {
                end += run.len();
                table.subtotals.push((end, level, row(&self.groups[run[0].0][..level], tally)?));
            }
        }
        table.subtotals.sort_by_key(|(end, ..)| *end);
        table.totals = clash.is_none().then(|| row(&[], &all)).transpose()?;
        rows.into_iter().for_each(|(_, cells)| table.push(cells));
        Ok(table)
    }

    /// By the layout's orders, and then by the keys as they are shown.
    fn compare(&self, a: &(usize, Vec<Cell>), b: &(usize, Vec<Cell>)) -> Ordering {
        let shown = |at: usize, is_descending| Rank::of_cell(&a.1[at]).compare(&Rank::of_cell(&b.1[at]), is_descending);
        let asked = self.orders.iter().map(|&(at, is_descending)| match self.groups[a.0].get(at) {
            Some(key) => key.1.compare(&self.groups[b.0][at].1, is_descending),
            None => shown(at, is_descending),
        });
        asked
            .chain((0..self.groups[a.0].len()).map(|at| shown(at, false)))
            .find(|it| it.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

/// Equal for the keys of one group. Neither the order of several names counts, nor what a change of unit rounds.
fn identity(key: &Cell) -> String {
    match key {
        Cell::Null => String::new(),
        Cell::Boolean(truth) => truth.to_string(),
        Cell::Integer(number) => number.to_string(),
        Cell::Number(number) | Cell::Measure { number, .. } => {
            // Adding zero makes one group of 0 and -0.
            format!("{}{}", nominal(*number) + 0.0, key.unit().unwrap_or_default())
        }
        Cell::Texts(names) => {
            let mut names: Vec<_> = names.iter().map(String::as_str).collect();
            names.sort_unstable();
            format!("\"{}", names.join("; "))
        }
        _ => format!("\"{key}"),
    }
}
