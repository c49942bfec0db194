//! The options of a tabular report, and the writer that they choose.

use std::ffi::CStr;
use std::io::{self, Write};

use stepform_plugin::{BadOption, Product, ReportOption, Result, Sink};

use crate::aligned::Aligned;
use crate::csv::Csv;
use crate::json::Json;
use crate::parquet::Parquet;
use crate::workbook::{LONGEST_TEXT, Workbook};
use crate::{Cell, Row};

const FORMATS: &CStr = c"text|csv|json|xlsx|parquet";

/// The option `format`, for a report that is aligned on a terminal and CSV elsewhere.
pub const FORMAT: ReportOption =
    ReportOption::choice(c"format", c"How to write it; a table on a terminal, otherwise CSV", FORMATS);

/// The option `format`, for a report with a default of its own.
pub const fn format_option(default: &'static CStr) -> ReportOption {
    ReportOption::choice(c"format", c"How to write it", FORMATS).with_default(default)
}

/// The option `guard`.
pub const GUARD: ReportOption =
    ReportOption::flag(c"guard", c"In CSV, put an apostrophe before text that a spreadsheet would run")
        .with_default(c"true");

/// How a [`Table`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Aligned columns.
    Text,
    /// Comma-separated values.
    Csv {
        /// Whether text that starts like a formula gets an apostrophe.
        is_guarded: bool,
        /// Whether control characters are shown as signs.
        is_terminal: bool,
    },
    /// An array of objects.
    Json,
    /// A workbook for spreadsheet programs.
    Xlsx,
    /// Typed columns for databases and data frames.
    Parquet,
}

impl Format {
    /// What the report's options ask for.
    pub fn chosen(product: Product<'_>, sink: &mut Sink<'_>) -> Result<Self> {
        Ok(match (product.option("format"), sink.is_terminal()) {
            (Some("xlsx"), true) => {
                return Err(BadOption("a workbook is not text; name a file that ends in .xlsx".into()).into());
            }
            (Some("xlsx"), false) => Self::Xlsx,
            (Some("parquet"), true) => return Err("Parquet is not text; name a file that ends in .parquet".into()),
            (Some("parquet"), false) => Self::Parquet,
            (Some("json"), _) => Self::Json,
            (Some("text"), _) | (None, true) => Self::Text,
            (_, is_terminal) => Self::Csv { is_guarded: product.option("guard") != Some("false"), is_terminal },
        })
    }
}

/// A table that is written as its rows arrive.
pub struct Table<W: Write>(Writer<W>);

enum Writer<W: Write> {
    Text(Aligned<W>),
    Csv(Box<Csv<W>>),
    Json(Json<W>),
    Xlsx(Box<Workbook<W>>),
    Parquet(Parquet<W>),
}

impl<W: Write> Table<W> {
    /// Starts with the headings.
    pub fn new(out: W, format: Format, headings: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Self> {
        let headings: Vec<_> = headings.into_iter().map(|heading| heading.as_ref().to_owned()).collect();
        let mut table = Self(match format {
            Format::Json => return Ok(Self(Writer::Json(Json::new(out, headings)?))),
            Format::Xlsx => return Ok(Self(Writer::Xlsx(Box::new(Workbook::new(out, headings)?)))),
            Format::Parquet => return Ok(Self(Writer::Parquet(Parquet::new(out, headings)))),
            Format::Text => Writer::Text(Aligned::new(out)),
            Format::Csv { is_guarded, is_terminal } => Writer::Csv(Box::new(Csv::new(out, is_guarded, is_terminal))),
        });
        table.row(&headings.into_iter().map(Cell::from).collect::<Vec<_>>())?;
        Ok(table)
    }

    /// Adds a row.
    pub fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        match &mut self.0 {
            Writer::Text(writer) => writer.row(cells),
            Writer::Csv(writer) => writer.row(cells),
            Writer::Json(writer) => writer.row(cells),
            Writer::Xlsx(writer) => writer.row(cells),
            Writer::Parquet(writer) => writer.row(cells),
        }
    }

    /// Adds rows that all have the same value in each column that `is_shared`. For Parquet, it is looked up once.
    pub fn alike_rows<R: Row>(&mut self, mut rows: impl Iterator<Item = R>, is_shared: &[bool]) -> io::Result<()> {
        let Writer::Parquet(writer) = &mut self.0 else {
            return rows.try_for_each(|row| self.row(row.cells().as_ref()));
        };
        writer.alike_rows(rows, is_shared);
        Ok(())
    }

    /// Writes what is still held back. It gives the number of cells that were too long for a workbook, and were cut.
    pub fn finish(self) -> io::Result<usize> {
        match self.0 {
            Writer::Text(mut writer) => writer.release()?,
            Writer::Csv(mut writer) => writer.finish()?,
            Writer::Json(writer) => writer.finish()?,
            Writer::Parquet(writer) => writer.finish()?,
            Writer::Xlsx(writer) => return writer.finish(),
        }
        Ok(0)
    }
}

/// Writes the rows that `fill` adds, as the report's options ask.
pub fn write_table<'s, 'p>(
    product: Product<'_>,
    sink: &'s mut Sink<'p>,
    headings: impl IntoIterator<Item = impl AsRef<str>>,
    fill: impl FnOnce(&mut Table<&'s mut Sink<'p>>) -> io::Result<()>,
) -> Result {
    let format = Format::chosen(product, sink)?;
    let mut table = Table::new(sink, format, headings)?;
    fill(&mut table)?;
    if let cut @ 1.. = table.finish()? {
        product.warn(format_args!(
            "a workbook's cell holds {LONGEST_TEXT} characters, so longer texts are cut ({cut}); CSV keeps them whole"
        ));
    }
    Ok(())
}

/// Writes typed rows as the report's options ask.
pub fn write_rows<R: Row>(product: Product<'_>, sink: &mut Sink<'_>, rows: impl IntoIterator<Item = R>) -> Result {
    write_table(product, sink, R::COLUMNS, |table| rows.into_iter().try_for_each(|row| table.row(row.cells().as_ref())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(format: Format, rows: &[[Cell<'_>; 2]]) -> String {
        let mut out = Vec::new();
        let mut table = Table::new(&mut out, format, ["name", "size"]).unwrap();
        rows.iter().for_each(|row| table.row(row).unwrap());
        table.finish().unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let rows = [["=1+1".into(), (-2.5).into()], [" @a,b".into(), "-7".into()], ["-inf".into(), Cell::Empty]];
        let csv = |is_guarded| written(Format::Csv { is_guarded, is_terminal: false }, &rows);
        assert_eq!(csv(true), "name,size\n'=1+1,-2.5\n\"' @a,b\",-7\n'-inf,\n");
        assert_eq!(csv(false), "name,size\n=1+1,-2.5\n\" @a,b\",-7\n-inf,\n");
    }

    #[test]
    fn columns_line_up_and_escape_sequences_are_shown() {
        let rows = [["歯車箱".into(), 1.0.into()], ["\x1b[2J".into(), 20.0.into()]];
        assert_eq!(written(Format::Text, &rows), "name    size\n歯車箱     1\n␛[2J      20\n");
        assert!(!written(Format::Csv { is_guarded: false, is_terminal: true }, &rows).contains('\x1b'));
    }

    #[test]
    fn json_rows_are_keyed_by_the_headings() {
        let rows = [["=a".into(), Cell::Integer(2)], [Cell::Boolean(true), Cell::Empty]];
        assert_eq!(written(Format::Json, &rows), "[\n{\"name\":\"=a\",\"size\":2},\n{\"name\":true,\"size\":null}]\n");
        assert_eq!(written(Format::Json, &[]), "[]\n");
    }
}
