//! Where each instance's text is: twelve bytes for a plain record, and an extent besides for any other.

use std::ops::Range;

use foldhash::HashMap;

/// Stands for the id of a record that has none, until it is given one.
pub(crate) const NO_ID: u64 = u64::MAX;

const LENGTH_BITS: u32 = 12;
const LONGEST: u16 = (1 << LENGTH_BITS) - 1;
const START_BITS: u32 = u32::BITS + u16::BITS - LENGTH_BITS;

/// Stands for the number of a shape from this one on, which only edits can reach.
const RARE_SHAPE: u16 = u16::MAX;

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
struct Packed {
    id: u32,
    /// The low bits of the offset, or the number of the extent.
    start: u32,
    /// The high bits of the offset, above the length. It is 0 if there is an extent.
    rest: u16,
}

impl Packed {
    fn of_extent(number: usize) -> Self {
        Self { id: 0, start: number as u32, rest: 0 }
    }

    #[inline(always)]
    fn span(self) -> Range<usize> {
        let start = (u64::from(self.rest >> LENGTH_BITS) << u32::BITS | u64::from(self.start)) as usize;
        start..start + usize::from(self.rest & LONGEST)
    }
}

/// All about a record's text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) id: u64,
    /// Its place in the file, from its name to its `;`. It is empty for a new instance.
    pub(crate) span: Range<usize>,
    /// The offset after its `=`.
    pub(crate) body: usize,
    /// What an edit has put in place of the body.
    pub(crate) edited: Option<Box<[u8]>>,
    /// Whether an edit has changed its id, so that saving must write it.
    pub(crate) is_renamed: bool,
    /// Whether reading chose its id, because the file gives it none or another instance's.
    pub(crate) is_provisional: bool,
    /// Whether it is written inside another record, as the drafts allow.
    pub(crate) is_embedded: bool,
    /// Whether it is plain, and has an extent only because its id, offset or length is large.
    is_plain: bool,
}

impl Extent {
    pub(crate) fn new(id: u64, start: usize, body: usize, end: usize) -> Self {
        Self { id, span: start..end, body, ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Records {
    packed: Vec<Packed>,
    /// Each reference is checked by its target's shape, so these are kept close together.
    shapes: Vec<u16>,
    rare_shapes: HashMap<usize, u32>,
    extents: Vec<Extent>,
}

fn body_of(text: &[u8], start: usize) -> usize {
    start + text[start..].iter().position(|&byte| byte == b'=').map_or(0, |equals| equals + 1)
}

impl Records {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.packed.len()
    }

    /// If there is no room for those `needed` now, makes it for all that are `expected`.
    pub(crate) fn make_room(&mut self, needed: usize, expected: usize) {
        if self.packed.capacity() - self.packed.len() < needed {
            let _only_a_guess = (self.packed.try_reserve(expected), self.shapes.try_reserve(expected));
        }
    }

    #[inline]
    pub(crate) fn push_plain(&mut self, id: u64, span: Range<usize>, shape: u32, text: &[u8]) {
        if id >> u32::BITS != 0 || span.len() > LONGEST.into() || span.start as u64 >> START_BITS != 0 {
            let extent = Extent::new(id, span.start, body_of(text, span.start), span.end);
            return self.push_unusual(Extent { is_plain: true, ..extent }, shape);
        }
        let rest = ((span.start as u64 >> u32::BITS) as u16) << LENGTH_BITS | span.len() as u16;
        self.packed.push(Packed { id: id as u32, start: span.start as u32, rest });
        self.shapes.push(shape as u16);
    }

    pub(crate) fn push_unusual(&mut self, extent: Extent, shape: u32) {
        self.packed.push(Packed::of_extent(self.extents.len()));
        self.extents.push(extent);
        self.shapes.push(0);
        self.set_shape(self.len() - 1, shape);
    }

    fn set_shape(&mut self, index: usize, shape: u32) {
        self.shapes[index] = u16::try_from(shape).unwrap_or(RARE_SHAPE);
        if self.shapes[index] == RARE_SHAPE {
            self.rare_shapes.insert(index, shape);
        }
    }

    /// `shapes` maps the other's numbers to these. Both have only been read.
    pub(crate) fn append(&mut self, mut other: Self, shapes: &[u32]) {
        if !other.extents.is_empty() {
            let with_extents = other.packed.iter_mut().filter(|packed| packed.rest == 0);
            with_extents.for_each(|packed| *packed = Packed::of_extent(self.extents.len() + packed.start as usize));
        }
        self.packed.append(&mut other.packed);
        self.shapes.extend(other.shapes.iter().map(|&shape| shapes[usize::from(shape)] as u16));
        self.extents.append(&mut other.extents);
    }

    #[inline(always)]
    fn stored_extent(&self, index: usize) -> Option<&Extent> {
        let packed = self.packed[index];
        (packed.rest == 0).then(|| &self.extents[packed.start as usize])
    }

    #[inline(always)]
    pub(crate) fn shape(&self, index: usize) -> usize {
        match self.shapes[index] {
            RARE_SHAPE => self.rare_shape(index),
            shape => shape.into(),
        }
    }

    #[cold]
    fn rare_shape(&self, index: usize) -> usize {
        self.rare_shapes.get(&index).map_or(0, |&shape| shape as usize)
    }

    #[inline(always)]
    pub(crate) fn id(&self, index: usize) -> u64 {
        self.stored_extent(index).map_or(self.packed[index].id.into(), |extent| extent.id)
    }

    #[inline]
    pub(crate) fn span(&self, index: usize) -> Range<usize> {
        self.stored_extent(index).map_or(self.packed[index].span(), |extent| extent.span.clone())
    }

    /// The span of a record whose head and end are as the standard has them, and which is not edited.
    #[inline(always)]
    pub(crate) fn plain_span(&self, index: usize) -> Option<Range<usize>> {
        match self.stored_extent(index) {
            None => Some(self.packed[index].span()),
            Some(extent) => (extent.is_plain && extent.edited.is_none()).then(|| extent.span.clone()),
        }
    }

    pub(crate) fn is_embedded(&self, index: usize) -> bool {
        self.stored_extent(index).is_some_and(|extent| extent.is_embedded)
    }

    pub(crate) fn is_edited(&self, index: usize) -> bool {
        self.stored_extent(index).is_some_and(|extent| extent.edited.is_some())
    }

    /// A text that ends with the record, and where in it the body starts.
    #[inline]
    pub(crate) fn body<'t>(&'t self, index: usize, text: &'t [u8]) -> (&'t [u8], usize) {
        let span = self.span(index);
        match self.stored_extent(index) {
            Some(Extent { edited: Some(edited), .. }) => (edited, 0),
            Some(extent) => (&text[..span.end], extent.body),
            None => (&text[..span.end], body_of(text, span.start)),
        }
    }

    pub(crate) fn extent(&self, index: usize, text: &[u8]) -> Extent {
        self.stored_extent(index).cloned().unwrap_or_else(|| {
            let span = self.span(index);
            Extent { is_plain: true, ..Extent::new(self.id(index), span.start, body_of(text, span.start), span.end) }
        })
    }

    pub(crate) fn replace(&mut self, index: usize, extent: Extent, shape: u32) {
        match self.packed[index] {
            Packed { rest: 0, start, .. } => self.extents[start as usize] = extent,
            _ => {
                self.packed[index] = Packed::of_extent(self.extents.len());
                self.extents.push(extent);
            }
        }
        self.set_shape(index, shape);
    }
}

const _: () = assert!(stepform_diagnostic::limits::RECORD_TYPES < RARE_SHAPE as usize, "reading meets no rare shape");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_keeps_its_id_span_and_shape_on_either_side_of_each_limit() {
        let (mut records, mut later) = (Records::default(), Records::default());
        let cases = [(1, 4095), (1, 4096), ((1 << 32) - 1, 5), (1 << 32, 5)];
        for part in [&mut records, &mut later] {
            cases.iter().for_each(|&(id, length)| part.push_plain(id, 1..1 + length, 1, b" #1=A();"));
        }
        records.append(later, &[0, 9]);
        for (index, &(id, length)) in cases.iter().cycle().take(8).enumerate() {
            let found = (records.id(index), records.plain_span(index), records.shape(index));
            assert_eq!(found, (id, Some(1..1 + length), if index < 4 { 1 } else { 9 }));
        }
        for shape in [65_534, 65_535, 99_999, 3] {
            records.replace(0, Extent::default(), shape);
            assert_eq!(records.shape(0), shape as usize);
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn an_offset_may_pass_32_bits() {
        let (mut records, start) = (Records::default(), (1 << START_BITS) - 3);
        records.push_plain(7, start..start + 9, 0, b"");
        assert_eq!(records.span(0), start..start + 9);
    }
}
