//! The check of one file, for a person: errors, a digest of the rest, the counts, and the verdict.

use std::io::{self, Write};

use stepform_diagnostic::{Code, Finding, Layer, Severity};
use stepform_model::Model;
use stepform_text::{grouped, printable};
use stepform_validate::Counts;
use stepform_verdict::{Gap, Verdict};

use super::{Arguments, Checked, is_any_of};
use crate::findings::{self, Source};
use crate::messages::{counted, style};

/// Up to this many warnings and notes are shown with their lines; more would push the errors off the screen.
const SHOWN_IN_FULL: usize = 2;

pub(super) fn write(out: &mut impl Write, arguments: &Arguments, checked: &Checked<'_>) -> io::Result<()> {
    let Checked { model, judgement, tallies } = checked;
    let is_lesser = |finding: &&Finding| !finding.is_error() && finding.subject.is_none();
    let are_few = model.findings().iter().filter(is_lesser).count() <= SHOWN_IN_FULL;
    let is_in_full = |finding: &&Finding| arguments.all || finding.is_error() || are_few && is_lesser(finding);
    findings::write_text(out, Source::of(model), model.findings().iter().filter(is_in_full), arguments.all)?;
    findings::write_digest(out, model.findings().iter().filter(|finding| !is_in_full(finding)))?;
    for tally in tallies {
        let (failed, applicable) = (grouped(tally.failed as usize), grouped(tally.applicable as usize));
        match tally.applicable {
            0 => writeln!(out, "{}: applies to nothing in this file", printable(&tally.name))?,
            _ => writeln!(out, "{}: {failed} of {applicable} failed", printable(&tally.name))?,
        }
    }
    write_counts(out, arguments, model, judgement.counts)?;
    let (severity, advice) = match judgement.verdict {
        Verdict::Valid => (Severity::Note, on_valid(arguments, checked)),
        Verdict::Incomplete => (Severity::Warning, on_gaps(checked)),
        Verdict::Invalid if judgement.gaps.is_empty() => (Severity::Error, on_invalid(arguments).into()),
        Verdict::Invalid => {
            (Severity::Error, format!("correct the errors above, and there may be more: {}", on_gaps(checked)))
        }
    };
    let style = style(severity);
    writeln!(out, "{style}{}{style:#}: {advice}", judgement.verdict.name())
}

fn write_counts(out: &mut impl Write, arguments: &Arguments, model: &Model, counts: Counts) -> io::Result<()> {
    let schema = model.dictionary().map_or("no schema", |dictionary| dictionary.name());
    let outline = if model.is_outline() { "outline of " } else { "" };
    let tally = findings::count_line(model.findings().iter());
    let mut extent = counted(model.len(), "instance");
    if let Some(dictionary) = model.dictionary().filter(|_| !arguments.entity.is_empty()) {
        let entities: Vec<_> = arguments.entity.iter().filter_map(|name| dictionary.entity(name)).collect();
        let chosen = model.instances().filter(|&instance| is_any_of(instance, &entities));
        extent = format!("{} of {extent}", grouped(chosen.count()));
    }
    writeln!(out, "{}: {tally} in {extent} ({outline}{schema})", printable(model.name()))?;
    if counts != Counts::default() {
        let [passed, failed, unknown, stopped] =
            [counts.passed, counts.failed, counts.unknown, counts.not_evaluated].map(grouped);
        writeln!(out, "rules: {passed} passed, {failed} failed, {unknown} unknown, {stopped} not evaluated")?;
    }
    Ok(())
}

fn on_valid(arguments: &Arguments, Checked { model, .. }: &Checked<'_>) -> String {
    let is_narrowed = [&arguments.rule, &arguments.skip_rule, &arguments.entity].iter().any(|names| !names.is_empty());
    let has_warnings = model.findings().iter().any(|finding| finding.severity == Severity::Warning);
    let finding = match () {
        () if arguments.syntax_only => "the syntax is sound; leave out --syntax-only to check the content",
        () if arguments.no_rules => "syntax and structure are sound; leave out --no-rules to evaluate the rules",
        () if is_narrowed => "no error was found in what you chose to check",
        () if has_warnings && !arguments.strict => {
            "nothing was found that harms the content; --strict applies the letter of the standard"
        }
        () => "no error was found",
    };
    match model.wanted_schema().filter(|_| !arguments.syntax_only) {
        Some(id) => format!("{finding}; a best fit served as the schema, and --fetch gets {id}"),
        None => finding.into(),
    }
}

fn on_invalid(arguments: &Arguments) -> &'static str {
    match arguments.strict {
        true => "correct the errors above; without --strict, only those that can do harm count",
        false => "a receiver may get the content wrong; correct the errors above, or have the file exported again",
    }
}

fn on_gaps(Checked { model, judgement, .. }: &Checked<'_>) -> String {
    let get_schema = match model.wanted_schema() {
        Some(id) => format!("add --fetch, or run `stepform schema fetch {id}`"),
        None => "give the file's schema with --schema".into(),
    };
    let is_own = |finding: &&Finding| finding.layer_name() == Layer::Rule.name();
    let gaps = || model.findings().iter().filter(|finding| finding.code == Code::NotEvaluated);
    let words = |gap: &Gap| match gap {
        Gap::NoSchema => {
            format!("without a schema only the syntax was checked; {get_schema}, or pass with --syntax-only")
        }
        Gap::Outline => format!("an outline of the schema has no types or rules to check; {get_schema}"),
        Gap::Doubts(count) => {
            format!("only the file's own schema can settle {}; {get_schema}", counted(*count, "finding"))
        }
        Gap::NotEvaluated(count) if judgement.counts.not_evaluated > 0 || gaps().any(|one| is_own(&one)) => {
            format!("{} of rules did not finish; raise --budget", counted(*count, "evaluation"))
        }
        Gap::FilesLeftOut(_) => "some of the assembly is left out; see the `external-reference` warnings above".into(),
        _ => "a checker could not check everything; see its `not-evaluated` findings above".into(),
    };
    judgement.gaps.iter().map(words).collect::<Vec<_>>().join("; and ")
}
