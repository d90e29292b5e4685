//! A delivery at a glance: its models by its specifications and codes, the worst of both first.

use std::cmp::Reverse;

use serde::Serialize;

use super::{Report, Score, Status, Subject};

#[derive(Serialize)]
pub(super) struct Matrix {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    /// How many specifications have no column, since they apply to nothing in any model.
    pub(super) idle: usize,
}

/// One heading in all models.
#[derive(Serialize)]
pub(super) struct Column {
    pub(super) heading: usize,
    pub(super) total: Tile,
    /// How many elements meet each of its requirements.
    pub(super) met: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct Row {
    pub(super) model: usize,
    /// By column; `None` where it applies to nothing.
    pub(super) tiles: Vec<Option<Tile>>,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Tile {
    pub(super) status: Status,
    /// `None` for a code.
    pub(super) applicable: Option<usize>,
    pub(super) affected: usize,
}

impl Tile {
    pub(super) fn score(self) -> Option<Score> {
        self.applicable.map(|checked| Score { checked, passed: checked - self.affected })
    }

    fn and(self, other: Self) -> Self {
        let applicable = self.applicable.zip(other.applicable).map(|(own, other)| own + other);
        Self { status: self.status.min(other.status), applicable, affected: self.affected + other.affected }
    }
}

impl Report {
    pub(super) fn matrix(&self) -> Matrix {
        let mut tiles = vec![vec![None; self.headings.len()]; self.models.len()];
        let mut met: Vec<_> = self.headings.iter().map(|heading| vec![0; heading.requirements.len()]).collect();
        for (part, section) in
            self.sections().filter(|(part, it)| part.subject != Subject::Changes && it.status != Status::Idle)
        {
            let (status, applicable, affected) = (section.status, section.applicable, section.affected);
            tiles[part.model][section.heading] = Some(Tile { status, applicable, affected });
            met[section.heading].iter_mut().zip(&section.met).for_each(|(all, own)| *all += own);
        }
        let column = |(heading, met)| {
            let total = tiles.iter().filter_map(|row: &Vec<Option<Tile>>| row[heading]).reduce(Tile::and)?;
            Some(Column { heading, total, met })
        };
        let mut columns: Vec<_> = met.into_iter().enumerate().filter_map(column).collect();
        columns.sort_by_key(|Column { heading, total, .. }| {
            (self.headings[*heading].subject, total.status, total.score().map(Score::rank), Reverse(total.affected))
        });
        let row =
            |model: usize| Row { model, tiles: columns.iter().map(|column| tiles[model][column.heading]).collect() };
        let idle = self.headings.iter().filter(|heading| heading.subject != Subject::Changes).count() - columns.len();
        Matrix { rows: self.models.ranked().into_iter().map(row).collect(), columns, idle }
    }
}
