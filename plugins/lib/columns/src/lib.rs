//! Tables as typed columns, and as Parquet files.
//!
//! ```
//! use stepform_columns::{Columns, Field, Kind};
//!
//! let mut table = Columns::new([("name", Kind::Text), ("size", Kind::Real)]);
//! table.push([Field::Text("wheel"), Field::Real(80.0)]);
//! let mut file = Vec::new();
//! table.write_parquet(&mut file)?;
//! assert_eq!(Columns::read_parquet(file)?, table);
//! # Ok::<(), std::io::Error>(())
//! ```
#![warn(missing_docs)]

mod column;
mod file;
mod shortcut;
mod texts;

pub use column::{Column, Field, Kind};
pub use texts::Texts;

/// Named columns of one length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns(Vec<(String, Column)>);

impl Columns {
    /// A table without rows.
    pub fn new(headings: impl IntoIterator<Item = (impl Into<String>, Kind)>) -> Self {
        Self(headings.into_iter().map(|(name, kind)| (name.into(), Column::new(kind))).collect())
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.0.first().map_or(0, |(_, column)| column.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The columns with their names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Column)> {
        self.0.iter().map(|(name, column)| (name.as_str(), column))
    }

    /// One value. It is null if there is no such column or row.
    pub fn get(&self, name: &str, row: usize) -> Field<'_> {
        self.iter().find(|one| one.0 == name).map_or(Field::Null, |(_, column)| column.get(row))
    }

    /// The values of one row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = Field<'_>> {
        self.0.iter().map(move |(_, column)| column.get(row))
    }

    /// Adds a row. Values that it lacks at its end are null.
    pub fn push<'f>(&mut self, row: impl IntoIterator<Item = Field<'f>>) {
        self.push_changes(row.into_iter().chain(std::iter::repeat(Field::Null)).map(Some));
    }

    /// Adds a row that has the value above it wherever it gives none.
    pub fn push_changes<'f>(&mut self, row: impl IntoIterator<Item = Option<Field<'f>>>) {
        let mut fields = row.into_iter();
        for (_, column) in &mut self.0 {
            match fields.next().flatten() {
                Some(field) => column.push(field),
                None => column.repeat(),
            }
        }
    }

    /// Adds the rows of a table with the same columns, if they pass a test of their number.
    pub fn append(&mut self, other: &Self, is_kept: impl Fn(usize) -> bool) {
        (0..other.len()).filter(|&row| is_kept(row)).for_each(|row| self.push(other.row(row)));
    }
}
