//! The values of a record that has nothing unusual about it.
//!
//! This gives the very cells that [`record`](super::record) would, or gives up at the first thing that is unusual.
//! Each function takes an offset, and gives the one after what it has read.

use std::ops::Range;

use stepform_diagnostic::limits;

use super::parser::Parser;
use super::plain::{keyword_end, skip_blanks};
use super::string;
use super::word::{leading_digits, names_no_number};
use crate::cells::{Cell, Tag};

/// So many digits always fit an `i64`.
const MOST_DIGITS: usize = 18;

#[inline(always)]
fn digits(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let (number, at) = leading_digits(text, start);
    (1..=MOST_DIGITS).contains(&(at - start)).then_some((number, at))
}

#[inline(always)]
fn number(text: &[u8], start: usize) -> Option<(Cell, usize)> {
    let is_negative = text[start] == b'-';
    let (whole, at) = digits(text, start + usize::from(is_negative))?;
    if text.get(at) != Some(&b'.') {
        return Some((Cell::new(Tag::Integer, if is_negative { whole.wrapping_neg() } else { whole }), at));
    }
    let (real, length) = fast_float2::parse_partial::<f64, _>(&text[start..]).ok()?;
    real.is_finite().then(|| (Cell::real(real), start + length))
}

impl Parser<'_> {
    /// As [`Self::values`], for a plain record from its first `(` on. A draft has none, so no instance is embedded in it.
    pub(crate) fn usual_values(&mut self, text: &[u8], span: Range<usize>, is_complex: bool) -> Option<(u32, u32)> {
        let Range { start: opening, end } = span;
        // A little more than the record, so that whole vectors can be loaded.
        let text = &text[..text.len().min(end + 16)];
        let before = self.cells.mark();
        let closed = if is_complex { self.usual_parts(text, opening) } else { self.usual_list(text, opening, 0) };
        let values = closed.filter(|&at| skip_blanks(text, at) + 1 == end).map(|_| self.settle(0));
        if values.is_none() {
            self.pending.clear();
            self.cells.go_back_to(before);
        }
        values
    }

    fn usual_parts(&mut self, text: &[u8], opening: usize) -> Option<usize> {
        let mut at = skip_blanks(text, opening + 1);
        while *text.get(at)? != b')' {
            let first = self.pending.len();
            let opening = Some(skip_blanks(text, keyword_end(text, at)?)).filter(|&at| text.get(at) == Some(&b'('))?;
            (text[at].is_ascii_uppercase() && first < limits::COMPLEX_PARTS).then_some(())?;
            at = skip_blanks(text, self.usual_list(text, opening, 0)?);
            let list = self.grouped(Tag::List, first);
            self.pending.push(list);
        }
        Some(at + 1)
    }

    /// Leaves a pending cell for each element.
    fn usual_list(&mut self, text: &[u8], opening: usize, depth: usize) -> Option<usize> {
        let mut at = skip_blanks(text, opening + 1);
        if *text.get(at)? == b')' || depth > limits::VALUE_NESTING / 2 {
            return (text[at] == b')').then_some(at + 1);
        }
        loop {
            let (cell, end) = self.usual_value(text, at, depth)?;
            self.pending.push(cell);
            at = skip_blanks(text, end);
            match text.get(at)? {
                b',' => at = skip_blanks(text, at + 1),
                b')' => return Some(at + 1),
                _ => return None,
            }
        }
    }

    #[inline(always)]
    fn usual_value(&mut self, text: &[u8], at: usize, depth: usize) -> Option<(Cell, usize)> {
        let first = self.pending.len();
        match text.get(at)? {
            b'#' => digits(text, at + 1).map(|(id, end)| (self.reference(id), end)),
            b'0'..=b'9' | b'-' => number(text, at),
            b'$' => Some((Cell::new(Tag::Unset, 0), at + 1)),
            b'*' => Some((Cell::new(Tag::Derived, 0), at + 1)),
            b'(' => self.usual_list(text, at, depth + 1).map(|end| (self.grouped(Tag::List, first), end)),
            b'\'' => self.usual_string(text, at),
            b'.' => self.usual_enumerator(text, at),
            b'A'..=b'Z' => {
                let opening = keyword_end(text, at).filter(|&end| text[end] == b'(')?;
                let name = str::from_utf8(&text[at..opening]).ok().filter(|name| !names_no_number(name))?;
                let name = self.cells.text(Tag::Name, name);
                self.pending.push(name);
                let end = self.usual_list(text, opening, depth + 1).filter(|_| self.pending.len() == first + 2)?;
                Some((self.grouped(Tag::Typed, first), end))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn usual_string(&mut self, text: &[u8], start: usize) -> Option<(Cell, usize)> {
        if let Some(value) = string::as_written(text, start) {
            let plain = if value.is_empty() { "" } else { str::from_utf8(value).ok()? };
            return Some((self.cells.text(Tag::String, plain), start + value.len() + 2));
        }
        let end = string::end(text, start)?;
        let decode = |pool: &mut String| string::decode(&text[start + 1..end - 1], &self.context.charset, pool);
        Some((self.cells.text_with(Tag::String, decode).0, end))
    }

    fn usual_enumerator(&mut self, text: &[u8], start: usize) -> Option<(Cell, usize)> {
        let end = keyword_end(text, start + 1).filter(|&end| text[end] == b'.')?;
        let cell = match &text[start + 1..end] {
            [] | [b'0'..=b'9', ..] => return None,
            b"T" => Cell::logical(Some(true)),
            b"F" => Cell::logical(Some(false)),
            b"U" => Cell::logical(None),
            item => self.cells.text(Tag::Enumeration, str::from_utf8(item).ok()?),
        };
        Some((cell, end + 1))
    }
}
