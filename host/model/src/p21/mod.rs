//! The syntax of ISO 10303-21, all three editions and the drafts before them.
//!
//! Reading has two passes. [`split`] finds where each record starts and ends, and names its entity. [`record`] turns
//! one record into values, whenever they are needed; it never fails, and never reads past the end that it is given.
//! Both note what is wrong as a [`Flaw`], which gets its words only if it becomes a finding. [`usual`] is a quicker way
//! to the values of most records.

mod cursor;
mod flaw;
mod frame;
mod keys;
mod opening;
mod parser;
mod plain;
mod record;
mod recovery;
mod sections;
mod split;
pub(crate) mod string;
mod token;
mod usual;
mod word;

pub(crate) use flaw::Flaw;
pub(crate) use frame::{Scanned, scan};
pub(crate) use opening::find_opening;
pub(crate) use parser::{Context, Parser};
pub(crate) use plain::first_opening;
pub use sections::{Anchor, DataSection, ExternalReference, Scope, Sections};
pub(crate) use token::UNREADABLE_KEYWORD;
pub(crate) use word::{id_at, leading_digits, strict_number};
