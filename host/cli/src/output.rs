//! Where results go: standard output, or a file that appears only when it is whole.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use stepform_model::{Model, Output, paths};

use super::{Failure, Outcome, platform};

/// The file that is being written, which an interrupt must not leave behind.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Standard output, buffered. Colour is stripped unless it is a terminal that wants it.
pub(crate) fn styled_stdout() -> impl Write {
    BufWriter::new(anstream::stdout())
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Gives `write` the file, or standard output for `-`. If it fails, an old file stays as it was.
pub(crate) fn write_to<T>(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
    if is_stdout(path) {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
        let result = write(&mut out);
        let flushed = out.flush();
        return result.and_then(|result| flushed.map(|()| result).map_err(|error| cannot_write(path, error)));
    }
    static WATCHER: Once = Once::new();
    WATCHER.call_once(platform::clean_up_on_interrupt);
    // Opening a pipe waits for its reader, and an interrupt must not wait for that. It leaves nothing behind.
    let is_special = path.metadata().is_ok_and(|found| !found.is_file());
    let unfinished = (!is_special).then(|| UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
    let mut output = Output::create(path).map_err(|error| cannot_write(path, error))?;
    if let Some(mut unfinished) = unfinished {
        *unfinished = output.temporary_path().map(Path::to_owned);
    }
    let result = write(&mut output)?;
    output.finish().map(|()| result).map_err(|error| cannot_write(path, error))
}

/// The same for text that is made from a model: a name such as `a.stp.gz` or `a.ifczip` has it compressed.
pub(crate) fn write_packed(
    path: &Path,
    model: &Model,
    is_part21: bool,
    write: impl Fn(&mut (dyn Write + Send)) -> Outcome<()>,
) -> Outcome<()> {
    write_to(path, |out| {
        let mut written = Ok(());
        let packed = model.pack_as_named(path, is_part21, out, &mut |out| {
            written = write(out);
            Ok(())
        });
        written.and(packed.map_err(|error| cannot_write(path, error)))
    })
}

pub(crate) fn cannot_write(path: &Path, error: io::Error) -> Failure {
    let target = if is_stdout(path) { "standard output".into() } else { path.display().to_string() };
    Failure::about(format_args!("cannot write {target}"), error)
}

/// Refuses an output that is an input, under any name.
pub(crate) fn refuse_overwriting(input: &Path, output: &Path) -> Outcome<()> {
    let input = Some(input).filter(|input| !is_stdout(input));
    if !is_stdout(output) && output.is_file() && platform::is_same_file(input, output) {
        return Err(format!("the output {} is the input file; choose another name", output.display()).into());
    }
    Ok(())
}

/// The one name of a file that need not exist yet.
pub(crate) fn resolved(path: &Path) -> Option<PathBuf> {
    paths::real(path).ok().or_else(|| {
        let path = std::path::absolute(path).ok()?;
        Some(paths::real(path.parent()?).ok()?.join(path.file_name()?))
    })
}

/// SQLite would apply an old database's log to whatever replaces it, and so corrupt that.
pub(crate) fn refuse_open_database(output: &Path) -> Outcome<()> {
    let Some(database) = resolved(output).filter(|_| !is_stdout(output)) else { return Ok(()) };
    let [log, journal] = ["-wal", "-journal"].map(|suffix| {
        let mut name = database.clone().into_os_string();
        name.push(suffix);
        PathBuf::from(name)
    });
    // A journal that is kept between transactions is empty or starts with zeros.
    let is_hot = |journal: &Path| {
        let mut first = [0];
        journal.is_file() && File::open(journal).and_then(|mut file| file.read(&mut first)).is_ok() && first != [0]
    };
    match [log.is_file().then_some(&log), is_hot(&journal).then_some(&journal)].into_iter().flatten().next() {
        Some(left) => {
            let (output, left) = (output.display(), left.display());
            Err(format!("{output} is open in another program; close it there, or else delete {left}").into())
        }
        None => Ok(()),
    }
}

/// For a process that is about to end early. It keeps the lock, so that no other file is begun.
pub(crate) fn remove_unfinished() {
    let unfinished = ManuallyDrop::new(UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
    let _gone_already = unfinished.as_ref().map(std::fs::remove_file);
}
