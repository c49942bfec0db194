//! From an id to a position in file order, in memory that grows with the instances and not with the ids.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::records::{NO_ID, Records};

const ABSENT: u32 = u32::MAX;

const GROUP: u64 = u32::BITS as u64;

#[derive(Clone, Copy, Debug, Default)]
struct Group {
    /// One bit for each id.
    present: u32,
    /// The position of its first record.
    first: u32,
}

#[derive(Debug)]
enum Table {
    /// For ids that rise through the file, one entry for each [`GROUP`] of them from the lowest on.
    Rising(Vec<Group>),
    /// One entry for each id from the lowest on.
    Dense(Vec<u32>),
    /// The ids in order, with where each group of `1 << shift` starts among them. No positions if they are in file order.
    Sorted { shift: u32, starts: Vec<u32>, ids: Vec<u64>, positions: Vec<u32> },
}

#[derive(Debug)]
pub(crate) struct Ids {
    lowest: u64,
    pub(crate) highest: u64,
    table: Table,
    /// What has changed since reading: new ids, and removed ones as `ABSENT`.
    changed: HashMap<u64, u32>,
}

#[inline(always)]
fn among(groups: &[Group], offset: u64) -> Option<u32> {
    let (Group { present, first }, bit) = (*groups.get(usize::try_from(offset / GROUP).ok()?)?, 1 << (offset % GROUP));
    match present {
        u32::MAX => Some(first + (offset % GROUP) as u32),
        _ => (present & bit != 0).then(|| first + (present & (bit - 1)).count_ones()),
    }
}

impl Ids {
    /// Also lists the records that have no id, or that of an earlier one.
    pub(crate) fn new(records: &Records) -> (Self, Vec<usize>) {
        Self::rising(records).map_or_else(|| Self::in_any_order(records), |ids| (ids, Vec::new()))
    }

    /// Most exporters count up, with small gaps. Two bits for each id then serve, and stay in the processor's cache.
    fn rising(records: &Records) -> Option<Self> {
        let (lowest, highest) = records.len().checked_sub(1).map(|last| (records.id(0), records.id(last)))?;
        let last_group = highest.checked_sub(lowest).filter(|_| highest != NO_ID)? / GROUP;
        let last_group = usize::try_from(last_group).ok().filter(|&last| last < records.len())?;
        let (mut groups, mut least) = (vec![Group::default(); last_group + 1], lowest);
        for index in 0..records.len() {
            let id = Some(records.id(index)).filter(|id| (least..=highest).contains(id))?;
            let group = &mut groups[((id - lowest) / GROUP) as usize];
            group.first = if group.present == 0 { index as u32 } else { group.first };
            group.present |= 1 << ((id - lowest) % GROUP);
            least = id + 1;
        }
        Some(Self { lowest, highest, table: Table::Rising(groups), changed: HashMap::default() })
    }

    fn in_any_order(records: &Records) -> (Self, Vec<usize>) {
        let named = || {
            (0..records.len())
                .into_par_iter()
                .with_min_len(1 << 16)
                .map(|index| records.id(index))
                .filter(|&id| id != NO_ID)
        };
        let (lowest, highest) =
            named().map(|id| (id, id)).reduce(|| (u64::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let range = highest.saturating_sub(lowest);
        let mut unnamed = Vec::new();
        let table = if range < 3 * records.len() as u64 + (1 << 17) {
            let mut table = vec![ABSENT; range as usize + 1];
            for index in 0..records.len() {
                match usize::try_from(records.id(index).wrapping_sub(lowest)).ok().and_then(|at| table.get_mut(at)) {
                    Some(entry) if *entry == ABSENT && records.id(index) != NO_ID => *entry = index as u32,
                    _ => unnamed.push(index),
                }
            }
            Table::Dense(table)
        } else {
            Self::sorted(records, lowest, range, &mut unnamed)
        };
        (Self { lowest, highest, table, changed: HashMap::default() }, unnamed)
    }

    fn sorted(records: &Records, lowest: u64, range: u64, unnamed: &mut Vec<usize>) -> Table {
        let id = |index: u32| records.id(index as usize);
        let count = records.len() as u32;
        let mut positions = Vec::new();
        if id(count - 1) == NO_ID || (1..count).any(|index| id(index - 1) >= id(index)) {
            positions = (0..count).collect();
            positions.par_sort_by_key(|&index| id(index));
            let mut previous = NO_ID;
            positions.retain(|&index| {
                let is_new = id(index) != NO_ID && std::mem::replace(&mut previous, id(index)) != id(index);
                unnamed.extend((!is_new).then_some(index as usize));
                is_new
            });
            unnamed.sort_unstable();
        }
        let ids: Vec<u64> = match positions.is_empty() {
            true => (0..count).map(id).collect(),
            false => positions.iter().map(|&index| id(index)).collect(),
        };
        let shift = (2 * (range / ids.len() as u64).clamp(1, 1 << 61)).ilog2() + 1;
        let mut starts = vec![0_u32; (range >> shift) as usize + 2];
        ids.iter().for_each(|id| starts[((id - lowest) >> shift) as usize + 1] += 1);
        (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        Table::Sorted { shift, starts, ids, positions }
    }

    #[inline(always)]
    pub(crate) fn find(&self, id: u64) -> Option<u32> {
        let found = match &self.table {
            Table::Rising(groups) if self.changed.is_empty() => return among(groups, id.wrapping_sub(self.lowest)),
            Table::Dense(table) if self.changed.is_empty() => {
                table.get(usize::try_from(id.wrapping_sub(self.lowest)).ok()?).copied()
            }
            _ => self.find_slowly(id),
        };
        found.filter(|&index| index != ABSENT)
    }

    #[inline(never)]
    fn find_slowly(&self, id: u64) -> Option<u32> {
        self.changed.get(&id).copied().or_else(|| self.find_as_read(id))
    }

    fn find_as_read(&self, id: u64) -> Option<u32> {
        let offset = id.checked_sub(self.lowest)?;
        match &self.table {
            Table::Rising(groups) => among(groups, offset),
            Table::Dense(table) => table.get(usize::try_from(offset).ok()?).copied(),
            Table::Sorted { shift, starts, ids, positions } => {
                let &[first, end] = starts.get(usize::try_from(offset >> shift).ok()?..)?.first_chunk()?;
                let at = first as usize + ids[first as usize..end as usize].binary_search(&id).ok()?;
                Some(positions.get(at).copied().unwrap_or(at as u32))
            }
        }
    }

    pub(crate) fn set(&mut self, id: u64, index: Option<u32>) {
        self.highest = self.highest.max(id);
        self.changed.insert(id, index.unwrap_or(ABSENT));
    }

    /// Whether an instance has, or has had, this id.
    pub(crate) fn is_spent(&self, id: u64) -> bool {
        self.changed.contains_key(&id) || self.find(id).is_some()
    }

    /// An id that no instance has had.
    pub(crate) fn fresh(&self) -> u64 {
        let above = self.highest.checked_add(1).filter(|&id| id != NO_ID);
        above.or_else(|| (self.changed.len() as u64 + 1..).find(|&id| !self.is_spent(id))).unwrap_or_default()
    }
}
