//! Memory for a model's text.

use std::io;
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

/// The least that gets pages of its own.
#[cfg(not(target_family = "wasm"))]
const LARGE: usize = 4 << 20;

pub(crate) enum Bytes {
    Heap(Vec<u8>),
    /// Anonymous memory, which can be had in huge pages. With small ones, faults take longer than the reading.
    #[cfg(not(target_family = "wasm"))]
    Pages(memmap2::MmapMut, usize),
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            #[cfg(not(target_family = "wasm"))]
            Self::Pages(pages, length) => &pages[..*length],
        }
    }
}

#[cfg(not(target_family = "wasm"))]
fn pages(length: usize) -> io::Result<memmap2::MmapMut> {
    // The kernel aligns a mapping to huge pages only if its length is a multiple of them.
    let pages = memmap2::MmapMut::map_anon(length.next_multiple_of(2 << 20))?;
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Ok(pages)
}

impl Bytes {
    pub(crate) fn filled(length: usize, fill: impl FnOnce(&mut [u8]) -> io::Result<()>) -> io::Result<Self> {
        #[cfg(not(target_family = "wasm"))]
        if length >= LARGE {
            let mut pages = pages(length)?;
            return fill(&mut pages[..length]).map(|()| Self::Pages(pages, length));
        }
        let mut bytes = vec![0; length];
        fill(&mut bytes).map(|()| Self::Heap(bytes))
    }
}

/// Bytes that threads append to at once, without knowing how many there will be.
pub(crate) enum Arena<'a> {
    Growing(Mutex<Vec<u8>>),
    /// How much is taken, and the rest. A page costs nothing until it is written.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    Reserved(Mutex<(usize, &'a mut [u8])>),
}

impl Arena<'_> {
    /// What `fill` keeps in an arena that has room for at least so many bytes.
    #[cfg_attr(target_family = "wasm", allow(unused_variables))]
    pub(crate) fn scoped<T>(room: u64, fill: impl FnOnce(&Arena<'_>) -> T) -> (Bytes, T) {
        #[cfg(not(target_family = "wasm"))]
        if let Ok(room @ LARGE..) = usize::try_from(room)
            && let Ok(mut pages) = pages(room)
        {
            let arena = Arena::Reserved(Mutex::new((0, &mut pages[..])));
            let (result, length) = (fill(&arena), arena.keep(std::iter::empty()).unwrap_or_default());
            return (Bytes::Pages(pages, length), result);
        }
        let arena = Arena::Growing(Mutex::default());
        let result = fill(&arena);
        let Arena::Growing(bytes) = arena else { unreachable!() };
        let mut bytes = bytes.into_inner().unwrap_or_else(PoisonError::into_inner);
        bytes.shrink_to_fit();
        (Bytes::Heap(bytes), result)
    }

    /// Appends the parts one after another, and returns the offset of the first; `None` if there is no room.
    pub(crate) fn keep<'p>(&self, parts: impl Iterator<Item = &'p [u8]> + Clone) -> Option<usize> {
        let length = parts.clone().map(<[u8]>::len).sum();
        match self {
            Self::Growing(bytes) => {
                let mut bytes = bytes.lock().unwrap_or_else(PoisonError::into_inner);
                bytes.try_reserve(length).ok()?;
                parts.for_each(|part| bytes.extend_from_slice(part));
                Some(bytes.len() - length)
            }
            Self::Reserved(state) => {
                let (start, mut room) = {
                    let (taken, rest) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
                    let room = rest.split_off_mut(..length)?;
                    (std::mem::replace(taken, *taken + length), room)
                };
                for part in parts {
                    room.split_off_mut(..part.len())?.copy_from_slice(part);
                }
                Some(start)
            }
        }
    }
}
