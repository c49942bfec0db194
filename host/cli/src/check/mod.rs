//! `stepform check`

mod checkers;
mod json;
mod several;
mod text;

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use stepform_diagnostic::{Severity, limits};
use stepform_express::EntityId;
use stepform_model::{Instance, Model};
use stepform_runner::{Reports, Tally};
use stepform_validate::{Options, rule_names};
use stepform_verdict::{CheckOptions, Judgement, Verdict};

use crate::follow::Notices;
use crate::messages::say;
use crate::reading::{self, ReadArguments};
use crate::{Exit, Failure, Format, Outcome, output, progress};
use checkers::{CheckerArguments, Checkers};

/// Say whether a receiver will get the content of files right
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stepform check part.stp
  stepform check --strict --format json exports/*.ifc
  stepform check house.ifc --ids requirements.ids
  stepform check part.stp --entity direction --skip-rule 'representation_item.*'

The exit code is 0 for the verdict `valid`, 1 for `invalid`, and 2 for `incomplete`: no error was found, but
something could not be checked.")]
pub(crate) struct Arguments {
    /// STEP or IFC files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Text, or one line of JSON for each file with every finding
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Make every departure from the standard an error, even one that does no harm
    #[arg(long)]
    strict: bool,

    /// Check only syntax and structure
    #[arg(long, conflicts_with_all = ["rule", "skip_rule"])]
    no_rules: bool,

    /// Check only the syntax, which needs no schema
    #[arg(long, conflicts_with_all = ["no_rules", "rule", "skip_rule", "entity", "with", "ids"])]
    syntax_only: bool,

    /// Evaluate only these rules: `direction.wr1`, `direction` or `dir*`
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    rule: Vec<String>,

    /// Leave these rules out
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    skip_rule: Vec<String>,

    /// Check only the instances of these entities and of their subtypes
    #[arg(long, value_name = "ENTITY", value_delimiter = ',')]
    entity: Vec<String>,

    /// Show every finding, and not one of each kind with a count
    #[arg(long)]
    all: bool,

    /// The steps that one evaluation of a rule may take
    #[arg(long, value_name = "STEPS", default_value_t = limits::EVALUATION_STEPS)]
    budget: u64,

    #[command(flatten)]
    checkers: CheckerArguments,

    #[command(flatten)]
    reading: ReadArguments,

    #[arg(skip)]
    notices: Notices,
}

/// A model with all that is known of it.
struct Checked<'m> {
    model: &'m Model,
    judgement: Judgement,
    tallies: Vec<Tally>,
}

pub(crate) fn run(mut arguments: Arguments, linked: Reports) -> Outcome {
    arguments.notices = arguments.reading.following.add_files(&arguments.reading, &mut arguments.files)?;
    let checkers = arguments.checkers.load(linked)?;
    let mut out: Box<dyn Write> = match arguments.format {
        Format::Json => Box::new(BufWriter::with_capacity(1 << 16, io::stdout())),
        Format::Text => Box::new(output::styled_stdout()),
    };
    let mut opener = arguments.reading.opener();
    opener.may_fetch &= !arguments.syntax_only;
    opener.fold_findings = arguments.format == Format::Text && !arguments.all && checkers.is_empty();
    let [only] = &arguments.files[..] else { return several::check(&arguments, &opener, &checkers, &mut out) };
    let mut model = match opener.read(only, None) {
        Ok(model) => ManuallyDrop::new(model),
        Err(failure) => {
            let line = arguments.unchecked(only, failure);
            return keep_verdict(out.write_all(&line).and_then(|()| out.flush()), Exit::CouldNotRun);
        }
    };
    let checked = progress::during(|| arguments.check(&mut model, &checkers))?;
    keep_verdict(arguments.write(&mut out, &checked).and_then(|()| out.flush()), exit_for(checked.judgement.verdict))
}

fn exit_for(verdict: Verdict) -> Exit {
    match verdict {
        Verdict::Valid => Exit::Done,
        Verdict::Invalid => Exit::Found,
        Verdict::Incomplete => Exit::CouldNotRun,
    }
}

/// A closed pipe ends the output quietly, but must not turn a bad verdict into a good one.
fn keep_verdict(written: io::Result<()>, exit: Exit) -> Outcome {
    match written.map_err(|error| output::cannot_write(Path::new("-"), error)) {
        Ok(()) | Err(Failure::ClosedPipe) => Ok(exit),
        Err(failure) => Err(failure),
    }
}

fn is_any_of(instance: Instance<'_>, entities: &[EntityId]) -> bool {
    entities.iter().any(|&entity| instance.is_a(entity))
}

impl Arguments {
    fn rule_options(&self, model: &Model) -> Outcome<Options> {
        let mut options = Options::default();
        (options.rules, options.skipped_rules) = (self.rule.clone(), self.skip_rule.clone());
        (options.budget, options.progress) = (self.budget, progress::shared());
        let Some(dictionary) = model.dictionary() else { return Ok(options) };
        // Among files of several schemas, a name may well be missing from some.
        let is_alone = self.files.len() == 1 && !model.is_outline();
        let is_absent = |pattern: &&String| is_alone && rule_names(dictionary, pattern).is_empty();
        let no_rule = |pattern| {
            format!("{} has no rule `{pattern}`; `stepform schema show` lists an entity's", dictionary.name())
        };
        if let Some(pattern) = self.rule.iter().find(is_absent) {
            return Err(no_rule(pattern).into());
        }
        // One list of rules to skip may serve files of several schemas, so this is no reason to stop.
        self.skip_rule.iter().filter(is_absent).for_each(|pattern| say(Severity::Warning, no_rule(pattern)));
        options.entities =
            self.entity.iter().map(|name| reading::entity_named(dictionary, name)).collect::<Outcome<_>>()?;
        Ok(options)
    }

    fn check<'m>(&self, model: &'m mut Model, checkers: &Checkers) -> Outcome<Checked<'m>> {
        let (rules, mut options) = (self.rule_options(model)?, CheckOptions::default());
        let entities = rules.entities.clone();
        options.rules = (!self.no_rules).then_some(rules);
        (options.strict, options.syntax_only) = (self.strict, self.syntax_only);
        let counts = stepform_verdict::check(model, &options);
        let tallies = checkers.run(model, !self.no_rules)?;
        let notices = self.notices.get(model.name()).into_iter().flatten();
        model.findings_mut().extend(notices.cloned());
        if !entities.is_empty() {
            let mut findings = std::mem::take(model.findings_mut());
            let is_chosen = |id| model.instance(id).is_some_and(|instance| is_any_of(instance, &entities));
            findings.retain(|finding| finding.instance.is_none_or(is_chosen));
            *model.findings_mut() = findings;
        }
        Ok(Checked { judgement: Judgement::new(model, counts, &options), model, tallies })
    }

    /// Says why a file could not be checked. In JSON it keeps its line, so that lines and files stay in step.
    fn unchecked(&self, path: &Path, failure: Failure) -> Vec<u8> {
        let mut line = Vec::new();
        if self.format == Format::Json {
            let _into_memory = json::write_unchecked(&mut line, &path.to_string_lossy(), failure.to_text());
        }
        failure.report();
        line
    }

    fn write(&self, out: &mut impl Write, checked: &Checked<'_>) -> io::Result<()> {
        match self.format {
            Format::Json => json::write(out, checked),
            Format::Text => text::write(out, self, checked),
        }
    }
}
