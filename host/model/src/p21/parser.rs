//! What the productions of [`record`](super::record) and [`token`](super::token) write to: values, places and flaws.

use std::ops::Range;

use foldhash::HashMap;
use stepform_diagnostic::{Finding, limits};

use super::flaw::Flaw;
use crate::cells::{Cell, Cells, Tag};
use crate::ids::Ids;
use crate::input::Charset;

/// What the meaning of a record's text depends on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'c> {
    pub(crate) charset: Charset,
    pub(crate) ids: Option<&'c Ids>,
    pub(crate) is_draft: bool,
    /// The instances that are written in place of a reference, by their offset in the file.
    pub(crate) embedded: Option<&'c HashMap<usize, u32>>,
}

/// Reusable between records, so that it allocates only at first.
#[derive(Default)]
pub(crate) struct Parser<'c> {
    pub(crate) context: Context<'c>,
    pub(crate) cells: Cells,
    /// Whether to fill `spans`, `keywords` and `flaws`.
    pub(super) is_detailed: bool,
    /// Where each cell is written.
    pub(crate) spans: Vec<Range<usize>>,
    /// The record's entity, or each of a complex one's entities after a space, in upper case.
    pub(crate) keywords: String,
    pub(super) is_complex: bool,
    pub(crate) flaws: Vec<(Flaw, Range<usize>)>,
    /// The elements of the lists that are still open.
    pub(super) pending: Vec<Cell>,
    pending_spans: Vec<Range<usize>>,
    /// How many lists are open inside the record's own.
    pub(super) depth: usize,
    pub(super) word: Vec<u8>,
}

impl<'c> Parser<'c> {
    pub(crate) fn plain(context: Context<'c>) -> Self {
        Self { context, ..Self::default() }
    }

    pub(crate) fn detailed(context: Context<'c>) -> Self {
        Self { context, is_detailed: true, ..Self::default() }
    }

    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.spans.clear();
        self.flaws.clear();
    }

    pub(crate) fn has_flaw(&self, test: impl Fn(Flaw) -> bool) -> bool {
        self.flaws.iter().any(|(flaw, _)| test(*flaw))
    }

    /// The flaws in words, given the text that was parsed.
    pub(crate) fn findings(&self, text: &[u8]) -> impl Iterator<Item = Finding> {
        self.flaws.iter().map(move |(flaw, span)| flaw.at(text, span.clone()))
    }

    #[inline]
    pub(super) fn push(&mut self, cell: Cell, span: Range<usize>) {
        self.pending.push(cell);
        if self.is_detailed {
            self.pending_spans.push(span);
        }
    }

    /// Moves the pending cells from `first` on to their final place, side by side. Gives that place and their number.
    #[inline]
    pub(super) fn settle(&mut self, first: usize) -> (u32, u32) {
        let placed = self.cells.extend(&self.pending[first..]);
        self.pending.truncate(first);
        if self.is_detailed {
            self.spans.extend(self.pending_spans.drain(first..));
        }
        placed
    }

    /// The same, as the one cell that stands for them.
    #[inline(always)]
    pub(super) fn grouped(&mut self, tag: Tag, first: usize) -> Cell {
        let (first, count) = self.settle(first);
        Cell::group(tag, first, count)
    }

    #[cold]
    pub(super) fn report(&mut self, flaw: Flaw, span: Range<usize>) {
        // An error is never crowded out by warnings.
        if self.is_detailed && self.flaws.len() < limits::FINDINGS_PER_RECORD + usize::from(flaw.is_error()) {
            self.flaws.push((flaw, span));
        }
    }
}
