//! Values are decoded when they are first asked for, a block of records at a time.

use std::sync::OnceLock;

use crate::cells::Cells;
use crate::p21::{Parser, first_opening};
use crate::{Instance, List, Model};

/// Records that are decoded together: few enough that one edit or look-up is cheap.
const BLOCK: usize = 64;

#[derive(Debug)]
pub(crate) struct Block {
    cells: Cells,
    /// The first cell and the number of each record's values.
    roots: [(u32, u32); BLOCK],
}

impl Model {
    /// A record's values, or a complex one's lists of them.
    #[inline]
    pub(crate) fn root(&self, index: usize) -> List<'_> {
        let block = self.block(index / BLOCK);
        let (first, count) = block.roots[index % BLOCK];
        List::in_block(self, &block.cells, first, count)
    }

    #[inline]
    fn block(&self, number: usize) -> &Block {
        self.blocks[number].get_or_init(|| self.decode_block(number, true))
    }

    #[inline(never)]
    fn decode_block(&self, number: usize, may_hurry: bool) -> Box<Block> {
        let mut parser = Parser::plain(self.context());
        parser.cells.reserve(8 * BLOCK);
        let mut roots = [(0, 0); BLOCK];
        for (index, root) in (number * BLOCK..self.records.len()).zip(&mut roots) {
            if let Some(instance) = self.instance_at(index) {
                let usual = self.plain_values(instance).filter(|_| may_hurry).and_then(|(opening, end)| {
                    parser.usual_values(self.source(), opening..end, instance.shape().is_complex())
                });
                *root = usual.unwrap_or_else(|| {
                    let (text, body) = self.records.body(index, self.source());
                    parser.values(text, body)
                });
            }
        }
        let mut cells = parser.cells;
        cells.number = number as u32;
        cells.shrink();
        Box::new(Block { cells, roots })
    }

    /// Decodes every record again, without the fast path, which tests compare it with.
    #[doc(hidden)]
    pub fn decode_plainly(&mut self) {
        self.blocks = (0..self.blocks.len()).map(|number| self.decode_block(number, false).into()).collect();
    }

    /// Where a plain record has its first `(`, and where it ends. The first pass has seen its head.
    #[inline(always)]
    pub(crate) fn plain_values(&self, instance: Instance<'_>) -> Option<(usize, usize)> {
        let (span, shape) = (self.records.plain_span(instance.index())?, instance.shape());
        let earliest = span.start + "#1=".len() + if shape.is_complex() { 0 } else { shape.key.len() };
        Some((first_opening(self.source(), earliest).filter(|&at| at < span.end)?, span.end))
    }

    #[inline]
    pub(crate) fn cells(&self, number: u32) -> Option<&Cells> {
        match self.blocks.get(number as usize) {
            Some(_) => Some(&self.block(number as usize).cells),
            None => (number == self.header.cells.number).then_some(&self.header.cells),
        }
    }

    /// Forgets what was decoded of a record and its neighbours.
    pub(crate) fn invalidate(&mut self, index: usize) {
        self.blocks.resize_with(self.records.len().div_ceil(BLOCK), OnceLock::new);
        if let Some(block) = self.blocks.get_mut(index / BLOCK) {
            block.take();
        }
    }
}
