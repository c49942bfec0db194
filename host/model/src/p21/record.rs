//! The grammar of one record (ISO 10303-21, table 3). It repairs what it can, and keeps the rest as written.
//!
//! Each production leaves one pending cell. They recurse no deeper than [`limits::VALUE_NESTING`].

use std::ops::Range;

use stepform_diagnostic::{Code, limits};

use super::cursor::Cursor;
use super::flaw::Flaw;
use super::parser::Parser;
use crate::cells::{Cell, Tag};

#[derive(Clone, Copy, PartialEq)]
enum After {
    Opening,
    Comma,
    Value,
}

impl Parser<'_> {
    /// Parses an instance from after its `=`. Gives the cell that lists the values, or the parts' lists.
    pub(crate) fn record(&mut self, text: &[u8], body: usize) -> u32 {
        self.entity_instance(Cursor::new(text, body));
        self.settle(0).0
    }

    /// The same without that cell: gives the range that it would hold.
    pub(crate) fn values(&mut self, text: &[u8], body: usize) -> (u32, u32) {
        self.entity_instance(Cursor::new(text, body));
        let range = self.pending.pop().map_or(0..0, Cell::range);
        (range.start as u32, range.len() as u32)
    }

    /// Parses values in parentheses that belong to no record. Gives the cell that lists them.
    pub(crate) fn bare_values(&mut self, text: &[u8], start: usize) -> u32 {
        let mut cursor = Cursor::new(text, start);
        cursor.skip_layout();
        self.record_values(&mut cursor);
        self.end(cursor);
        self.settle(0).0
    }

    /// `entity_instance = name '=' ( simple_record | subsuper_record ) ';'`, from after the `=`
    fn entity_instance(&mut self, mut cursor: Cursor<'_>) {
        self.keywords.clear();
        self.is_complex = cursor.skip_layout() == Some(b'(');
        match self.is_complex {
            true => self.subsuper_record(&mut cursor),
            false => self.simple_record(&mut cursor),
        }
        if self.is_detailed {
            self.end(cursor);
        }
    }

    /// `';'`, which the first pass has looked for already
    fn end(&mut self, mut cursor: Cursor<'_>) {
        let flaw = match cursor.skip_layout() {
            None | Some(b';') => return,
            Some(b')') => Flaw::StrayClosing,
            Some(_) => Flaw::TextAfterRecord,
        };
        self.report(flaw, cursor.at()..cursor.text().trim_ascii_end().len());
    }

    /// `subsuper_record = '(' simple_record { simple_record } ')'`
    fn subsuper_record(&mut self, cursor: &mut Cursor<'_>) {
        let start = cursor.at();
        cursor.advance(1);
        loop {
            match cursor.skip_layout() {
                Some(b')') => break cursor.advance(1),
                None | Some(b';') => break self.unclosed(start),
                Some(b',') => {
                    self.report(Flaw::CommaBetweenParts, cursor.next_byte());
                    cursor.advance(1);
                }
                Some(_) if self.pending.len() == limits::COMPLEX_PARTS => {
                    self.report(Flaw::TooManyParts, cursor.next_byte());
                    break cursor.advance(usize::MAX);
                }
                Some(_) => self.simple_record(cursor),
            }
        }
        if self.pending.is_empty() {
            self.report(Flaw::NoEntity, start..cursor.at());
        }
        self.group(Tag::List, 0, start..cursor.at());
    }

    /// `simple_record = keyword '(' [ parameter_list ] ')'`
    fn simple_record(&mut self, cursor: &mut Cursor<'_>) {
        let keyword = self.keyword(cursor);
        if cursor.skip_layout() != Some(b'(') {
            self.report(Flaw::NoOpening, keyword);
        }
        self.record_values(cursor);
    }

    /// `'(' [ parameter_list ] ')'`
    fn record_values(&mut self, cursor: &mut Cursor<'_>) {
        let (first, start) = (self.pending.len(), cursor.at());
        cursor.eat(b'(');
        let mut is_closed = self.parameter_list(cursor, start, After::Opening);
        // One `)` too many may have closed the record. The values that follow are not to be lost.
        while is_closed && !self.is_complex && cursor.clone().skip_layout() == Some(b',') {
            self.report(Flaw::EarlyClosing, cursor.at() - 1..cursor.at());
            is_closed = self.parameter_list(cursor, start, After::Value);
        }
        self.group(Tag::List, first, start..cursor.at());
    }

    /// `parameter_list = parameter { ',' parameter }`, and the `)` that closes `opening`. Gives whether there is one.
    fn parameter_list(&mut self, cursor: &mut Cursor<'_>, opening: usize, mut after: After) -> bool {
        loop {
            match (after, cursor.skip_layout()) {
                (_, None | Some(b';')) => {
                    self.unclosed(opening);
                    return false;
                }
                (_, Some(b')')) => {
                    if after == After::Comma {
                        self.trailing_comma(cursor.at());
                    }
                    return cursor.eat(b')');
                }
                (_, Some(b',')) => {
                    if after != After::Value {
                        self.empty_slot(cursor.at());
                    }
                    cursor.advance(1);
                    after = After::Comma;
                }
                (_, Some(first)) => {
                    if after == After::Value {
                        self.report(Flaw::NoComma, cursor.next_byte());
                    }
                    self.parameter(first, cursor);
                    after = After::Value;
                }
            }
        }
    }

    /// `parameter = typed_parameter | list | string | '$' | '*' | integer | real | name | enumeration | binary`
    #[inline]
    fn parameter(&mut self, first: u8, cursor: &mut Cursor<'_>) {
        match first {
            b'(' => self.list(cursor),
            b'\'' => self.string(cursor),
            _ if self.usual_word(cursor) => {}
            _ => {
                if let Some((name, keyword)) = self.word(cursor) {
                    self.typed_parameter(name, keyword, cursor);
                }
            }
        }
    }

    /// `list = '(' [ parameter_list ] ')'`
    fn list(&mut self, cursor: &mut Cursor<'_>) {
        let (first, start) = (self.pending.len(), cursor.at());
        if !self.skip_if_too_deep(cursor, start) {
            self.nested(cursor, start);
            self.group(Tag::List, first, start..cursor.at());
        }
    }

    /// `typed_parameter = keyword '(' parameter ')'`, from after the keyword
    fn typed_parameter(&mut self, name: Cell, keyword: Range<usize>, cursor: &mut Cursor<'_>) {
        let (first, start) = (self.pending.len(), keyword.start);
        if self.skip_if_too_deep(cursor, start) {
            return;
        }
        self.push(name, keyword);
        self.nested(cursor, start);
        // Until a draft file's embedded instances are known, they are read as typed values in order to find them.
        let may_be_instance = self.context.is_draft && self.context.ids.is_none() && self.is_detailed;
        match (self.pending.len() - first - 1, start..cursor.at()) {
            (count, span) if count == 1 || may_be_instance => self.group(Tag::Typed, first, span),
            (count, span) => {
                self.settle(first);
                self.report(Flaw::TypedValues(count as u32), span.clone());
                self.push_as_written(cursor.text(), span);
            }
        }
    }

    fn nested(&mut self, cursor: &mut Cursor<'_>, start: usize) {
        cursor.advance(1);
        self.depth += 1;
        self.parameter_list(cursor, start, After::Opening);
        self.depth -= 1;
    }

    /// Makes one cell of those that are pending from `first` on.
    #[inline]
    fn group(&mut self, tag: Tag, first: usize, span: Range<usize>) {
        let cell = self.grouped(tag, first);
        self.push(cell, span);
    }

    #[inline]
    fn skip_if_too_deep(&mut self, cursor: &mut Cursor<'_>, start: usize) -> bool {
        let is_too_deep = self.depth + 1 >= limits::VALUE_NESTING;
        if is_too_deep {
            self.report(Flaw::TooDeep, start..start + 1);
            cursor.skip_parenthesised();
            self.push_as_written(cursor.text(), start..cursor.at());
        }
        is_too_deep
    }

    /// In a list it is only a stray comma, but a record's last slot may be empty.
    fn trailing_comma(&mut self, closing: usize) {
        match self.depth > 0 && !self.context.is_draft {
            true => self.report(Flaw::TrailingComma, closing..closing + 1),
            false => self.empty_slot(closing),
        }
    }

    fn empty_slot(&mut self, at: usize) {
        if !self.context.is_draft {
            self.report(Flaw::EmptySlot, at..at + 1);
        }
        self.push(Cell::new(Tag::Unset, 0), at..at);
    }

    fn unclosed(&mut self, opening: usize) {
        let explained = [Code::UnclosedString, Code::UnclosedComment, Code::UnbalancedParentheses];
        if !self.has_flaw(|flaw| explained.contains(&flaw.code())) {
            self.report(Flaw::NoClosing, opening..opening + 1);
        }
    }
}
