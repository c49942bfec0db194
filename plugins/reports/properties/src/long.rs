//! One row for each property.

use std::io::{self, Write};

use stepform_export::in_parallel;
use stepform_plugin::Instance;
use stepform_product::{Answers, Building};
use stepform_tables::Table;
use stepform_views::properties::{PropertyRow, Sheet, sheets};

/// The elements in one thread's turn.
const BATCH: usize = 48;

/// A set that many elements share makes far more rows than the file has. A thread reads no further ahead than this.
const MOST_ROWS: usize = 16_384;

/// Adds the sheets of the wanted elements, and gives their number.
pub(crate) fn add_all<'p>(
    table: &mut Table<impl Write>,
    answers: &Answers<'p>,
    is_wanted: impl Fn(Instance<'p>) -> bool,
) -> io::Result<usize> {
    let mut count = 0;
    let add = |sheet: Sheet<'p>| {
        count += 1;
        table.alike_rows(sheet.rows(), &PropertyRow::IS_SHARED)
    };
    match answers.building() {
        Some(building) => {
            let owners: Vec<_> = building.property_owners().filter(|&owner| is_wanted(owner)).collect();
            read_on_all_cores(building, &owners, add)?;
        }
        None => sheets(answers, is_wanted).try_for_each(add)?,
    }
    Ok(count)
}

fn read_on_all_cores<'p>(
    building: &Building<'p>,
    owners: &[Instance<'p>],
    mut add: impl FnMut(Sheet<'p>) -> io::Result<()>,
) -> io::Result<()> {
    let batches: Vec<_> = owners.chunks(BATCH).collect();
    let read_ahead = |batch: usize| {
        let (mut unread, mut sheets, mut rows) = (batches[batch].iter(), Vec::with_capacity(BATCH), 0);
        while rows < MOST_ROWS
            && let Some(&owner) = unread.next()
        {
            sheets.extend(Sheet::of(building, owner).inspect(|sheet| rows += sheet.entries.len()));
        }
        (sheets, unread)
    };
    in_parallel(batches.len(), read_ahead, |_, (sheets, unread)| {
        let rest = unread.filter_map(|&owner| Sheet::of(building, owner));
        sheets.into_iter().chain(rest).try_for_each(&mut add)
    })
}
