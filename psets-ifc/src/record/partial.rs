//! Records of which only the data is in memory, and whatever has to go through the whole file.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;
use psets_core::Release;

use super::{Geometry, Records, classifier};
use crate::own_file::{self, Again, BLOCK, OwnFile, ReadAt};
use crate::step::header::{self, Section};
use crate::step::index::{self, Index};
use crate::step::pieces::{Kept, Reading};
use crate::{Error, parallel, schema, step};

/// The most bytes before the first record. A longer header is left to the reading of the whole.
const HEAD: u64 = 1 << 16;

/// The bytes past a block in which an id that starts in it must end.
const ID_BYTES: usize = 256;

/// The blocks that each thread reads again before any is passed on.
const BLOCKS_AHEAD: usize = 4;

impl Records {
    /// The records that are not geometry, read in pieces. It is `None` for any file but a plain and sound one.
    pub(crate) fn read(file: &dyn ReadAt, length: u64, name: &Arc<Path>, again: Again) -> io::Result<Option<Self>> {
        let mut head = vec![0; length.min(HEAD) as usize];
        file.fill(&mut head, 0)?;
        // Lines are counted by their `\n`.
        let is_countable = head.contains(&b'\n') || !head.contains(&b'\r');
        let Some((schema, release, data_start)) = opening(&head).filter(|_| is_countable) else { return Ok(None) };

        let (classes, threads) = (schema::classes(release), parallel::threads());
        let reading =
            Reading { file, length, block: BLOCK, data_start, classify: &classifier(classes, false), threads };
        Ok(reading.keep()?.map(|kept| Self {
            bytes: kept.bytes,
            index: Index::of(kept.entries, kept.left_out, kept.data_end),
            release,
            schema,
            path: Some(Arc::clone(name)),
            classes,
            lines: kept.lines,
            rest: Some((OwnFile::new(name, length, kept.hashes, again), data_start)),
            geometry: OnceLock::new(),
            is_wrapped: OnceLock::new(),
        }))
    }

    /// The file that has the geometry, unless that is in memory.
    pub(crate) fn rest(&self) -> Option<&Arc<OwnFile>> {
        self.rest.as_ref().map(|(file, _)| file)
    }

    /// It uses no other thread, since it runs under a lock that the tasks of others may wait for.
    pub(super) fn read_geometry(&self, own: &OwnFile, data_start: u64) -> Result<Geometry, Error> {
        let (file, classify) = (own.reopen()?, classifier(self.classes, true));
        let reading =
            Reading { file: &*file, length: own.length, block: BLOCK, data_start, classify: &classify, threads: 1 };
        let kept = reading.keep().map_err(own_file::not_read_again)?;
        let kept = kept.filter(|kept| kept.hashes == own.hashes).ok_or_else(own_file::changed)?;
        let (entries, _) = index::by_id(&kept.entries);
        Ok(Geometry { entries, apart: Some(Kept { entries: Vec::new(), left_out: Vec::new(), ..kept }) })
    }

    /// The length of the whole text.
    pub(crate) fn length(&self) -> u64 {
        self.rest().map_or(self.bytes.len() as u64, |file| file.length)
    }

    /// Gives `take` the whole text as it was read, in blocks. So many threads read them.
    pub(crate) fn each_block(&self, threads: usize, take: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        let Some(own) = self.rest() else { return take(&self.bytes) };
        let failed = |error| io::Error::other(self.placed(error));
        let (file, count) = (own.reopen().map_err(failed)?, own.hashes.len());
        let mut buffers = vec![Vec::new(); if threads > 1 { threads * BLOCKS_AHEAD } else { 1 }];
        for first in (0..count).step_by(buffers.len()) {
            let read = parallel::each((first..count).zip(&mut buffers), |(number, buffer)| {
                own.block(&*file, number, 0, buffer)
            });
            for (outcome, buffer) in read.into_iter().zip(&buffers) {
                outcome.map_err(failed).and_then(|_| take(buffer))?;
            }
        }
        Ok(())
    }

    /// The ids above `limit` that follow a `#` anywhere in the file, geometry and strings included.
    pub(crate) fn mentions_above(&self, limit: u64) -> Result<HashSet<u64>, Error> {
        let search = |text: &[u8], own: usize| step::mentions_above(text, own, limit);
        let Some(own) = self.rest() else {
            let search = |(number, block): (usize, &[u8])| search(&self.bytes[number * BLOCK..], block.len());
            return Ok(HashSet::from_iter(parallel::each(self.bytes.chunks(BLOCK).enumerate(), search).concat()));
        };
        let file = own.reopen().map_err(|error| self.placed(error))?;
        let found = parallel::gather(own.hashes.len(), &|numbers, found| {
            let mut buffer = Vec::new();
            for number in numbers {
                found.push(own.block(&*file, number, ID_BYTES, &mut buffer).map(|length| search(&buffer, length)));
            }
        });
        Ok(HashSet::from_iter(
            found.into_iter().collect::<Result<Vec<_>, _>>().map_err(|error| self.placed(error))?.concat(),
        ))
    }

    /// Tells this file from others.
    pub(crate) fn salt(&self) -> u64 {
        let of_blocks = |own: &Arc<OwnFile>| own.hashes.iter().fold(0, |all: u64, it| all.rotate_left(1) ^ it);
        self.rest().map_or_else(|| own_file::hash(&self.bytes), of_blocks)
    }

    /// It uses no other thread, as [`read_geometry`](Self::read_geometry) does not.
    pub(super) fn longest_line(&self) -> Result<usize, Error> {
        let (mut longest, mut open) = (0, 0);
        self.each_block(1, &mut |block| {
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', block) {
                (longest, open, start) = (longest.max(open + end - start), 0, end + 1);
            }
            open += block.len() - start;
            Ok(())
        })?;
        Ok(longest.max(open))
    }
}

/// The schema's name, its release, and the offset after `DATA;`.
fn opening(head: &[u8]) -> Option<(String, Release, u64)> {
    let header = header::read(head, header::after_magic(head)?).ok()?;
    let Section::Data(start) = header::next_section(head, header.end).ok()? else { return None };
    let (schema, _) = header.schema?;
    Release::of_schema(&schema).map(|release| (schema, release, start as u64))
}
