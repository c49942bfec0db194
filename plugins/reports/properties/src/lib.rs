//! The `properties` report: IFC properties, quantities, materials and classifications; and STEP attributes, materials
//! and validation properties.

mod long;
mod wide;

use stepform_plugin::{BadOption, Instance, Product, Report, ReportOption, Result, Sink};
use stepform_product::{Answers, absence};
use stepform_tables::{FORMAT, GUARD, Row, write_table};
use stepform_views::properties::{PropertyRow, sheets};

/// The report.
pub const REPORT: Report = Report::new(c"properties", c"Properties, quantities and materials, with their units", run)
    .with_options(&[
        FORMAT,
        ReportOption::flag(c"wide", c"One row for each element, and a column for each property"),
        ReportOption::text(c"entity", c"Only the properties of this entity's instances, such as IfcWall"),
        GUARD,
    ]);

fn run(product: Product<'_>, sink: &mut Sink<'_>) -> Result {
    let find = |name| product.entity(name).ok_or_else(|| BadOption(format!("the schema has no entity `{name}`")));
    let entity = product.option("entity").map(find).transpose()?;
    let answers = Answers::new(product);
    let is_wanted = move |instance: Instance<'_>| entity.is_none() || instance.is_a(entity);
    answers.check_validation_properties();
    let warn_of_none =
        || product.warn(absence(product, if entity.is_some() { "properties of that entity" } else { "properties" }));
    if product.flag("wide") {
        let mut chosen = sheets(&answers, is_wanted).peekable();
        if chosen.peek().is_none() {
            warn_of_none();
        }
        return wide::write(product, sink, wide::Columns::gather(chosen)?, sheets(&answers, is_wanted));
    }
    write_table(product, sink, PropertyRow::COLUMNS, |table| {
        if long::add_all(table, &answers, is_wanted)? == 0 {
            warn_of_none();
        }
        Ok(())
    })
}
