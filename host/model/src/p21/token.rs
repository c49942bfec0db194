//! From one token of a record to its cell.

use std::ops::Range;

use stepform_diagnostic::limits;

use super::cursor::Cursor;
use super::flaw::Flaw;
use super::parser::Parser;
use super::string;
use super::word::{self, Word};
use crate::cells::{Cell, Tag};

/// Stands for the entity of a record whose keyword is none.
pub(crate) const UNREADABLE_KEYWORD: &str = "!UNREADABLE";

impl Parser<'_> {
    /// `keyword = [ '!' ] upper { upper | digit }`. Gives where it stands.
    pub(super) fn keyword(&mut self, cursor: &mut Cursor<'_>) -> Range<usize> {
        let (start, rest) = (cursor.at(), cursor.rest());
        let length = rest.iter().take_while(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_')).count();
        if rest.get(length) == Some(&b'(') && rest[0].is_ascii_uppercase() && length <= limits::KEYWORD_BYTES {
            cursor.advance(length);
            self.add_keyword(&rest[..length]);
            return start..start + length;
        }
        let span = cursor.take_joined(&mut self.word, word::continues_word);
        let (is_readable, flaw) = match word::classify(&self.word) {
            _ if self.word.len() > limits::KEYWORD_BYTES => (false, Some(Flaw::LongKeyword)),
            (Word::Keyword | Word::NotANumber, repair) => (true, repair.filter(|&flaw| flaw == Flaw::LowerCase)),
            _ => (false, Some(Flaw::NoEntity)),
        };
        self.repaired(flaw, span.clone());
        self.add_keyword(&if is_readable { self.word.to_ascii_uppercase() } else { UNREADABLE_KEYWORD.into() });
        span
    }

    #[inline]
    fn add_keyword(&mut self, upper_case: &[u8]) {
        if self.is_detailed {
            self.keywords.extend(self.is_complex.then_some(' '));
            self.keywords += str::from_utf8(upper_case).unwrap_or(UNREADABLE_KEYWORD);
        }
    }

    /// Takes one of the commonest words, if it stands here just as the standard spells it.
    #[inline]
    pub(super) fn usual_word(&mut self, cursor: &mut Cursor<'_>) -> bool {
        let (start, rest) = (cursor.at(), cursor.rest());
        let usual = match rest {
            [b'$', ..] => Some((Cell::new(Tag::Unset, 0), 1)),
            [b'*', ..] => Some((Cell::new(Tag::Derived, 0), 1)),
            [b'.', letter @ (b'T' | b'F'), b'.', ..] => Some((Cell::logical(Some(*letter == b'T')), 3)),
            [b'#', digits @ ..] => {
                let length = digits.iter().take_while(|byte| byte.is_ascii_digit()).count();
                word::parse_id(&digits[..length]).map(|id| (self.reference(id), 1 + length))
            }
            [b'0'..=b'9' | b'-', ..] => word::strict_number(rest).and_then(|(length, is_real)| {
                let cell = match is_real {
                    true => Cell::real(fast_float2::parse(&rest[..length]).ok()?),
                    false => Cell::new(Tag::Integer, word::parse_id(&rest[..length])?),
                };
                Some((cell, length))
            }),
            _ => None,
        };
        let is_whole = |(_, length): &(Cell, usize)| matches!(rest.get(*length), Some(b',' | b')' | b' '));
        let Some((cell, length)) = usual.filter(is_whole) else { return false };
        cursor.advance(length);
        self.push(cell, start..start + length);
        true
    }

    /// Takes any word. If that is the name of a type, with a `(` after it, it is not pushed but given, with its place.
    #[inline(never)]
    pub(super) fn word(&mut self, cursor: &mut Cursor<'_>) -> Option<(Cell, Range<usize>)> {
        let mut span = cursor.take_joined(&mut self.word, word::continues_word);
        if span.is_empty() {
            // Any other comment was skipped as layout.
            self.report(Flaw::UnclosedComment, span.start..span.start + 2);
            cursor.advance(usize::MAX);
            return None;
        }
        let (word, repair) = word::classify(&self.word);
        self.word.make_ascii_uppercase();
        let upper = str::from_utf8(&self.word).unwrap_or_default();
        let cell = match word {
            Word::Unset => Cell::new(Tag::Unset, 0),
            Word::Derived => Cell::new(Tag::Derived, 0),
            Word::Integer(integer) => Cell::new(Tag::Integer, integer as u64),
            Word::Real(real) => Cell::real(real),
            Word::Reference(id) => self.reference(id),
            Word::Enumeration => match upper {
                ".T." => Cell::logical(Some(true)),
                ".F." => Cell::logical(Some(false)),
                ".U." => Cell::logical(None),
                _ => self.cells.text(Tag::Enumeration, upper.trim_matches('.')),
            },
            Word::Binary => self.cells.text(Tag::Binary, upper.trim_matches('"')),
            Word::Name => self.cells.text(Tag::Name, upper),
            Word::Keyword if cursor.skip_layout() == Some(b'(') => {
                if let Some(&instance) = self.context.embedded.and_then(|embedded| embedded.get(&span.start)) {
                    cursor.skip_parenthesised();
                    self.push(Cell::new(Tag::Reference, instance.into()), span.start..cursor.at());
                    return None;
                }
                let name = self.cells.text(Tag::Name, upper);
                self.repaired(repair, span.clone());
                return Some((name, span));
            }
            Word::Keyword | Word::NotANumber | Word::Unreadable => {
                span.end = cursor.skip_damaged_value(span.end);
                self.report(if word == Word::NotANumber { Flaw::NotANumber } else { Flaw::NotAValue }, span.clone());
                self.push_as_written(cursor.text(), span);
                return None;
            }
        };
        self.repaired(repair, span.clone());
        self.push(cell, span);
        None
    }

    /// `string = '''' { character | '''''' | control_directive } ''''`
    pub(super) fn string(&mut self, cursor: &mut Cursor<'_>) {
        let (start, text) = (cursor.at(), cursor.text());
        cursor.advance(1);
        let mut end = cursor.close_string().then(|| cursor.at() - 1);
        if end.is_none() || !cursor.is_after_value() {
            end = cursor.close_damaged_string(end);
        }
        let (raw, span) = (&text[start + 1..end.unwrap_or(cursor.at())], start..cursor.at());
        let (cell, repair) = self.cells.text_with(Tag::String, |pool| string::decode(raw, &self.context.charset, pool));
        match (end, repair, raw.len() + 2) {
            (None, ..) => self.report(Flaw::UnclosedString, span.clone()),
            (_, Some(flaw), _) => self.report(flaw, span.clone()),
            (.., bytes) if bytes > string::LONGEST => self.report(Flaw::LongString(bytes), start..start + 1),
            _ => {}
        }
        self.push(cell, span);
    }

    #[inline]
    pub(super) fn reference(&self, id: u64) -> Cell {
        match self.context.ids.and_then(|ids| ids.find(id)) {
            Some(index) => Cell::new(Tag::Reference, index.into()),
            None => Cell::new(Tag::Dangling, id),
        }
    }

    pub(super) fn push_as_written(&mut self, text: &[u8], span: Range<usize>) {
        let written = self.context.charset.decode(&text[span.clone()]).replace(['\r', '\n'], "");
        let cell = self.cells.text(Tag::Unreadable, &written);
        self.push(cell, span);
    }

    /// The drafts allow any letter case.
    fn repaired(&mut self, repair: Option<Flaw>, span: Range<usize>) {
        if let Some(flaw) = repair.filter(|&flaw| flaw != Flaw::LowerCase || !self.context.is_draft) {
            self.report(flaw, span);
        }
    }
}
