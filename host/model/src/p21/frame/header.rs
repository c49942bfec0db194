//! The records of the header section.

use stepform_diagnostic::limits;

use super::Frame;
use crate::p21::cursor::Cursor;
use crate::p21::{Flaw, Parser};

impl Frame<'_> {
    pub(super) fn is_at_header_entity(&self) -> bool {
        let mut cursor = self.cursor;
        cursor.eat(b'!');
        !cursor.take_name(&mut Vec::new()).is_empty() && cursor.skip_layout() == Some(b'(')
    }

    /// `header_entity = keyword '(' [ parameter_list ] ')' ';'`
    pub(super) fn header_entity(&mut self) {
        let (start, text) = (self.cursor.at(), self.cursor.text());
        if self.open.is_none() {
            self.report_here(Flaw::RecordAfterHeader);
        }
        let (mut end, mut fault) = self.splitter.statement_end(start);
        // Header records have no `#12=` to show where the next starts, so a damaged one is cut at a known name.
        let line_starts = memchr::memchr3_iter(b';', b'\n', b'\r', &text[start..end]).map(|at| start + at + 1);
        let mut next = line_starts.map(|at| at + text[at..].iter().take(80).take_while(|byte| **byte == b' ').count());
        let known = ["FILE_NAME", "FILE_SCHEMA", "FILE_DESCRIPTION"];
        if let Some(next) =
            next.find(|&at| at < end && known.iter().any(|name| Cursor::new(text, at).eat_keyword(name)))
        {
            let mut parser = Parser::detailed(self.context);
            parser.record(&text[..end], start);
            if fault.is_some() || parser.has_flaw(|flaw| flaw.is_error() || flaw.is_guess()) {
                end = start + text[start..next].trim_ascii_end().len();
                fault = (text[end - 1] != b';').then(|| Flaw::NoSemicolon.at(text, end - 1..end));
            }
        }
        self.found.run.findings.extend(fault);
        self.found.header.push(start..end.min(start + limits::RECORD_BYTES));
        self.cursor.seek(end);
    }
}
