//! The verdict, and what keeps it from being whole.

use stepform_diagnostic::{Code, Finding, Severity};
use stepform_model::Model;
use stepform_validate::Counts;

use crate::CheckOptions;

/// The answer of a check. A greater one is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// All that was asked for was checked, and no error was found.
    Valid,
    /// No error was found, but something could not be checked.
    Incomplete,
    /// There is an error.
    Invalid,
}

impl Verdict {
    /// The name in JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Incomplete => "incomplete",
            Self::Invalid => "invalid",
        }
    }
}

/// Something that a check had to leave undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// There was no schema, so only the syntax and the references were checked.
    NoSchema,
    /// There was only an outline of the schema, with no types or rules.
    Outline,
    /// So many faults would do harm, unless the file's own schema allows them, which a stand-in cannot tell.
    Doubts(usize),
    /// So many evaluations met a limit.
    NotEvaluated(usize),
    /// So many of the other files of an assembly were to be checked too, but are left out.
    FilesLeftOut(usize),
}

/// The verdict on a model, with its grounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The answer.
    pub verdict: Verdict,
    /// How the evaluations of rules ended.
    pub counts: Counts,
    /// What was left undone. Doubts make a verdict incomplete only if a schema is published that would settle them.
    pub gaps: Vec<Gap>,
}

impl Judgement {
    /// Judges by the findings that a model has now, after [`check`](crate::check) and whatever has added to them.
    pub fn new(model: &Model, counts: Counts, options: &CheckOptions) -> Self {
        let count = |test: fn(&&Finding) -> bool| model.findings().iter().filter(test).count();
        let doubts = count(|one| one.uncertain && one.subject.is_none() && one.code.severity() == Severity::Error);
        let stopped = counts.not_evaluated.max(count(|one| one.code == Code::NotEvaluated));
        let gaps = [
            model.dictionary().is_none().then_some(Gap::NoSchema),
            model.is_outline().then_some(Gap::Outline),
            (model.is_best_fit() && doubts > 0).then_some(Gap::Doubts(doubts)),
            (stopped > 0).then_some(Gap::NotEvaluated(stopped)),
        ];
        let mut gaps: Vec<_> = gaps.into_iter().flatten().filter(|_| !options.syntax_only).collect();
        let left_out = count(|one| one.code == Code::ExternalReference && one.severity == Severity::Warning);
        gaps.extend((left_out > 0).then_some(Gap::FilesLeftOut(left_out)));
        let can_be_closed = |gap: &Gap| !matches!(gap, Gap::Doubts(_)) || model.wanted_schema().is_some();
        let verdict = match model.findings().iter().any(Finding::is_error) {
            true => Verdict::Invalid,
            false if gaps.iter().any(can_be_closed) => Verdict::Incomplete,
            false => Verdict::Valid,
        };
        Self { verdict, counts, gaps }
    }
}
