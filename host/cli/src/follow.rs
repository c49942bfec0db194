//! `--follow`

use std::collections::{HashMap, HashSet};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use stepform_diagnostic::Finding;
use stepform_model::Model;
use stepform_tools::follow::Assembly;

use super::messages::say;
use super::reading::{Loaded, ReadArguments, failure};
use super::{Exit, Outcome, output, progress};

#[derive(clap::Args, Clone)]
pub(crate) struct Following {
    /// Also open the other files of an assembly, if they are in or under this file's folder
    #[arg(long)]
    pub(crate) follow: bool,

    /// Which files are inputs is known only after reading, so the outputs wait here until then.
    #[arg(skip)]
    outputs: Arc<Mutex<Vec<PathBuf>>>,
}

fn refuse_standard_input(path: &Path) -> Outcome<()> {
    match output::is_stdout(path) {
        true => Err("--follow looks in the input's folder, and standard input has none; name the file".into()),
        false => Ok(()),
    }
}

/// What there is to say of each assembly's other files, by the name of its first.
pub(crate) type Notices = HashMap<String, Vec<Finding>>;

impl Following {
    pub(crate) fn will_write(&self, output: &Path) {
        self.outputs.lock().unwrap_or_else(PoisonError::into_inner).push(output.into());
    }

    /// The whole assembly, if that is asked for. The exit code is [`Exit::Found`] if a file is left out.
    pub(crate) fn merge(&self, reading: &ReadArguments, first: Loaded, path: &Path) -> Outcome<(Loaded, Exit)> {
        if !self.follow {
            return Ok((first, Exit::Done));
        }
        refuse_standard_input(path)?;
        let reader = reading.reader();
        let assembly = progress::during(|| Assembly::open(&reader, ManuallyDrop::into_inner(first), path));
        for output in self.outputs.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            assembly.paths().try_for_each(|input| output::refuse_overwriting(input, output))?;
        }
        assembly.notices().iter().for_each(|notice| say(notice.severity, &notice.message));
        let exit = Exit::found_if(!assembly.is_whole());
        let model = progress::during(|| assembly.merge(&reader)).map_err(|error| failure(path, error))?;
        Ok((ManuallyDrop::new(model), exit))
    }

    /// The same for an isolated child, whose parent has said all that there is to say.
    pub(crate) fn merge_again(&self, reading: &ReadArguments, first: Model, path: &Path) -> Outcome<Model> {
        if !self.follow {
            return Ok(first);
        }
        let reader = reading.reader();
        Assembly::open(&reader, first, path).merge(&reader).map_err(|error| failure(path, error))
    }

    /// For `check`, which judges each file by its own schema and points at its own lines: puts the files that each one
    /// needs after it.
    pub(crate) fn add_files(&self, reading: &ReadArguments, files: &mut Vec<PathBuf>) -> Outcome<Notices> {
        if !self.follow {
            return Ok(Notices::new());
        }
        let (reader, mut notices) = (reading.reader(), Notices::new());
        let mut listed: HashSet<_> = files.iter().cloned().collect();
        for path in std::mem::take(files) {
            refuse_standard_input(&path)?;
            files.push(path.clone());
            // The check itself says why a file cannot be read.
            let open = || reader.open(&path).map(|first| Assembly::open(&reader, first, &path));
            let Ok(assembly) = progress::during(open) else { continue };
            notices.insert(path.to_string_lossy().into(), assembly.notices().to_vec());
            files.extend(assembly.paths().map(PathBuf::from).filter(|other| listed.insert(other.clone())));
        }
        Ok(notices)
    }
}
