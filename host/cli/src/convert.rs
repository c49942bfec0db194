//! `stepform convert`

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use stepform_diagnostic::{Finding, Severity};
use stepform_iges::{self as iges, Count};
use stepform_model::{Foreign, Input};
use stepform_runner::Reports;
use stepform_text::grouped;

use super::findings::{self, Source};
use super::messages::say;
use super::settings::Setting;
use super::{Exit, Failure, Outcome, output, reading, report};

/// The report that writes each kind of file that holds shapes.
const SHAPE_REPORTS: [(&str, &str); 4] = [("stl", "stl"), ("glb", "gltf"), ("3mf", "3mf"), ("png", "png")];

const STEP_EXTENSIONS: [&str; 7] = ["stp", "step", "p21", "stpz", "stepz", "gz", "zip"];

/// Make a mesh or a picture of a model, or translate IGES to STEP AP214
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stepform convert part.stp -o part.stl -O tolerance=0.01
  stepform convert part.stp -o part.png -O view=top
  stepform convert bracket.igs -o bracket.stp

An output that ends in .stl, .glb, .3mf or .png is written by the report stl, gltf, 3mf or png, whose options
`stepform plugin list` shows. Any other output is STEP, translated from IGES; that ends with a count, by entity type,
of what was translated, approximated and skipped.
Exit codes: 0 done; 1 damaged entities were left out, and the rest written; 2 nothing was written.")]
pub(crate) struct Arguments {
    /// A STEP, IFC or IGES file, or - for standard input
    file: PathBuf,

    /// The file to write, or - for STEP on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Set an option of the mesh or the picture
    #[arg(short = 'O', long = "option", value_name = "KEY=VALUE")]
    options: Vec<String>,

    /// Show every finding, rather than a few of each kind
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    reading: reading::ReadArguments,
}

pub(crate) fn run(arguments: Arguments, linked: Reports) -> Outcome {
    let ends_in = |wanted: &str| arguments.output.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    match SHAPE_REPORTS.iter().find(|(extension, _)| ends_in(extension)) {
        Some((_, name)) => run_report(name, arguments, linked),
        None if ends_in("gltf") => Err("glTF is written as one binary file; give the output the extension .glb".into()),
        None => translate(arguments),
    }
}

fn run_report(name: &str, arguments: Arguments, linked: Reports) -> Outcome {
    let output = arguments.output.to_str().ok_or("the output's name is not valid Unicode")?;
    let prefix = format!("{name}.");
    let setting = |text: &String| Setting::parse(&format!("{prefix}{}", text.strip_prefix(&prefix).unwrap_or(text)));
    let settings = arguments.options.iter().map(setting).collect::<Result<_, _>>()?;
    let request = format!("{name}={output}");
    report::run(report::Arguments::for_one(arguments.file, request, settings, arguments.reading), linked)
}

fn translate(arguments: Arguments) -> Outcome {
    let inflation = arguments.reading.only_inflation().filter(|_| arguments.options.is_empty());
    let inflation =
        inflation.ok_or("-O and the options for reading need an output that ends in .stl, .glb, .3mf or .png")?;
    output::refuse_overwriting(&arguments.file, &arguments.output)?;
    let (reader, name) = (ManuallyDrop::new(inflation.reader()), arguments.file.to_string_lossy());
    let input = match output::is_stdout(&arguments.file) {
        true => Input::from_reader(io::stdin().lock(), &reader.options),
        false => Input::open(&arguments.file, &reader.options),
    };
    let input = input.map_err(|error| reading::failure(&arguments.file, error.into()))?;
    match input.foreign() {
        // A file too damaged to be recognised may still have a directory.
        Some(Foreign::Iges | Foreign::Unknown) => {}
        Some(other) => return Err(Failure::about(&name, other.to_string())),
        None => {
            return Err(Failure::about(&name, "this is already STEP or IFC; it converts to .stl, .glb, .3mf or .png"));
        }
    }
    let tell = |found: &[Finding], tally: &[Count]| {
        let (mut out, source) = (anstream::stderr(), Source { name: &name, text: input.bytes(), model: None });
        let _nobody_to_tell = findings::write_text(&mut out, source, found.iter(), arguments.all)
            .and_then(|()| write_tally(&mut out, tally));
    };
    let translation = iges::translate(input.bytes(), &name, reader.schemas.load("ap214")?).map_err(|error| {
        if let iges::Error::NothingToTranslate { findings, tally, .. } = &error {
            tell(findings, tally);
        }
        Failure::about(&name, error)
    });
    let translation = ManuallyDrop::new(translation?);
    output::write_packed(&arguments.output, &translation.model, true, |out| {
        translation.model.write_to(out).map_err(|error| output::cannot_write(&arguments.output, error))
    })?;
    tell(&translation.findings, &translation.tally);
    let extension = arguments.output.extension().map(|own| own.to_string_lossy().to_ascii_lowercase());
    if let Some(other) = extension.filter(|own| !STEP_EXTENSIONS.contains(&own.as_str())) {
        say(
            Severity::Warning,
            format!(
                "the output is STEP, although it ends in .{other}; the other formats are .stl, .glb, .3mf and .png"
            ),
        );
    }
    Ok(Exit::found_if(translation.findings.iter().any(Finding::is_error)))
}

fn write_tally(out: &mut impl Write, tally: &[Count]) -> io::Result<()> {
    let width = tally.iter().map(|count| count.name.len()).fold("entity".len(), usize::max);
    let mut row = |number: &str, name: &str, [translated, approximated, skipped]: [String; 3]| {
        writeln!(out, "{number:>5}  {name:width$}  {translated:>10}  {approximated:>12}  {skipped:>7}")
    };
    row("type", "entity", ["translated", "approximated", "skipped"].map(String::from))?;
    let mut totals = [0; 3];
    for count in tally {
        let numbers = [count.translated, count.approximated, count.skipped];
        totals.iter_mut().zip(numbers).for_each(|(total, number)| *total += number);
        row(&count.entity_type.to_string(), count.name, numbers.map(grouped))?;
    }
    row("", "all", totals.map(grouped))
}
