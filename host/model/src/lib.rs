//! The working form: the instances of one Part 21 file, bound to a schema, to read, check, edit and save.
//!
//! ```
//! use std::sync::Arc;
//! use stepform_express::Dictionary;
//! use stepform_model::Model;
//!
//! let schema = Dictionary::parse("SCHEMA s; ENTITY circle; radius : REAL; END_ENTITY; END_SCHEMA;")?;
//! let model = Model::parse("ISO-10303-21; DATA; #7=CIRCLE(2.5); ENDSEC; END-ISO-10303-21;", Some(Arc::new(schema)))?;
//! let circle = model.instance(7).ok_or("no #7")?;
//! assert_eq!(circle.get("radius").and_then(|radius| radius.as_real()), Some(2.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod blocks;
mod cells;
mod check;
mod data;
mod edit;
mod header;
mod ids;
mod input;
mod instance;
mod model;
mod output;
mod p21;
mod packing;
#[doc(hidden)]
pub mod paths;
mod read;
mod records;
mod save;
mod shape;
mod users;
mod value;

pub use address::{DetachedValues, ListAddress};
pub use data::{Aggregate, Bits, Data};
pub use edit::{Checkpoint, Unlink};
pub use header::{Header, HeaderRecord};
pub use input::{Foreign, Input, ReadError, ReadOptions};
pub use instance::{AttributeKey, Instance};
pub use model::Model;
pub use output::Output;
pub use p21::{Anchor, DataSection, ExternalReference, Scope, Sections};
pub use read::{Binding, Exchange};
pub use shape::{Part, Shape};
pub use users::Use;
pub use value::{List, Typed, Value};
