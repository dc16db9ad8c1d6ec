//! Writing files so that nothing is lost: each is written beside its destination, then renamed.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use parking_lot::Mutex;
use tempfile::TempPath;

use crate::input::is_standard_stream;

/// The temporary files that exist now, for the signal handler.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

pub fn clean_up_and_exit(status: i32) -> ! {
    // The lock is held to the end, so no other thread starts or renames a file.
    let unfinished = UNFINISHED.lock();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::process::exit(status)
}

/// Decides which paths one run may write.
pub struct Outputs {
    force: bool,
    inputs: HashSet<PathBuf>,
    reads_standard_input: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{} exists; --force replaces it", .0.display())]
pub struct Exists(PathBuf);

#[derive(Debug, thiserror::Error)]
#[error("{} exists, but is not what this file gives; --force replaces it", .0.display())]
pub struct Differs(PathBuf);

/// A path that may be written.
pub enum Destination {
    StandardOutput,
    /// A device or a pipe, which a rename would destroy.
    Stream(PathBuf),
    File {
        path: PathBuf,
        replace: bool,
    },
    /// A file that may be this output already. Nothing is written, and it is an error if the two differ.
    Compared(PathBuf),
}

/// A complete file that does not have its name yet. Dropping it removes it.
pub struct Staged<'a> {
    temporary: Option<TempPath>,
    destination: &'a Destination,
}

impl Outputs {
    pub fn new<'a>(force: bool, inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let (standard, files): (Vec<_>, Vec<_>) =
            inputs.into_iter().partition(|path| is_standard_stream(path));
        let inputs = files.iter().filter_map(|path| path.canonicalize().ok()).collect();
        Self { force, inputs, reads_standard_input: !standard.is_empty() }
    }

    pub fn claim(&self, path: &Path) -> Result<Destination> {
        if is_standard_stream(path) {
            return Ok(Destination::StandardOutput);
        }
        let name = path.display();
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => bail!("{name} is a folder"),
            Ok(found) if !found.is_file() => return Ok(Destination::Stream(path.to_owned())),
            _ => {}
        }
        // Through a link, it is the file behind it that gets replaced.
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.inputs.contains(&real) || self.is_standard_input(&real) {
            bail!("{name} is an input, and is never overwritten");
        }
        let exists = fs::symlink_metadata(path).is_ok();
        if exists && !self.force {
            bail!(Exists(path.to_owned()));
        }
        Ok(Destination::File { path: real, replace: exists })
    }

    fn is_standard_input(&self, path: &Path) -> bool {
        use same_file::Handle;
        self.reads_standard_input
            && Handle::from_path(path).is_ok_and(|file| Handle::stdin().is_ok_and(|stdin| stdin == file))
    }
}

impl Destination {
    pub fn refuse_terminal(&self) -> Result<()> {
        if matches!(self, Self::StandardOutput) && io::stdout().is_terminal() {
            bail!("binary output is not written to a terminal; redirect it, or name a file with -o");
        }
        Ok(())
    }

    pub fn stage(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged<'_>> {
        let mut staged = Staged { temporary: None, destination: self };
        match self {
            Self::Compared(path) => return compare(path, write).map(|()| staged),
            Self::StandardOutput => write_buffered(io::stdout(), write),
            Self::Stream(path) => {
                let stream = fs::OpenOptions::new().write(true).open(path);
                stream.map_err(Into::into).and_then(|stream| write_buffered(stream, write))
            }
            Self::File { path, replace } => create_beside(path).and_then(|(file, temporary)| {
                staged.temporary = Some(temporary);
                write_buffered(&file, write)?;
                // The old contents go only once the new ones are on the disk.
                if *replace { Ok(file.sync_all()?) } else { Ok(()) }
            }),
        }
        .with_context(|| self.cannot_write())?;
        Ok(staged)
    }

    pub fn stage_bytes(&self, bytes: &[u8]) -> Result<Staged<'_>> {
        self.stage(|writer| Ok(writer.write_all(bytes)?))
    }

    fn cannot_write(&self) -> String {
        match self {
            Self::StandardOutput => "cannot write to standard output".into(),
            Self::Stream(path) | Self::Compared(path) | Self::File { path, .. } => {
                format!("cannot write {}", path.display())
            }
        }
    }
}

impl Staged<'_> {
    pub fn commit(mut self) -> Result<()> {
        let (Some(temporary), Destination::File { path, replace }) =
            (self.temporary.take(), self.destination)
        else {
            return Ok(());
        };
        let mut unfinished = UNFINISHED.lock();
        unfinished.remove(&*temporary);
        let renamed = if *replace { temporary.persist(path) } else { temporary.persist_noclobber(path) };
        renamed.map_err(|failure| failure.error).with_context(|| self.destination.cannot_write())
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Some(temporary) = self.temporary.take() {
            let mut unfinished = UNFINISHED.lock();
            unfinished.remove(&*temporary);
            drop(temporary);
        }
    }
}

fn create_beside(path: &Path) -> Result<(fs::File, TempPath)> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let mut unfinished = UNFINISHED.lock();
    // Opened by us, so that it gets the permissions of an ordinary file and errors name no temporary.
    let create = |path: &Path| fs::File::create_new(path);
    let (file, temporary) =
        tempfile::Builder::new().prefix(".bcn-").suffix(".tmp").make_in(folder, create)?.into_parts();
    if let Ok(old) = fs::metadata(path) {
        file.set_permissions(old.permissions())?;
    }
    unfinished.insert(temporary.to_path_buf());
    Ok((file, temporary))
}

fn write_buffered(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut buffered = BufWriter::new(sink);
    write(&mut buffered)?;
    Ok(buffered.flush()?)
}

fn compare(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    struct Comparison {
        rest: io::Bytes<io::BufReader<fs::File>>,
        is_equal: bool,
    }
    impl Write for Comparison {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.is_equal = self.is_equal
                && bytes.iter().all(|&byte| matches!(self.rest.next(), Some(Ok(old)) if old == byte));
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let file = fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut comparison = Comparison { rest: io::BufReader::new(file).bytes(), is_equal: true };
    write(&mut comparison)?;
    if comparison.is_equal && comparison.rest.next().is_none() {
        Ok(())
    } else {
        bail!(Differs(path.to_owned()))
    }
}
