//! Tokens other than strings and punctuation, and the loose spellings of them that exporters write.

use stepform_scan::{sixteen, within};

use super::cursor::is_in_keyword;
use super::flaw::Flaw;

/// What a run of characters between delimiters means.
#[derive(Debug, PartialEq)]
pub(super) enum Word {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Reference(u64),
    Enumeration,
    Binary,
    /// A value instance or a constant: `@1`, `@PI`, `#ORIGIN`.
    Name,
    Keyword,
    NotANumber,
    Unreadable,
}

/// Whether the first byte of `rest` goes on a word.
pub(super) fn continues_word(rest: &[u8]) -> bool {
    !matches!(
        rest,
        [] | [0..=b' ' | b',' | b'(' | b')' | b';' | b'\'', ..]
            | [b'/' | b'!', b'*', ..]
            | [b'\\', b'N' | b'F', b'\\', ..]
    )
}

/// The length of the well-formed number that starts `text`, and whether it is a real:
/// `[ sign ] digit { digit } [ '.' { digit } [ 'E' [ sign ] digit { digit } ] ]`.
///
/// A number that might overflow or underflow is refused too, so that no caller need convert one to be sure of it.
#[inline(always)]
pub(crate) fn strict_number(text: &[u8]) -> Option<(usize, bool)> {
    // Most of a geometry file is digits. One look at 32 bytes finds the end of each run of them in a usual number.
    let digits = |at| sixteen(text, at).map(|bytes| u64::from(within(bytes, b'0', b'9')));
    if let Some(digits) = digits(0).zip(digits(16)).map(|(low, high)| high << 16 | low) {
        let found = measure_number(text, |at| at + (digits >> at).trailing_ones() as usize);
        if found.is_some_and(|(length, _)| length < 32) {
            return found;
        }
    }
    measure_number_slowly(text)
}

#[inline(never)]
fn measure_number_slowly(text: &[u8]) -> Option<(usize, bool)> {
    measure_number(text, |at| digits_end(text, at)).filter(|&(length, _)| length < 100)
}

#[inline(always)]
fn measure_number(text: &[u8], digits_end: impl Fn(usize) -> usize) -> Option<(usize, bool)> {
    let sign = usize::from(matches!(text.first(), Some(b'-' | b'+')));
    let whole = digits_end(sign);
    if whole == sign || whole > 18 {
        return None;
    }
    if text.get(whole) != Some(&b'.') {
        return Some((whole, false));
    }
    let fraction = digits_end(whole + 1);
    if text.get(fraction) != Some(&b'E') {
        return Some((fraction, true));
    }
    let exponent = fraction + 1 + usize::from(matches!(text.get(fraction + 1), Some(b'-' | b'+')));
    let end = digits_end(exponent);
    matches!(text[exponent.min(end)..end], [_] | [_, _] | [b'0' | b'1', _, _]).then_some((end, true))
}

/// The value of the digits from `start` on, which wraps around after nineteen of them, and where they end.
#[inline(always)]
pub(crate) fn leading_digits(text: &[u8], start: usize) -> (u64, usize) {
    const EACH_BYTE: u64 = u64::MAX / 255;
    // Up to seven digits are converted at once, in the bytes of one word.
    if let Some(&bytes) = text.get(start..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(bytes) ^ (EACH_BYTE * u64::from(b'0'));
        let above_nine = (word.wrapping_add(EACH_BYTE * (0x80 - 10)) | word) & (EACH_BYTE * 0x80);
        if let length @ 1..8 = above_nine.trailing_zeros() / 8 {
            let pairs = (word << (64 - 8 * length)).wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
            let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
            return (fours.wrapping_mul(10_000 << 32 | 1) >> 32, start + length as usize);
        }
    }
    leading_digits_slowly(text, start)
}

fn leading_digits_slowly(text: &[u8], start: usize) -> (u64, usize) {
    let end = digits_end(text, start);
    let digits = text.get(start..end).unwrap_or_default().iter().map(|digit| u64::from(digit - b'0'));
    (digits.fold(0_u64, |number, digit| number.wrapping_mul(10).wrapping_add(digit)), end)
}

fn digits_end(text: &[u8], at: usize) -> usize {
    at + text.get(at..).unwrap_or_default().iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn is_identifier(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit()) && text.iter().all(|&byte| is_in_keyword(byte))
}

pub(super) fn parse_id(digits: &[u8]) -> Option<u64> {
    let digit = |byte: u8| byte.is_ascii_digit().then(|| u64::from(byte - b'0'));
    let id = digits.iter().try_fold(0_u64, |id, &byte| id.checked_mul(10)?.checked_add(digit(byte)?))?;
    (!digits.is_empty() && id < u64::MAX).then_some(id)
}

/// The id whose digits start at an offset.
pub(crate) fn id_at(text: &[u8], at: usize) -> Option<u64> {
    parse_id(text.get(at..digits_end(text, at))?)
}

/// The word, and the flaw that had to be repaired.
pub(super) fn classify(word: &[u8]) -> (Word, Option<Flaw>) {
    let case = word.iter().any(u8::is_ascii_lowercase).then_some(Flaw::LowerCase);
    match word {
        b"$" => (Word::Unset, None),
        b"*" => (Word::Derived, None),
        [b'#', digits @ ..] if let Some(id) = parse_id(digits) => (Word::Reference(id), None),
        [b'#' | b'@', name @ ..] if is_identifier(name) || word[0] == b'@' && parse_id(name).is_some() => {
            (Word::Name, case)
        }
        [b'.', name @ .., b'.'] if is_identifier(name) => (Word::Enumeration, case),
        [b'"', padding @ b'0'..=b'3', digits @ .., b'"']
            if digits.iter().all(u8::is_ascii_hexdigit) && (*padding == b'0' || !digits.is_empty()) =>
        {
            (Word::Binary, case)
        }
        _ if is_not_a_number(word) => (Word::NotANumber, Some(Flaw::NotANumber)),
        _ if is_identifier(word.strip_prefix(b"!").unwrap_or(word)) => (Word::Keyword, case),
        _ => number(word).unwrap_or((Word::Unreadable, Some(Flaw::NotAValue))),
    }
}

/// As C, Windows, Java and .NET print them.
fn is_not_a_number(word: &[u8]) -> bool {
    let lower = word[..word.len().min(24)].to_ascii_lowercase();
    let bare = str::from_utf8(&lower).unwrap_or_default().trim_start_matches(['+', '-']).trim_end_matches('.');
    names_no_number(bare) || bare.starts_with("1.#")
}

#[inline]
pub(super) fn names_no_number(word: &str) -> bool {
    ["nan", "qnan", "snan", "nanq", "inf", "infinity", "∞"].iter().any(|name| name.eq_ignore_ascii_case(word))
}

fn number(word: &[u8]) -> Option<(Word, Option<Flaw>)> {
    let text = str::from_utf8(word).ok()?;
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some((Word::Integer(text.parse().ok()?), None));
    }
    // Fortran writes `D` for `E`, and leaves the letter out of an exponent of three digits.
    let split = unsigned.find(['E', 'e', 'D', 'd', '+', '-']).unwrap_or(unsigned.len());
    let (mantissa, suffix) = text.split_at(text.len() - unsigned.len() + split);
    let exponent = match suffix.strip_prefix(['E', 'e', 'D', 'd']) {
        Some(exponent) => exponent.trim_end_matches('.'),
        None if suffix.is_empty() || suffix.len() == 4 && mantissa.contains('.') => suffix,
        None => return None,
    };
    if !mantissa.bytes().all(|byte| b"0123456789+-.".contains(&byte)) {
        return None;
    }
    let value: f64 = format!("{mantissa}e{}", if exponent.is_empty() { "0" } else { exponent }).parse().ok()?;
    let is_strict = unsigned.starts_with(|first: char| first.is_ascii_digit())
        && mantissa.contains('.')
        && (suffix.is_empty() || suffix.starts_with('E') && !exponent.is_empty() && !suffix.ends_with('.'));
    Some(match value.is_finite() {
        true if value == 0.0 && mantissa.contains(|digit| matches!(digit, '1'..='9')) => {
            (Word::Real(value), Some(Flaw::TinyReal))
        }
        true => (Word::Real(value), (!is_strict).then_some(Flaw::LooseReal)),
        false => (Word::NotANumber, Some(Flaw::NotANumber)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loose_reals_keep_their_value() {
        for word in ["1e5", "1E5", "1.e5", "1.E5.", ".1E6", "1.0D+05", "+.1e6", "1.0+005", "100000.E"] {
            assert_eq!(classify(word.as_bytes()), (Word::Real(1e5), Some(Flaw::LooseReal)), "{word}");
        }
        assert_eq!(classify(b"-1.5E-300"), (Word::Real(-1.5e-300), None));
    }

    #[test]
    fn a_number_of_any_length_is_measured_whole() {
        for digits in 0..50 {
            for exponent in ["", "E5", "E-123"] {
                let number = format!("-12.{}{exponent}", "7".repeat(digits));
                assert_eq!(strict_number(format!("{number},{:40}", 1).as_bytes()), Some((number.len(), true)));
            }
        }
    }

    #[test]
    fn digits_have_their_value_whatever_follows_them() {
        for (length, next) in (0..=19).flat_map(|length| (0..=255).map(move |next: u8| (length, next))) {
            let digits = &"9081726354990817263"[..length];
            let text = [b"#", digits.as_bytes(), &[next], b"12345678"].concat();
            if !next.is_ascii_digit() {
                assert_eq!(leading_digits(&text, 1), (digits.parse().unwrap_or(0), 1 + length));
            }
        }
    }

    #[test]
    fn a_real_that_vanishes_is_noticed() {
        for word in ["1.E-400".into(), format!("0.{}1", "0".repeat(400))] {
            assert_eq!(strict_number(word.as_bytes()), None);
            assert_eq!(classify(word.as_bytes()), (Word::Real(0.0), Some(Flaw::TinyReal)));
        }
        assert_eq!(classify(b"0.E-400"), (Word::Real(0.0), None));
    }

    #[test]
    fn other_spellings_are_not_guessed_at() {
        for word in ["NaN", "-nan", "-1.#IND", "1.#QNAN0", "Infinity", "1.E999"] {
            assert_eq!(classify(word.as_bytes()).0, Word::NotANumber, "{word}");
        }
        for word in ["1.2.3", "1-2", "-", ".", "#", ".T", "\"4F\"", "99999999999999999999", "1.5mm"] {
            assert_eq!(classify(word.as_bytes()).0, Word::Unreadable, "{word}");
        }
    }
}
