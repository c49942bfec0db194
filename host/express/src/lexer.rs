//! EXPRESS text to tokens (ISO 10303-11, clause 7).

use stepform_diagnostic::Expected;
use stepform_scan::{long_run, positions, u8x16, within};
use winnow::stream::{LocatingSlice, Location, Stream};

use crate::symbol::Symbol;
use crate::syntax::Span;

macro_rules! kinds {
    (marks { $($mark:ident $spelling:literal)* } keywords { $($keyword:ident $text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            Word, IntegerLiteral, RealLiteral, StringLiteral, EncodedLiteral, BinaryLiteral,
            UnclosedRemark, UnclosedString, Stray, End,
            $($mark,)* $($keyword,)*
        }

        pub(crate) const KEYWORDS: &[(&str, Kind)] = &[$(($text, Kind::$keyword),)*];

        impl Kind {
            pub(crate) fn spelling(self) -> &'static str {
                match self {
                    $(Self::$mark => $spelling,)*
                    $(Self::$keyword => $text,)*
                    _ => "a name",
                }
            }

            /// Messages quote a mark, but not a keyword.
            pub(crate) fn expected(self) -> Expected {
                match self {
                    $(Self::$mark)|* => Expected::Token(self.spelling()),
                    _ => Expected::Form(self.spelling()),
                }
            }
        }
    };
}

kinds! {
    marks {
        Open "(" Close ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}" Comma "," Semicolon ";"
        Colon ":" Dot "." Backslash "\\" Question "?" Hash "#" Plus "+" Minus "-" Star "*" Slash "/" Power "**"
        Bar "|" Join "||" Assign ":=" Equal "=" NotEqual "<>" Less "<" LessEqual "<=" Greater ">"
        GreaterEqual ">=" Same ":=:" NotSame ":<>:" Each "<*"
    }
    keywords {
        Abstract "ABSTRACT" Aggregate "AGGREGATE" Alias "ALIAS" And "AND" AndOr "ANDOR" Array "ARRAY" As "AS"
        Bag "BAG" Begin "BEGIN" Binary "BINARY" Boolean "BOOLEAN" By "BY" Case "CASE" Constant "CONSTANT"
        Derive "DERIVE" Div "DIV" Else "ELSE" EndBlock "END" EndAlias "END_ALIAS" EndCase "END_CASE"
        EndConstant "END_CONSTANT" EndEntity "END_ENTITY" EndFunction "END_FUNCTION" EndIf "END_IF"
        EndLocal "END_LOCAL" EndProcedure "END_PROCEDURE" EndRepeat "END_REPEAT" EndRule "END_RULE"
        EndSchema "END_SCHEMA" EndSubtypeConstraint "END_SUBTYPE_CONSTRAINT" EndType "END_TYPE" Entity "ENTITY"
        Enumeration "ENUMERATION" Escape "ESCAPE" False "FALSE" Fixed "FIXED" For "FOR" From "FROM"
        Function "FUNCTION" Generic "GENERIC" If "IF" In "IN" Integer "INTEGER" Inverse "INVERSE" Like "LIKE"
        List "LIST" Local "LOCAL" Logical "LOGICAL" Mod "MOD" Not "NOT" Number "NUMBER" Of "OF" OneOf "ONEOF"
        Optional "OPTIONAL" Or "OR" Otherwise "OTHERWISE" Procedure "PROCEDURE" Query "QUERY" Real "REAL"
        Reference "REFERENCE" Repeat "REPEAT" Return "RETURN" Rule "RULE" Schema "SCHEMA" Select "SELECT"
        SelfWord "SELF" Set "SET" Skip "SKIP" String "STRING" Subtype "SUBTYPE" Supertype "SUPERTYPE" Then "THEN"
        To "TO" True "TRUE" Type "TYPE" Unique "UNIQUE" Unknown "UNKNOWN" Until "UNTIL" Use "USE" Var "VAR"
        Where "WHERE" While "WHILE" Xor "XOR"
        BasedOn "BASED_ON" Extensible "EXTENSIBLE" GenericEntity "GENERIC_ENTITY" Renamed "RENAMED"
        SubtypeConstraint "SUBTYPE_CONSTRAINT" TotalOver "TOTAL_OVER" With "WITH"
        Assume "ASSUME" Dynamic "DYNAMIC" Export "EXPORT" External "EXTERNAL" Internal "INTERNAL"
        Violation "VIOLATION"
    }
}

impl Kind {
    /// Words that only some editions reserve serve as names in the others.
    pub(crate) fn is_name(self) -> bool {
        self == Self::Word || self as u8 >= Self::BasedOn as u8
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) struct Lexer<'t> {
    input: LocatingSlice<&'t [u8]>,
    base: u32,
}

impl<'t> Lexer<'t> {
    /// Spans count from `base`, so that those of several files do not overlap.
    pub(crate) fn new(text: &'t str, base: u32) -> Self {
        Self { input: LocatingSlice::new(text.as_bytes()), base }
    }

    pub(crate) fn token(&mut self, intern: impl FnOnce(&[u8]) -> Symbol) -> Token {
        let (mut token, text) = self.bare_token();
        if token.kind == Kind::Word {
            token.symbol = intern(text);
            token.kind = KEYWORDS.get(token.symbol.0 as usize).map_or(Kind::Word, |keyword| keyword.1);
        }
        token
    }

    /// The next token and its text, with keywords left as plain words.
    #[inline]
    pub(crate) fn bare_token(&mut self) -> (Token, &'t [u8]) {
        self.skip_layout();
        let start = self.base + self.input.current_token_start() as u32;
        let (kind, length) = measure(&self.input);
        let span = Span { start, end: start + length as u32 };
        (Token { kind, symbol: Symbol::default(), span }, self.input.next_slice(length))
    }

    /// Goes on to just before the next `;` that is in no string or remark, without making tokens.
    pub(crate) fn skip_to_semicolon(&mut self) {
        loop {
            let is_plain = |bytes| {
                !(positions(bytes, b';') | positions(bytes, b'\'') | positions(bytes, b'*') | positions(bytes, b'-'))
            };
            let plain = long_run(&self.input, is_plain);
            // Stars are far rarer than brackets, so a remark is found by its second byte.
            let opens_remark = plain > 0 && self.input[plain - 1..].starts_with(b"(*");
            self.input.next_slice(plain - usize::from(opens_remark));
            self.skip_layout();
            match self.input.first() {
                None | Some(b';') => return,
                Some(_) => self.input.next_slice(measure(&self.input).1),
            };
        }
    }

    #[inline]
    fn skip_layout(&mut self) {
        let blanks = long_run(&self.input, |bytes| within(bytes, 0, b' '));
        self.input.next_slice(blanks);
        if let [0xC2 | 0xEF, ..] | [b'-', b'-', ..] | [b'(', b'*', ..] = self.input[..] {
            self.skip_remarks();
        }
    }

    fn skip_remarks(&mut self) {
        let text: &[u8] = &self.input;
        let mut at = 0;
        loop {
            at += match &text[at..] {
                [0..=b' ', ..] => 1,
                // A no-break space, as pasted from a web page, and a byte order mark.
                [0xC2, 0xA0, ..] => 2,
                [0xEF, 0xBB, 0xBF, ..] => 3,
                rest @ [b'-', b'-', ..] => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                rest @ [b'(', b'*', ..] => match embedded_remark(rest) {
                    Some(length) => length,
                    None => break,
                },
                _ => break,
            };
        }
        self.input.next_slice(at);
    }
}

/// `embedded_remark = '(*' { character | embedded_remark } '*)'`
fn embedded_remark(text: &[u8]) -> Option<usize> {
    let (mut depth, mut consumed) = (0_usize, 0);
    for star in memchr::memchr_iter(b'*', text) {
        if star > consumed && text[star - 1] == b'(' {
            depth += 1;
            consumed = star + 1;
        } else if text.get(star + 1) == Some(&b')') {
            depth = depth.saturating_sub(1);
            consumed = star + 2;
            if depth == 0 {
                return Some(consumed);
            }
        }
    }
    None
}

fn run(text: &[u8], from: usize, belongs: impl Fn(u8) -> bool) -> usize {
    from + text[from..].iter().take_while(|&&byte| belongs(byte)).count()
}

#[inline(always)]
fn in_word(bytes: u8x16) -> u32 {
    within(bytes | u8x16::splat(0x20), b'a', b'z') | within(bytes, b'0', b'9') | positions(bytes, b'_')
}

#[inline]
fn measure(text: &[u8]) -> (Kind, usize) {
    use Kind::*;
    match text {
        [] => (End, 0),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => (Word, long_run(text, in_word)),
        [b'0'..=b'9', ..] => number(text),
        [b'\'', ..] => simple_string(text),
        [b'"', rest @ ..] => memchr::memchr(b'"', rest).map_or((UnclosedString, 1), |end| (EncodedLiteral, end + 2)),
        [b'%', b'0' | b'1', ..] => (BinaryLiteral, run(text, 1, |byte| matches!(byte, b'0' | b'1'))),
        [b'(', b'*', ..] => (UnclosedRemark, text.len()),
        [b':', b'<', b'>', b':', ..] => (NotSame, 4),
        [b':', b'=', b':', ..] => (Same, 3),
        [b':', b'=', ..] => (Assign, 2),
        [b'<', b'>', ..] => (NotEqual, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'<', b'*', ..] => (Each, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'*', b'*', ..] => (Power, 2),
        [b'|', b'|', ..] => (Join, 2),
        [0x80..=0xFF, ..] => (Stray, run(text, 1, |byte| byte >= 0x80)),
        [byte, ..] => (single_mark(*byte), 1),
    }
}

fn single_mark(byte: u8) -> Kind {
    use Kind::*;
    match byte {
        b'(' => Open,
        b')' => Close,
        b'[' => OpenBracket,
        b']' => CloseBracket,
        b'{' => OpenBrace,
        b'}' => CloseBrace,
        b',' => Comma,
        b';' => Semicolon,
        b':' => Colon,
        b'.' => Dot,
        b'\\' => Backslash,
        b'?' => Question,
        b'#' => Hash,
        b'+' => Plus,
        b'-' => Minus,
        b'*' => Star,
        b'/' => Slash,
        b'|' => Bar,
        b'=' => Equal,
        b'<' => Less,
        b'>' => Greater,
        _ => Stray,
    }
}

/// `real_literal = digits [ '.' [ digits ] [ 'e' [ sign ] digits ] ]`
fn number(text: &[u8]) -> (Kind, usize) {
    let digits = |from| run(text, from, |byte| byte.is_ascii_digit());
    let whole = digits(0);
    let mut end = if text.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    match &text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    (if end == whole { Kind::IntegerLiteral } else { Kind::RealLiteral }, end)
}

/// `simple_string_literal = \q { ( \q \q ) | not_quote } \q`
fn simple_string(text: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    while let Some(quote) = memchr::memchr(b'\'', &text[at..]) {
        at += quote + 1;
        if text.get(at) != Some(&b'\'') {
            return (Kind::StringLiteral, at);
        }
        at += 1;
    }
    (Kind::UnclosedString, 1)
}
