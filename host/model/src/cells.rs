//! Decoded values in flat arrays: nine bytes for each, with a list's elements side by side.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Unset,
    Derived,
    Integer,
    Real,
    Logical,
    /// The position of an instance.
    Reference,
    /// An id.
    Dangling,
    // These are ranges of the pool.
    String,
    Binary,
    Enumeration,
    Name,
    Unreadable,
    // These are ranges of cells. A typed value has its name, then its content.
    List,
    Typed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) tag: Tag,
    pub(crate) data: u64,
}

impl Cell {
    #[inline]
    pub(crate) fn new(tag: Tag, data: u64) -> Self {
        Self { tag, data }
    }

    #[inline]
    pub(crate) fn real(real: f64) -> Self {
        Self::new(Tag::Real, real.to_bits())
    }

    pub(crate) fn logical(value: Option<bool>) -> Self {
        Self::new(Tag::Logical, value.map_or(2, u64::from))
    }

    #[inline]
    pub(crate) fn group(tag: Tag, first: u32, count: u32) -> Self {
        Self::new(tag, u64::from(first) << 32 | u64::from(count))
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        let first = (self.data >> 32) as usize;
        first..first + self.data as u32 as usize
    }
}

/// The values of some records.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    /// Which block this is, for those who must name a value by number.
    pub(crate) number: u32,
    tags: Vec<Tag>,
    data: Vec<u64>,
    pool: String,
}

impl Cells {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tags.len()
    }

    /// Out of range is `$`: a damaged record may have fewer values than its entity.
    #[inline]
    pub(crate) fn get(&self, at: usize) -> Cell {
        match (self.tags.get(at), self.data.get(at)) {
            (Some(&tag), Some(&data)) => Cell { tag, data },
            _ => Cell::new(Tag::Unset, 0),
        }
    }

    #[inline]
    pub(crate) fn text_of(&self, cell: Cell) -> &str {
        self.pool.get(cell.range()).unwrap_or_default()
    }

    /// The cells of a range as reals, if that is what they all are.
    pub(crate) fn reals(&self, range: Range<usize>) -> Option<&[f64]> {
        self.tags
            .get(range.clone())?
            .iter()
            .all(|&tag| tag == Tag::Real)
            .then(|| bytemuck::cast_slice(&self.data[range]))
    }

    #[inline]
    pub(crate) fn text(&mut self, tag: Tag, text: &str) -> Cell {
        self.text_with(tag, |pool| pool.push_str(text)).0
    }

    #[inline]
    pub(crate) fn text_with<T>(&mut self, tag: Tag, write: impl FnOnce(&mut String) -> T) -> (Cell, T) {
        let start = self.pool.len();
        let result = write(&mut self.pool);
        (Cell::group(tag, start as u32, (self.pool.len() - start) as u32), result)
    }

    #[inline]
    pub(crate) fn extend(&mut self, cells: &[Cell]) -> (u32, u32) {
        let first = self.tags.len() as u32;
        self.tags.extend(cells.iter().map(|cell| cell.tag));
        self.data.extend(cells.iter().map(|cell| cell.data));
        (first, cells.len() as u32)
    }

    /// How many cells and bytes of text there are now.
    #[inline]
    pub(crate) fn mark(&self) -> (usize, usize) {
        (self.len(), self.pool.len())
    }

    pub(crate) fn go_back_to(&mut self, (cells, text): (usize, usize)) {
        self.tags.truncate(cells);
        self.data.truncate(cells);
        self.pool.truncate(text);
    }

    /// Visits the position of each instance that a range of cells refers to, at any depth, in the order of the file.
    pub(crate) fn for_each_target(&self, range: Range<usize>, visit: &mut impl FnMut(u32)) {
        range.for_each(|at| self.targets_at(at, visit));
    }

    /// The same for one cell.
    #[inline(always)]
    pub(crate) fn targets_at(&self, at: usize, visit: &mut impl FnMut(u32)) {
        match self.tags.get(at) {
            Some(Tag::Reference) => visit(self.get(at).data as u32),
            Some(Tag::List | Tag::Typed) => self.for_each_target(self.get(at).range(), visit),
            _ => {}
        }
    }

    pub(crate) fn clear(&mut self) {
        self.go_back_to((0, 0));
    }

    pub(crate) fn reserve(&mut self, cells: usize) {
        self.tags.reserve(cells);
        self.data.reserve(cells);
    }

    pub(crate) fn shrink(&mut self) {
        self.tags.shrink_to_fit();
        self.data.shrink_to_fit();
        self.pool.shrink_to_fit();
    }
}
