//! The second pass: the syntax inside each record, and every constraint of the schema that needs no evaluator.
//!
//! [`quick`] accepts a sound record straight from its text, and says nothing of any other. Those go to [`record`],
//! which parses them in full and explains. So the first must accept nothing that the second would report.

mod edit;
mod fault;
mod folding;
mod frame;
mod header;
mod inverse;
mod plan;
mod quick;
mod record;
mod value;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use stepform_diagnostic::{Code, Finding, Found};

pub(crate) use edit::Wanted;
pub(crate) use header::check as check_header;
pub(crate) use inverse::counts_repeats;

use crate::p21::Parser;
use crate::{Instance, Model};

/// Records in one thread's turn.
const PIECE: usize = 4096;

/// Adds to the findings of the first pass, and puts them all in the order of the file.
pub(crate) fn whole_file(model: &mut Model) {
    let mut findings = std::mem::take(&mut model.findings);
    findings.extend(frame::check(model));
    findings.iter_mut().for_each(|finding| model.locate(finding));
    let mut in_records = all_records(model, true);
    in_records.append(&mut findings);
    in_records.sort_by_key(|finding| finding.place.map(|place| place.offset));
    model.findings = in_records;
}

fn all_records(model: &Model, may_hurry: bool) -> Vec<Finding> {
    let (plan, watch) = (plan::Plan::new(model), inverse::Watch::new(model));
    let progress = &model.input.options.progress;
    progress.begin("checking", model.index_limit() as u64);
    let total = Mutex::new(inverse::Tally::new());
    let check_piece = |piece: usize| {
        let (mut quick, mut parser) = (quick::Quick::new(model, &plan), Parser::detailed(model.context()));
        let (mut gathered, mut tally) = (folding::Gathered::new(model), inverse::Tally::default());
        for instance in (piece * PIECE..(piece + 1) * PIECE).filter_map(|index| model.instance_at(index)) {
            watch.enrol(instance, &mut tally);
            let mut count = |slot: usize, targets: &[u32]| watch.count(instance, slot, targets, &mut tally);
            if may_hurry && quick.accepts(instance) {
                if watch.concerns(instance) {
                    quick.references().for_each(|(slot, targets)| count(slot, targets));
                }
            } else {
                gathered
                    .add(instance, record::faults(instance, &mut parser, watch.concerns(instance).then_some(count)));
            }
        }
        progress.advance(PIECE as u64);
        total.lock().unwrap_or_else(PoisonError::into_inner).append(&mut tally);
        gathered.findings
    };
    let findings: Vec<_> = (0..model.index_limit().div_ceil(PIECE)).into_par_iter().map(check_piece).collect();
    let total = total.into_inner().unwrap_or_else(PoisonError::into_inner);
    let mut all = Vec::with_capacity(findings.iter().map(Vec::len).sum());
    all.extend(findings.into_iter().flatten().chain(watch.check(total)));
    all
}

pub(crate) fn undefined(id: u64) -> Finding {
    Finding::new(Code::UndefinedReference, format!("#{id} is not defined")).with_found(Found::Id(id))
}

/// Under a best fit, whatever a different edition of the schema could explain is only a warning.
fn excuse_for_best_fit(findings: &mut [Finding]) {
    use Code::*;
    let is_misaligned = findings.iter().any(|one| matches!(one.code, InsufficientAttributes | TooManyAttributes));
    for finding in findings.iter_mut().filter(|finding| finding.layer() == stepform_diagnostic::Layer::Structure) {
        let is_in_any_edition = match finding.code {
            UndefinedReference | OutOfScope => true,
            StringExpected | NumberExpected | LogicalExpected | IntegerExpected | IntegerForReal
            | SetDuplicateEntry => !is_misaligned,
            _ => false,
        };
        if !is_in_any_edition {
            finding.put_in_doubt();
        }
    }
}

/// An outline does not say which attributes are derived, and is too rough to condemn a value by.
fn excuse_for_outline(findings: &mut Vec<Finding>) {
    findings.retain(|finding| finding.code != Code::NotDerived);
    let is_certain = |code| matches!(code, Code::UndefinedReference | Code::OutOfScope);
    let rough = findings.iter_mut().filter(|one| one.layer() == stepform_diagnostic::Layer::Structure);
    rough.filter(|finding| !is_certain(finding.code)).for_each(Finding::put_in_doubt);
}

impl Model {
    /// Checks the syntax and structure of every record as it is now, after any edits.
    pub fn check_structure(&self) -> Vec<Finding> {
        all_records(self, true)
    }

    /// Brings [`Self::findings`] up to date after edits, and drops any that were added to them since reading.
    pub fn refresh_findings(&mut self) {
        use stepform_diagnostic::Layer;
        // The caller may now add to them, so they count as stale the next time too.
        if std::mem::replace(&mut self.journal.is_stale, true) {
            let about_file = self
                .findings
                .iter()
                .filter(|one| one.layer() != Layer::Rule && one.instance.is_none() || self.is_from_first_pass(one));
            self.findings = about_file.cloned().chain(self.check_structure()).collect();
        }
    }

    /// Whether a finding is about how an untouched record was found, which a second pass does not see again.
    fn is_from_first_pass(&self, finding: &Finding) -> bool {
        let is_untouched = |id| self.instance(id).is_some_and(|instance| !self.records.is_edited(instance.index()));
        matches!(
            finding.code,
            Code::DuplicateId | Code::InvalidId | Code::MissingSemicolon | Code::Truncated | Code::OutOfScope
        ) && finding.instance.is_some_and(is_untouched)
    }

    /// [`Self::check_structure`] without the fast path, which tests compare it with.
    #[doc(hidden)]
    pub fn check_structure_plainly(&self) -> Vec<Finding> {
        all_records(self, false)
    }
}

impl Instance<'_> {
    /// Checks the syntax and structure of this instance alone, inverse attributes included.
    pub fn check_structure(self) -> Vec<Finding> {
        let mut findings = record::check(self, &mut Parser::detailed(self.model().context()));
        findings.extend(inverse::check_alone(self));
        findings
    }
}
