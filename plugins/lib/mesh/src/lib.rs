//! Turns the shapes in a model into triangles, and measures them, with no CAD kernel.
//!
//! A report asks for a [`Scene`], which knows nothing of the file's format:
//!
//! ```
//! use std::io::Write;
//! use stepform_mesh::{Scene, Settings, options};
//! use stepform_plugin::{Product, Report, Result, Sink};
//! use stepform_product::Answers;
//!
//! fn run(product: Product<'_>, sink: &mut Sink<'_>) -> Result {
//!     let scene = Scene::read(&Answers::new(product), &Settings::chosen(product)?)?;
//!     Ok(writeln!(sink, "{} triangles", scene.triangle_count())?)
//! }
//!
//! const REPORT: Report = Report::new(c"triangles", c"How many triangles it takes", run).with_options(&options::ALL);
//! ```
//!
//! A scene's [`Shape`]s are made from a [`brep::Shell`], which has curved faces, or from flat [`Facets`].
#![warn(missing_docs)]

pub mod brep;
mod facets;
mod fault;
mod ifc;
mod limits;
mod measures;
pub mod options;
mod orient;
mod polygon;
mod scene;
mod shape;
mod step;
mod voids;

pub use facets::Facets;
pub use fault::Fault;
pub use limits::Budget;
pub use measures::Measures;
pub use options::Settings;
pub use polygon::triangulate;
pub use scene::{Body, Look, Occurrence, OccurrenceIndex, Part, PartIndex, Scene, ShapeIndex};
pub use shape::{Face, FailedFace, Shape, Welded};
pub use step::EdgeGauge;

use stepform_geometry::DVec3;

/// A point as a key for tables: equal for equal points.
fn key_of(point: DVec3) -> [u64; 3] {
    point.to_array().map(|coordinate| (coordinate + 0.0).to_bits())
}
