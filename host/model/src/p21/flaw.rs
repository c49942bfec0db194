//! Every way in which Part 21 text can depart from its grammar. The parsers note these as data; here they get words.

use std::ops::Range;

use stepform_diagnostic::{Code, Counted, Expected, Finding, Found, limits, shortened};

use super::string;

/// Bytes of the text that a finding keeps as what was found.
const SHOWN_BYTES: usize = 60;

macro_rules! flaws {
    ($($flaw:ident $(($value:ident: $kind:ty))? => $code:ident $(wants $expected:expr)?, $message:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Flaw {
            $($flaw $(($kind))?,)*
        }

        impl Flaw {
            pub(crate) fn code(self) -> Code {
                match self {
                    $(Self::$flaw { .. } => Code::$code,)*
                }
            }

            fn worded(self) -> Finding {
                use Expected::{Count, Form, Token};
                match self {
                    $(Self::$flaw $(($value))? => {
                        Finding::new(Code::$code, format!($message)) $(.with_expected($expected))?
                    })*
                }
            }
        }
    };
}

const MOST_PARTS: usize = limits::COMPLEX_PARTS;
const LONGEST_KEYWORD: usize = limits::KEYWORD_BYTES;
const DEEPEST: usize = limits::VALUE_NESTING;
const LONGEST_RECORD_MIB: usize = limits::RECORD_BYTES >> 20;
const LONGEST_STRING: usize = string::LONGEST;

flaws! {
    // The exchange structure
    TextBeforeFile => StrayText wants Token("ISO-10303-21"), "text before the exchange structure is skipped";
    TextAfterFile => StrayText, "text after the end of the exchange structure is skipped";
    Draft => DraftSyntax wants Token("ISO-10303-21"), "the file follows the draft of 1988; the `p21` report upgrades it";
    SecondFile => Truncated wants Token("END-ISO-10303-21"),
        "another file starts before this one has ended, and is skipped";
    NoEndOfFile => Truncated wants Token("END-ISO-10303-21"), "the file ends without `END-ISO-10303-21;`";
    NoKeyword(keyword: &'static str) => MissingKeyword wants Token(keyword), "expected `{keyword};` before this";
    LowerCaseKeyword(keyword: &'static str) => LowerCase wants Token(keyword), "lower-case letters; expected `{keyword}`";
    NoSemicolon => MissingSemicolon wants Token(";"), "expected `;` after this";
    StraySemicolon => StraySeparator, "this `;` ends nothing";
    NoSectionOpen => Section, "no section is open";
    MisplacedSection(keyword: &'static str) => Section, "the {keyword} section is out of its place";
    DataParameters => Section wants Form("a name of its own and a schema"),
        "expected a name of its own and a schema: `DATA('name',('SCHEMA'));`";
    RecordAfterHeader => Header, "this record stands after the header's `ENDSEC;`";
    Signed => Signature, "the file is signed; the signature is not verified";
    UnclosedSignature => Truncated wants Token("ENDSEC"), "the signature has no `ENDSEC;`";
    NoScopeOpen => UnexpectedToken, "no scope is open";
    UnclosedScope => UnexpectedToken wants Token("ENDSCOPE"),
        "this scope has no `ENDSCOPE`, so its instance has no record";
    UnclosedExports => Section wants Token("/"), "expected `/` at the end of the export list";
    UnclosedComment => UnclosedComment wants Token("*/"), "this comment has no `*/`";
    CommentHidesRecords => UnclosedComment wants Token("*/"),
        "this comment hides records, and ends only where a later one does";

    // Instances
    NotARecord => UnexpectedToken wants Form("a record"), "this is not a record, and is skipped";
    NoName => InvalidId wants Form("`#`, a number and `=`"), "a record without `#number =`, so it is given a new number";
    UnreadableName => InvalidId wants Form("`#` and a number below 2^64"),
        "expected `#` and a number below 2^64; the instance is given a new one";
    NameIsZero => InvalidId wants Form("a number from 1"), "`#0` is not a name; instances count from 1";
    LooseName => InvalidId wants Token("#"), "expected `#` directly before the number";
    NoEquals => UnexpectedToken wants Token("="), "expected `=` after this";
    LongRecord => LimitExceeded wants Count { least: 0, most: limits::RECORD_BYTES },
        "a record longer than the limit of {LONGEST_RECORD_MIB} MiB is skipped";
    EndInsideRecord => Truncated wants Token(";"), "the file ends inside this record";

    // Records
    NoEntity => UnexpectedToken wants Form("the name of an entity"), "expected the name of an entity";
    LongKeyword => LimitExceeded wants Count { least: 0, most: LONGEST_KEYWORD },
        "a keyword longer than the limit of {LONGEST_KEYWORD} bytes";
    TooManyParts => LimitExceeded wants Count { least: 0, most: MOST_PARTS },
        "more than {MOST_PARTS} records in one instance, which is the limit";
    CommaBetweenParts => StraySeparator wants Form("the name of an entity"),
        "the records of a complex instance take no commas";
    NoOpening => UnbalancedParentheses wants Token("("), "expected `(` after this";
    NoClosing => UnbalancedParentheses wants Token(")"), "this `(` is never closed";
    EarlyClosing => UnbalancedParentheses wants Token(","), "this `)` ends the record before its last value";
    StrayClosing => UnbalancedParentheses wants Token(";"), "this `)` closes nothing";
    TextAfterRecord => UnexpectedToken wants Token(";"), "text after the record; expected `;`";
    NoComma => MissingComma wants Form("`,` or `)`"), "expected `,` or `)` before this";
    TrailingComma => StraySeparator wants Form("a value"), "expected a value after the `,`";
    EmptySlot => EmptySlot wants Form("a value"), "nothing before this, read as `$`; expected a value";
    TooDeep => LimitExceeded wants Count { least: 0, most: DEEPEST },
        "nested more than {DEEPEST} deep, which is the limit";
    TypedValues(count: u32) => UnreadableValue wants Count { least: 1, most: 1 },
        "a typed value holds one value, not {count}; it is kept as written";

    // Words
    LowerCase => LowerCase wants Form("upper case"), "lower-case letters; expected upper case";
    LooseReal => LooseNumber wants Form("a form such as `1.5` or `1.E5`"),
        "a loosely written real; expected a form such as `1.5` or `1.E5`";
    TinyReal => TinyNumber, "too small for a 64-bit real, so read as zero";
    NotANumber => NotANumber wants Form("a real"), "not a finite number, so kept as written; expected a real";
    NotAValue => UnreadableValue wants Form("a value"), "this is no Part 21 value, and is kept as written";

    // Strings
    UnclosedString => UnclosedString wants Token("'"), "this string has no closing `'`";
    LongString(bytes: usize) => LongString wants Count { least: 0, most: LONGEST_STRING },
        "a string of {bytes} bytes; expected at most {LONGEST_STRING}";
    StrayApostrophe => StrayApostrophe wants Token("''"), "an apostrophe inside the string is kept; expected `''`";
    ControlCharacter => ControlCharacter wants Token("\\X\\"), "a raw control character is kept; expected `\\X\\`";
    StrayBackslash => BadEscape wants Token("\\\\"), "a backslash that starts no escape is kept; expected `\\\\`";
    LowerCaseEscape => BadEscape wants Form("upper case"), "an escape has lower-case letters; expected upper case";
    NotInPage => BadEscape, "`\\S\\` names no character of its page, and is read as U+FFFD";
    DoubledAfterEscape => BadEscape wants Token("'"), "the apostrophe after `\\S\\` is doubled; expected one";
    MarkInEscape => BadEscape, "a `\\X2\\` or `\\X4\\` escape starts with a byte order mark, which is left out";
    StrayByteInEscape => BadEscape wants Token("\\X0\\"), "a `\\X2\\` escape ends in a stray byte, which is left out";
    NotACharacter => BadEscape, "an escape names no character (half a surrogate pair?), and is read as U+FFFD";
    UnclosedEscape => BadEscape wants Token("\\X0\\"), "a `\\X2\\` or `\\X4\\` escape is not closed; expected `\\X0\\`";
    EmptyEscape => BadEscape wants Form("hexadecimal digits"), "a `\\X2\\` or `\\X4\\` escape is empty";
}

impl Flaw {
    pub(crate) fn is_error(self) -> bool {
        self.code().severity() == stepform_diagnostic::Severity::Error
    }

    /// Whether values may have slipped from their slots after it.
    pub(crate) fn is_damage(self) -> bool {
        self.is_error() && !matches!(self.code(), Code::NotANumber | Code::UnreadableValue)
    }

    /// Whether its repair rests on the text after it, so that a change there could make it read otherwise.
    pub(crate) fn is_guess(self) -> bool {
        self == Self::StrayApostrophe
    }

    /// The finding, for a flaw in these bytes of a text.
    #[cold]
    pub(crate) fn at(self, text: &[u8], span: Range<usize>) -> Finding {
        let found = match self {
            Self::NoEndOfFile | Self::NoSemicolon | Self::NoEquals | Self::NoOpening | Self::NoClosing => {
                Found::Nothing
            }
            Self::EndInsideRecord | Self::EmptySlot | Self::UnclosedScope | Self::UnclosedSignature => Found::Nothing,
            Self::UnclosedComment | Self::UnclosedString => Found::Nothing,
            Self::LongString(bytes) => Found::Count(bytes, Counted::Bytes),
            Self::TypedValues(count) => Found::Count(count as usize, Counted::Values),
            _ => match text.get(span.start..span.end.min(span.start + 2 * SHOWN_BYTES)).unwrap_or_default() {
                [] => Found::Nothing,
                written => Found::Text(shortened(&String::from_utf8_lossy(written), SHOWN_BYTES).into()),
            },
        };
        self.worded().with_found(found).at(span)
    }
}
