//! Output files. They are kept in memory until the command has succeeded, then written beside their
//! places and renamed, so that a failed or interrupted run changes nothing.

use crate::failure::Failure;
use std::ffi::c_int;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

#[derive(Default)]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    staged: Vec<(PathBuf, Vec<u8>)>,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no failure.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::file("write", Path::new("-"), &error))
        }
        _ => Ok(()),
    }
}

/// A device or a pipe, which is written to and not replaced.
fn is_stream(path: &Path) -> bool {
    let is_special =
        fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
    is_standard_stream(path)
        || is_special
        || path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
}

/// Where the file is or will be, past every link.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Ok(folder.canonicalize()?.join(path.file_name().ok_or(error)?))
    })
}

impl Outputs {
    pub fn protect(&mut self, input: &Path) {
        self.inputs.extend(input.canonicalize());
    }

    /// Refuses paths that cannot or must not be written.
    pub fn check<'a>(&self, paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
        let mut seen = Vec::new();
        for path in paths.into_iter().filter(|path| !is_stream(path)) {
            let real = real_path(path).map_err(|error| Failure::file("write", path, &error))?;
            let objection = if self.inputs.contains(&real) {
                "is an input of this run, and would be overwritten"
            } else if seen.contains(&real) {
                "is named for two outputs"
            } else if real.is_dir() {
                "is a folder"
            } else if fs::metadata(&real).is_ok_and(|metadata| metadata.permissions().readonly()) {
                "is read-only"
            } else {
                seen.push(real);
                continue;
            };
            return Err(Failure::usage(
                format!("`{}` {objection}", path.display()),
                "choose another file name",
            ));
        }
        Ok(())
    }

    pub fn stage(&mut self, path: &Path, bytes: Vec<u8>) {
        self.staged.push((path.to_owned(), bytes));
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.check(self.staged.iter().map(|(path, _)| path.as_path()))?;
        let (streams, files): (Vec<_>, Vec<_>) =
            self.staged.iter().partition(|(path, _)| is_stream(path));
        for (path, bytes) in streams {
            if is_standard_stream(path) {
                print(bytes)?;
            } else {
                let stream = fs::OpenOptions::new().append(true).open(path);
                stream
                    .and_then(|mut stream| stream.write_all(bytes))
                    .map_err(|e| Failure::file("write", path, &e))?;
            }
        }
        let _uninterrupted = Uninterrupted::new();
        let mut drafts = Vec::new();
        for (path, bytes) in files {
            drafts.push((
                path,
                draft(path, bytes).map_err(|error| Failure::file("write", path, &error))?,
            ));
        }
        for (path, (draft, place)) in drafts {
            draft.persist(place).map_err(|error| Failure::file("write", path, &error.error))?;
        }
        Ok(())
    }
}

/// A complete copy beside the file's place, which is removed unless it is renamed.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<(NamedTempFile, PathBuf)> {
    let place = real_path(path)?;
    // Made like any new file, since a temporary one would be private.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file =
        tempfile::Builder::new().make_in(place.parent().unwrap_or(Path::new(".")), create)?;
    if let Ok(replaced) = fs::metadata(&place) {
        file.as_file().set_permissions(replaced.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    Ok((file, place))
}

/// While this lives, Ctrl-C and a request to terminate are ignored: the work is done, and only
/// moments remain.
struct Uninterrupted([(c_int, usize); 2]);

// SAFETY: this is the signature of C's `signal`, whose handlers are as wide as a pointer.
unsafe extern "C" {
    fn signal(number: c_int, handler: usize) -> usize;
}

impl Uninterrupted {
    fn new() -> Self {
        const SIGINT: c_int = 2;
        const SIGTERM: c_int = 15;
        const SIG_IGN: usize = 1;
        // SAFETY: ignoring a signal runs no code.
        Self([SIGINT, SIGTERM].map(|number| (number, unsafe { signal(number, SIG_IGN) })))
    }
}

impl Drop for Uninterrupted {
    fn drop(&mut self) {
        for (number, handler) in self.0 {
            // SAFETY: the handler is the one that was installed before.
            unsafe { signal(number, handler) };
        }
    }
}
