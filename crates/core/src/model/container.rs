//! The file: a header, a directory, and named sections. `docs/format.md` describes the bytes.

use std::io::Write as _;
use std::path::{Path, PathBuf};

use bytemuck::Pod;
use xxhash_rust::xxh3::xxh3_64;

use super::storage::Array;
pub use super::storage::{populate, read_whole};
use crate::error::memory::{self, Grow};
use crate::error::{Error, Result};
use crate::plain_data::plain_data;

#[cfg(target_endian = "big")]
compile_error!("model files are read in place, which needs a little-endian target");

const MAGIC: [u8; 8] = *b"\x89DUANCI\n";
/// Version 2 has the bytes of version 1. It marks a file that release 1, which reads no [`LAYOUT`] or [`RULES`], would misread.
const NEWEST_VERSION: u32 = 2;
/// The sections of a part that hold its versions.
pub const LAYOUT: &str = "layout_version";
pub const RULES: &str = "text_rules";
pub const ALIGNMENT: usize = 64;
const MOST_SECTIONS: usize = 1024;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Model = 1,
    Dictionary = 2,
}

impl Content {
    fn name(self) -> &'static str {
        match self {
            Content::Model => "model",
            Content::Dictionary => "compiled dictionary",
        }
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: u32,
    content: u32,
    length: u64,
    /// Of everything after the header. It is also the file's fingerprint.
    checksum: u64,
    sections: u32,
    reserved: [u8; 28],
}

plain_data!(Header { magic, version, content, length, checksum, sections, reserved });

#[derive(Clone, Copy)]
#[repr(C)]
struct Section {
    name: [u8; 48],
    offset: u64,
    length: u64,
}

plain_data!(Section { name, offset, length });

impl Section {
    fn name(&self) -> &[u8] {
        &self.name[..self.name.iter().position(|&byte| byte == 0).unwrap_or(self.name.len())]
    }
}

/// An open file whose directory is known to be in bounds.
#[derive(Clone)]
pub struct Container {
    bytes: Array<u8>,
    directory: Array<Section>,
    checksum: u64,
    version: u32,
}

impl Container {
    pub fn recognizes(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC)
    }

    pub fn new(bytes: Array<u8>, content: Content) -> Result<Self> {
        if !Self::recognizes(&bytes) {
            let cause = if bytes.is_empty() { "it is empty" } else { "the magic number is wrong" };
            return Err(Error::damaged(format!("not a duanci {}: {cause}", content.name())));
        }
        let header = bytes.get(..size_of::<Header>()).ok_or_else(|| Error::damaged("truncated inside the header"))?;
        let header: Header = bytemuck::pod_read_unaligned(header);
        if !(1..=NEWEST_VERSION).contains(&header.version) {
            return Err(Error::unsupported(format!(
                "format version {} is not known to this library, which reads versions up to {NEWEST_VERSION}",
                header.version
            )));
        }
        if header.content != content as u32 {
            let found = [Content::Model, Content::Dictionary].into_iter().find(|&found| found as u32 == header.content);
            let found = found.map_or("file of unknown content", Content::name);
            return Err(Error::damaged(format!("this is a {found}, not a {}", content.name())));
        }
        if header.length != bytes.len() as u64 {
            let cause = if header.length > bytes.len() as u64 { "truncated" } else { "trailing data" };
            return Err(Error::damaged(format!(
                "{cause}: the header's length is {} bytes, and the file has {}",
                header.length,
                bytes.len()
            )));
        }
        let sections = header.sections as usize;
        if sections > MOST_SECTIONS || directory_end(sections) > bytes.len() {
            return Err(Error::damaged(format!("the header's section count, {sections}, does not fit the file")));
        }
        let directory = bytes.view::<Section>(size_of::<Header>()..directory_end(sections));
        let directory = directory.map_err(|_| Error::argument("the bytes are not aligned to 8"))?;
        for entry in directory.iter() {
            let inside = entry.offset.checked_add(entry.length).is_some_and(|end| end <= header.length);
            if !inside || !entry.offset.is_multiple_of(ALIGNMENT as u64) {
                let name = entry.name().escape_ascii();
                return Err(Error::damaged(format!(
                    "section {name}: its offset and length lie outside the file or are misaligned"
                )));
            }
        }
        Ok(Self { bytes, directory, checksum: header.checksum, version: header.version })
    }

    /// Reads the whole file, and compares it with its checksum.
    pub fn verify(&self) -> Result<()> {
        if xxh3_64(&self.bytes[size_of::<Header>()..]) == self.checksum {
            Ok(())
        } else {
            Err(Error::damaged("the checksum does not match the content"))
        }
    }

    pub fn fingerprint(&self) -> u64 {
        self.checksum
    }

    pub fn version(&self) -> u32 {
        self.version
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Each section's name and bytes.
    pub fn sections(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.directory.iter().map(|entry| (entry.name(), &self.bytes[entry.offset as usize..][..entry.length as usize]))
    }

    /// The section named `prefix` then `name`, if there is one.
    pub fn find<T: Pod>(&self, prefix: &str, name: &str) -> Option<Result<Array<T>>> {
        let matches = |entry: &&Section| entry.name().strip_prefix(prefix.as_bytes()) == Some(name.as_bytes());
        let entry = self.directory.iter().find(matches)?;
        let view = self.bytes.view(entry.offset as usize..(entry.offset + entry.length) as usize);
        Some(view.map_err(|_| {
            Error::damaged(format!("section {prefix}{name}: {} bytes are not a whole number of entries", entry.length))
        }))
    }
}

fn directory_end(sections: usize) -> usize {
    size_of::<Header>() + sections * size_of::<Section>()
}

/// Lays sections out as a file. Sections with the same bytes share them.
pub fn assemble(content: Content, sections: &[(String, Vec<u8>)]) -> Vec<u8> {
    assert!(sections.len() <= MOST_SECTIONS, "too many sections");
    let (mut file, mut directory) = (Vec::new(), Vec::<Section>::new());
    let lengths = sections.iter().map(|(_, bytes)| bytes.len().next_multiple_of(ALIGNMENT));
    memory::make_room(&mut file, directory_end(sections.len()) + lengths.sum::<usize>());
    file.resize(directory_end(sections.len()), 0);
    for (name, bytes) in sections {
        let twin = sections.iter().zip(&directory).find(|((_, earlier), _)| earlier == bytes);
        let mut entry = Section { name: [0; 48], offset: file.len() as u64, length: bytes.len() as u64 };
        entry.name[..name.len()].copy_from_slice(name.as_bytes());
        match twin {
            Some((_, earlier)) => entry.offset = earlier.offset,
            None => {
                file.extend_from_slice(bytes);
                file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
            }
        }
        directory.checked_push(entry);
    }
    file[size_of::<Header>()..directory_end(sections.len())].copy_from_slice(bytemuck::cast_slice(&directory));
    let is_newer = |(name, bytes): &(String, Vec<u8>)| {
        (name.ends_with(LAYOUT) || name.ends_with(RULES)) && *bytes != 1_u32.to_le_bytes()
    };
    let header = Header {
        magic: MAGIC,
        version: if sections.iter().any(is_newer) { NEWEST_VERSION } else { 1 },
        content: content as u32,
        length: file.len() as u64,
        checksum: xxh3_64(&file[size_of::<Header>()..]),
        sections: sections.len() as u32,
        reserved: [0; 28],
    };
    file[..size_of::<Header>()].copy_from_slice(bytemuck::bytes_of(&header));
    file
}

/// Replaces `path` by a rename, so that neither a reader nor a crash ever sees half a file. A symbolic link stays,
/// and the file that it names is replaced. That file keeps its mode, and its owner where the caller may give it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    memory::check()?;
    let write = || -> std::io::Result<()> {
        let target = through_links(path)?;
        let mut file = temporary_beside(&target)?;
        if let Ok(old) = target.metadata() {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                let _ =
                    fchown(&file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&file, None, Some(old.gid())));
            }
            // Some file systems have no modes.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&target).map_err(|failure| failure.error)?;
        sync_directory(directory_of(&target))
    };
    uninterrupted(write).map_err(|error| Error::io(path, &error))
}

/// Holds back the signals that would end the process, such as Ctrl-C's, while this thread does `work`.
#[cfg(unix)]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    struct Held(libc::sigset_t);
    impl Drop for Held {
        fn drop(&mut self) {
            // SAFETY: the set is the thread's earlier mask, and nothing is written.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
        }
    }
    // SAFETY: a set is plain data, for which zeros are valid. Each call writes only to a set that is given to it.
    let _held = unsafe {
        let [mut ending, mut earlier] = std::mem::zeroed::<[libc::sigset_t; 2]>();
        libc::sigemptyset(&mut ending);
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGXFSZ] {
            libc::sigaddset(&mut ending, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &ending, &mut earlier);
        Held(earlier)
    };
    work()
}

#[cfg(not(unix))]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// The file that `path` names in the end, which need not exist yet.
fn through_links(path: &Path) -> std::io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(target) => path = directory_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(std::io::Error::other("too many levels of symbolic links"))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a rename last through a crash, where the directory can be opened and its file system can do that.
fn sync_directory(directory: &Path) -> std::io::Result<()> {
    use std::io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match std::fs::File::open(directory).and_then(|directory| directory.sync_all()) {
        Err(error) if cfg!(unix) && !matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Err(error)
        }
        _ => Ok(()),
    }
}

/// A new file that can be renamed to `path`, and that is removed when dropped.
pub fn temporary_beside(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(std::io::Error::other("not a regular file"));
    }
    // `tempfile`'s own names come from a thread-local, which would outlive the call in a host's thread.
    let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let name = directory_of(&through_links(path)?).join(format!(".duanci-{}-{time}", std::process::id()));
    Ok(tempfile::NamedTempFile::from_parts(std::fs::File::create_new(&name)?, tempfile::TempPath::try_from_path(name)?))
}
