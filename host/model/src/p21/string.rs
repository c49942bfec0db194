//! Strings and their escapes (ISO 10303-21, 6.4.3).

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::{ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1254};
use stepform_scan::{long_run, positions, within};

use super::cursor::{Cursor, is_line_break};
use super::flaw::Flaw;
use crate::input::Charset;

/// The standard's limit, with the two apostrophes.
pub(crate) const LONGEST: usize = 32_769;

/// The first thing in a string that had to be repaired.
pub(crate) type Repair = Option<Flaw>;

/// How many bytes at the start stand for themselves.
#[inline]
fn plain_prefix(text: &[u8]) -> usize {
    long_run(text, |bytes| within(bytes, b' ', b'~') & !positions(bytes, b'\'') & !positions(bytes, b'\\'))
}

/// The value of the string that opens at `start`, if it is just as written and surely ends where it seems to.
#[inline(always)]
pub(crate) fn as_written(text: &[u8], start: usize) -> Option<&[u8]> {
    let rest = &text[start + 1..];
    let (value, after) = rest.split_at(plain_prefix(rest));
    matches!(after, [b'\'', b',' | b')' | b' ', ..]).then_some(value)
}

/// The offset after the string that opens at `start`.
pub(crate) fn end(text: &[u8], start: usize) -> Option<usize> {
    let mut cursor = Cursor::new(text, start + 1);
    cursor.close_string().then(|| cursor.at())
}

/// Appends the value of the text between a string's apostrophes.
#[inline]
pub(crate) fn decode(raw: &[u8], charset: &Charset, out: &mut String) -> Repair {
    if plain_prefix(raw) == raw.len() {
        out.push_str(str::from_utf8(raw).unwrap_or_default());
        return None;
    }
    let joined: Cow<'_, [u8]> = match memchr::memchr2(b'\r', b'\n', raw) {
        Some(_) => raw.iter().copied().filter(|&byte| !is_line_break(byte)).collect(),
        None => raw.into(),
    };
    let text = charset.decode(&joined);
    let mut decoder =
        Decoder { rest: &text, out, page: b'A', repair: None, has_stray_backslash: false, is_path: false };
    let start = decoder.out.len();
    decoder.run();
    // One stray backslash shows that the writer escapes none: `\\server\x\41` is a path, and is read again as one.
    if decoder.has_stray_backslash {
        decoder.out.truncate(start);
        decoder = Decoder { rest: &text, page: b'A', is_path: true, ..decoder };
        decoder.run();
        return Some(Flaw::StrayBackslash);
    }
    decoder.repair
}

struct Decoder<'t, 'o> {
    rest: &'t str,
    out: &'o mut String,
    page: u8,
    repair: Repair,
    has_stray_backslash: bool,
    /// Whether only the escapes that no path would hold by chance are decoded.
    is_path: bool,
}

impl Decoder<'_, '_> {
    fn run(&mut self) {
        loop {
            let plain;
            (plain, self.rest) = self.rest.split_at(plain_prefix(self.rest.as_bytes()));
            self.out.push_str(plain);
            let Some(character) = self.rest.chars().next() else { return };
            if character == '\\' && self.escape().is_some() {
                continue;
            }
            self.rest = &self.rest[character.len_utf8()..];
            self.out.push(character);
            match character {
                '\\' => self.has_stray_backslash = true,
                '\'' => match self.rest.strip_prefix('\'') {
                    Some(rest) => self.rest = rest,
                    None => self.note(Flaw::StrayApostrophe),
                },
                '\0'..' ' | '\x7F' => self.note(Flaw::ControlCharacter),
                _ => {}
            }
        }
    }

    fn note(&mut self, flaw: Flaw) {
        self.repair.get_or_insert(flaw);
    }

    /// Takes `length` bytes of an escape, which should be in upper case.
    fn take(&mut self, length: usize) {
        let (escape, rest) = self.rest.split_at(length);
        if escape.bytes().any(|byte| byte.is_ascii_lowercase()) {
            self.note(Flaw::LowerCaseEscape);
        }
        self.rest = rest;
    }

    /// `control_directive = page | alphabet | extended2 | extended4 | arbitrary`
    fn escape(&mut self) -> Option<()> {
        match self.rest.as_bytes()[1..] {
            [b'\\' | b'x' | b'N' | b'F' | b'P', ..] | [b'S', b'\\', _, b'\\', ..] if self.is_path => return None,
            [b'\\', ..] => {
                self.out.push('\\');
                self.take(2);
            }
            [b'S', b'\\', low @ b' '..=b'~', ..] => {
                self.out.push(in_page(self.page, low + 128));
                if self.out.ends_with('\u{FFFD}') {
                    self.note(Flaw::NotInPage);
                }
                self.rest = &self.rest[4..];
                if let Some(rest) = self.rest.strip_prefix('\'').filter(|rest| low == b'\'' && !rest.starts_with('\''))
                {
                    self.note(Flaw::DoubledAfterEscape);
                    self.rest = rest;
                }
            }
            [b'P', page @ b'A'..=b'I', b'\\', ..] => {
                self.page = page;
                self.take(4);
            }
            [b'N' | b'F', b'\\', ..] => self.take(3),
            [b'X' | b'x', b'\\', ..] => {
                self.out.push(char::from_u32(hexadecimal(self.rest.as_bytes().get(3..5)?)?)?);
                self.take(5);
            }
            [b'X' | b'x', b'2', b'\\', ..] => self.extended(4)?,
            [b'X' | b'x', b'4', b'\\', ..] => self.extended(8)?,
            _ => return None,
        }
        Some(())
    }

    /// `extended2 = '\X2\' hex_two { hex_two } '\X0\'`, and the same with eight digits
    fn extended(&mut self, width: usize) -> Option<()> {
        let after = &self.rest.as_bytes()[4..];
        let digits = after.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
        let is_closed = after[digits..].get(..4).is_some_and(|end| end.eq_ignore_ascii_case(b"\\X0\\"));
        let has_stray_byte = is_closed && width == 4 && digits > width && digits % width == 2;
        if is_closed && digits % width != 0 && !has_stray_byte || !is_closed && digits < width {
            return None;
        }
        let mut units = after[..digits].chunks_exact(width).filter_map(hexadecimal).peekable();
        // Alone, U+FEFF is a character that the writer means.
        let mark = units.next_if(|&unit| digits >= 2 * width && (unit == 0xFEFF || unit == 0xFFFE && width == 4));
        if mark.is_some() {
            self.note(Flaw::MarkInEscape);
        }
        if has_stray_byte {
            self.note(Flaw::StrayByteInEscape);
        }
        let in_order = |unit: u32| if mark == Some(0xFFFE) { (unit as u16).swap_bytes().into() } else { unit };
        let mut units = units.map(in_order).peekable();
        while let Some(mut unit) = units.next() {
            if let Some(low) = units.next_if(|low| (0xD800..0xDC00).contains(&unit) && (0xDC00..0xE000).contains(low)) {
                unit = 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
            }
            self.out.push(char::from_u32(unit).unwrap_or('\u{FFFD}'));
            if char::from_u32(unit).is_none() {
                self.note(Flaw::NotACharacter);
            }
        }
        match (is_closed, digits) {
            (false, _) => self.note(Flaw::UnclosedEscape),
            (true, 0) => self.note(Flaw::EmptyEscape),
            _ => {}
        }
        self.take(4 + if is_closed { digits + 4 } else { digits / width * width });
        Some(())
    }
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| Some(value << 4 | char::from(digit).to_digit(16)?))
}

/// A byte of ISO 8859-1 (`A`) to ISO 8859-9 (`I`). Above 160, part 9 is Windows-1254.
fn in_page(page: u8, byte: u8) -> char {
    let parts = [ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1254];
    match page.checked_sub(b'B').and_then(|part| parts.get(usize::from(part))) {
        Some(part) => part.decode_without_bom_handling(&[byte]).0.chars().next().unwrap_or('\u{FFFD}'),
        None => char::from(byte),
    }
}

/// Appends a string with its apostrophes, in the ASCII that every edition allows.
pub(crate) fn encode(text: &str, out: &mut String) {
    out.push('\'');
    let mut open_width = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            ..='\u{FFFF}' => 4,
            _ => 8,
        };
        if width != open_width {
            out.push_str(if open_width > 0 { "\\X0\\" } else { "" });
            out.push_str(["", "\\X2\\", "\\X4\\"][width / 4]);
            open_width = width;
        }
        match character {
            '\'' | '\\' => out.extend([character; 2]),
            ' '..='~' => out.push(character),
            _ => write!(out, "{:0width$X}", u32::from(character)).unwrap_or_default(),
        }
        // With more after it, it could be read as a byte order mark.
        if matches!(character, '\u{FEFF}' | '\u{FFFE}') {
            out.push_str("\\X0\\");
            open_width = 0;
        }
    }
    out.push_str(if open_width > 0 { "\\X0\\'" } else { "'" });
}

#[cfg(test)]
mod tests {
    use stepform_diagnostic::Code;

    use super::*;

    fn decoded(raw: &str) -> (String, Option<Code>) {
        let mut out = String::new();
        let repair = decode(raw.as_bytes(), &Charset::default(), &mut out);
        (out, repair.map(Flaw::code))
    }

    #[test]
    fn sound_escapes_need_no_repair() {
        for (raw, value) in [
            (r"it''s \\ \X\E9", r"it's \ é"),
            (r"\S\'\S\\\PE\\S\P", "§Üа"),
            (r"\X2\D83DDD29\X0\\X4\0001F529\X0\", "🔩🔩"),
            ("a\\N\\b\\X2\\00\r\nE4\\X\n0\\", "abä"),
        ] {
            assert_eq!(decoded(raw), (value.into(), None), "{raw}");
        }
    }

    #[test]
    fn broken_escapes_are_repaired_or_kept() {
        for (raw, value) in [
            (r"C:\temp\x", r"C:\temp\x"),
            (r"\\server\share", r"\\server\share"),
            (r"C:\new\x\41\N\M\X2\00FC\X0\", r"C:\new\x\41\N\Mü"),
            (r"\x2\00e4\x0\", "ä"),
            (r"\X2\00E4 left open", "ä left open"),
            (r"\X2\00E\X0\", r"\X2\00E\X0\"),
            (r"\X2\FEFF6A19\X0\", "標"),
            (r"\X2\FFFE196A\X0\", "標"),
            (r"a\X2\FEFF6A1900\X0\b", "a標b"),
            (r"\X2\6A1900\X0\", "標"),
            (r"\X2\E4\X0\", r"\X2\E4\X0\"),
            (r"\X4\00110000\X0\", "\u{FFFD}"),
            (r"\X\G1", r"\X\G1"),
            (r"\X\é", r"\X\é"),
        ] {
            assert_eq!(decoded(raw), (value.into(), Some(Code::BadEscape)), "{raw}");
        }
    }

    #[test]
    fn encoding_reads_back() {
        let text = "a'\\\n é🔩ü~\u{FEFF}é\u{FFFE}é";
        let mut written = String::new();
        encode(text, &mut written);
        assert!(written.is_ascii());
        assert_eq!(decoded(&written[1..written.len() - 1]), (text.into(), None));
    }
}
