//! The hot loop of the first pass: the extent and entity of a record that has nothing unusual about it.

use std::ops::Range;

use stepform_scan::{positions, sixteen, u8x16, within};

use super::word::leading_digits;

/// A record's head: `#12 = NAME (`, or `#12 = (` for a complex instance.
pub(super) struct Head {
    pub(super) id: u64,
    pub(super) keyword: Range<usize>,
    /// The offset of the `(`.
    pub(super) opening: usize,
}

#[inline(always)]
pub(super) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| byte <= b' ') {
        at += 1;
    }
    at
}

/// The end of the run of capitals, digits and `_`. Near the end of the text it gives up, and the slow path takes over.
#[inline(always)]
pub(super) fn keyword_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let bytes = sixteen(text, at)?;
        let length = (within(bytes, b'A', b'Z') | within(bytes, b'0', b'9') | positions(bytes, b'_')).trailing_ones();
        at += length as usize;
        if length < 16 {
            return Some(at);
        }
    }
}

/// The offset of the first `(` from `at` on.
#[inline(always)]
pub(crate) fn first_opening(text: &[u8], at: usize) -> Option<usize> {
    match sixteen(text, at).map(|bytes| positions(bytes, b'(')) {
        Some(found @ 1..) => Some(at + found.trailing_zeros() as usize),
        _ => Some(at + memchr::memchr(b'(', text.get(at..)?)?),
    }
}

/// `text[start]` is `#`.
#[inline(always)]
pub(super) fn head(text: &[u8], start: usize) -> Option<Head> {
    let (id, at) = leading_digits(text, start + 1);
    let equals = skip_blanks(text, at);
    if id == 0 || at - start > 20 || text.get(equals) != Some(&b'=') {
        return None;
    }
    let first = skip_blanks(text, equals + 1);
    let end = keyword_end(text, first)?;
    let opening = skip_blanks(text, end);
    let is_sound = text.get(opening) == Some(&b'(') && !text[first].is_ascii_digit() && end - first < 256;
    is_sound.then_some(Head { id, keyword: first..end, opening })
}

#[inline(always)]
fn stops_and_quotes(bytes: u8x16) -> (u32, u32) {
    let marks = [b';', b'=', b'/', b'\\'].map(|mark| bytes.simd_eq(u8x16::splat(mark)));
    ((marks[0] | marks[1] | marks[2] | marks[3]).to_bitmask(), positions(bytes, b'\''))
}

/// The offset after the first `;`, if that is surely the record's end: it follows a `)` and an even number of
/// apostrophes, and nothing before it could start a comment or another record, or escape an apostrophe.
#[inline(always)]
pub(super) fn end(text: &[u8], mut at: usize) -> Option<usize> {
    let mut quotes = 0;
    loop {
        let [low, high] = bytemuck::cast::<[u8; 32], [u8x16; 2]>(*text.get(at..)?.first_chunk()?);
        let (low, high) = (stops_and_quotes(low), stops_and_quotes(high));
        let (stops, more_quotes) = (high.0 << 16 | low.0, high.1 << 16 | low.1);
        if stops == 0 {
            quotes ^= more_quotes;
            at += 32;
            continue;
        }
        let first = stops.trailing_zeros();
        quotes ^= more_quotes & ((1 << first) - 1);
        at += first as usize;
        let is_in_string = !quotes.count_ones().is_multiple_of(2);
        match text[at..] {
            [b';', ..] if !is_in_string => return text[..at].trim_ascii_end().ends_with(b")").then_some(at + 1),
            [b'\\', b'S' | b'\r' | b'\n', ..] => return None,
            [b'\\' | b'/', ..] if is_in_string => at += 1,
            _ => return None,
        }
    }
}

/// Lists the entities of the complex instance that opens at `at`, each after a space. It fails on anything unusual.
pub(super) fn part_names(text: &[u8], mut at: usize, end: usize, names: &mut Vec<u8>) -> Option<()> {
    names.clear();
    at += 1;
    for _ in 0..64 {
        let first = skip_blanks(text, at);
        if *text.get(first)? == b')' {
            return (!names.is_empty()).then_some(());
        }
        let last = keyword_end(text, first)?;
        at = skip_blanks(text, last);
        if last == first || last - first > 255 || text[first].is_ascii_digit() || text.get(at) != Some(&b'(') {
            return None;
        }
        names.push(b' ');
        names.extend_from_slice(&text[first..last]);
        let mut depth = 0;
        loop {
            match text[..end].get(at)? {
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'\'' => {
                    at += 1 + memchr::memchr2(b'\'', b'\\', &text[at + 1..end])?;
                    matches!(text[at..end], [b'\'', b'\'' | b',' | b')' | 0..=b' ', ..]).then_some(())?;
                }
                b'/' => return None,
                _ => {}
            }
            at += 1;
            if depth == 0 {
                break;
            }
        }
    }
    None
}
