//! For each item, the representations that a [native](crate::natives) function has found it in. Threads share this.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use crate::index::InstanceIndex;
use crate::value::SHORT;

/// Stands for a list of representations: none, one by its index, a few by the number of their list, or many.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entry(u32);

impl Entry {
    const NOT_YET: Self = Self(0);
    pub(crate) const NONE: Self = Self(1);
    /// So many that each thread keeps the list only for a while.
    pub(crate) const MANY: Self = Self(2);
    const FIRST_INDEX: u32 = 3;
    const FIRST_LIST: u32 = 1 << 31;

    #[inline]
    pub(crate) fn only(InstanceIndex(only): InstanceIndex) -> Option<Self> {
        (only < Self::FIRST_LIST - Self::FIRST_INDEX).then(|| Self(Self::FIRST_INDEX + only))
    }

    /// The entry for both lists together, if one adds nothing to the other.
    #[inline]
    pub(crate) fn along_with(self, other: Self) -> Option<Self> {
        match (self, other) {
            (_, Self::MANY) => None,
            (Self::NONE, _) => Some(other),
            _ => (other == self || other == Self::NONE).then_some(self),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Few<'h> {
    One(InstanceIndex),
    Listed(&'h [InstanceIndex]),
}

impl Few<'_> {
    #[inline]
    pub(crate) fn all(&self) -> &[InstanceIndex] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Listed(all) => all,
        }
    }
}

pub(crate) struct Holders {
    entries: Vec<AtomicU32>,
    lists: boxcar::Vec<Box<[InstanceIndex]>>,
}

impl Holders {
    pub(crate) fn new(instances: usize) -> Self {
        Self { entries: (0..instances).map(|_| AtomicU32::new(Entry::NOT_YET.0)).collect(), lists: boxcar::Vec::new() }
    }

    #[inline]
    pub(crate) fn entry(&self, item: InstanceIndex) -> Option<Entry> {
        Some(Entry(self.entries[item.0 as usize].load(Acquire))).filter(|&entry| entry != Entry::NOT_YET)
    }

    #[inline]
    pub(crate) fn few(&self, Entry(number): Entry) -> Few<'_> {
        match number {
            ..Entry::FIRST_INDEX => Few::Listed(&[]),
            Entry::FIRST_INDEX..Entry::FIRST_LIST => Few::One(InstanceIndex(number - Entry::FIRST_INDEX)),
            Entry::FIRST_LIST.. => Few::Listed(&self.lists[(number - Entry::FIRST_LIST) as usize]),
        }
    }

    /// `like` is an entry that may well stand for the same list already.
    pub(crate) fn store(&self, item: InstanceIndex, found: &[InstanceIndex], like: Option<Entry>) -> Entry {
        let entry = match (found, like) {
            ([], _) => Entry::NONE,
            (&[only], _) if let Some(entry) = Entry::only(only) => entry,
            (_, Some(like)) if self.few(like).all() == found => like,
            _ if found.len() > SHORT => Entry::MANY,
            _ => {
                let number = u32::try_from(self.lists.push(found.into())).ok();
                number.and_then(|number| number.checked_add(Entry::FIRST_LIST)).map_or(Entry::MANY, Entry)
            }
        };
        self.set(item, entry);
        entry
    }

    #[inline]
    pub(crate) fn set(&self, item: InstanceIndex, entry: Entry) {
        self.entries[item.0 as usize].store(entry.0, Release);
    }
}
