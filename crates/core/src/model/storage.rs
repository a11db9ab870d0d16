//! Bytes that outlive their readers, and typed views of them.

use std::fs::File;
use std::io::Read;
use std::ops::{Deref, Range};
use std::path::Path;
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::{Pod, PodCastError};
use memmap2::{Mmap, MmapMut, MmapOptions};

use super::container::ALIGNMENT;
use crate::error::{Error, ErrorKind, Result, memory};

/// The owner of a file's bytes. They neither move nor change while it lives.
enum Owner {
    Mapped(#[allow(dead_code, reason = "held for its drop")] Mmap),
    /// WebAssembly has no maps.
    Heap(#[allow(dead_code, reason = "held for its drop")] Vec<u8>),
    Static,
}

/// A slice of a model file that keeps the file alive.
pub struct Array<T> {
    items: NonNull<[T]>,
    owner: Arc<Owner>,
}

// SAFETY: an `Array` is a shared slice of plain data whose owner is `Send` and `Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` came from a reference into `owner`, which is alive and never written.
        unsafe { self.items.as_ref() }
    }
}

impl<T> Clone for Array<T> {
    fn clone(&self) -> Self {
        Self { items: self.items, owner: Arc::clone(&self.owner) }
    }
}

impl Array<u8> {
    /// Maps a file. Nobody may truncate or rewrite it in place while it is open.
    pub fn map(path: &Path) -> Result<Self> {
        let (file, _) = open_regular(path)?;
        let held = memory::headroom()?;
        // SAFETY: the condition above is passed on to callers in the public documentation, and
        // `read` is there for those who cannot meet it.
        let map = unsafe { Mmap::map(&file) };
        drop(held);
        map.map(Self::owning).map_err(|error| Error::io(path, &error))
    }

    /// Maps a stretch of an open file, on the same condition.
    pub fn map_range(file: &File, offset: u64, length: u64) -> Result<Self> {
        let failed = |error: std::io::Error| Error::io(Path::new("the descriptor"), &error);
        let metadata = file.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Err(Error::new(ErrorKind::Io, "the descriptor is not of a regular file"));
        }
        // Reading a mapped page beyond the file's end would kill the process.
        if offset.checked_add(length).is_none_or(|end| end > metadata.len()) {
            let size = metadata.len();
            return Err(Error::argument(format!("{length} bytes at offset {offset} do not fit a file of {size}")));
        }
        let length = usize::try_from(length).map_err(|_| Error::too_large("too large to address"))?;
        let held = memory::headroom()?;
        // SAFETY: as in `map`.
        let map = unsafe { MmapOptions::new().offset(offset).len(length).map(file) };
        drop(held);
        map.map(Self::owning).map_err(failed)
    }

    /// Copies a file into private memory.
    pub fn read(path: &Path) -> Result<Self> {
        let (mut file, length) = open_regular(path)?;
        Self::filled(length, |bytes| file.read_exact(bytes)).map_err(|error| Error::io(path, &error))
    }

    pub fn copy_of(source: &[u8]) -> Result<Self> {
        if cfg!(target_family = "wasm") {
            return Self::on_heap(source);
        }
        let fill = |bytes: &mut [u8]| {
            bytes.copy_from_slice(source);
            Ok(())
        };
        Self::filled(source.len(), fill).map_err(|_| Error::no_memory())
    }

    fn on_heap(source: &[u8]) -> Result<Self> {
        let mut bytes = Vec::<u8>::new();
        memory::reserve(&mut bytes, source.len() + ALIGNMENT)?;
        let padding = bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        bytes.resize(padding, 0);
        bytes.extend_from_slice(source);
        Ok(Self { items: NonNull::from(&bytes[padding..]), owner: Arc::new(Owner::Heap(bytes)) })
    }

    pub fn borrowed(bytes: &'static [u8]) -> Self {
        Self { items: NonNull::from(bytes), owner: Arc::new(Owner::Static) }
    }

    /// An anonymous map is aligned, and its allocation fails with an error instead of an abort.
    fn filled(length: usize, fill: impl FnOnce(&mut [u8]) -> std::io::Result<()>) -> std::io::Result<Self> {
        let held = memory::headroom().map_err(|_| std::io::ErrorKind::OutOfMemory)?;
        let mut map = MmapMut::map_anon(length)?;
        drop(held);
        fill(&mut map)?;
        map.make_read_only().map(Self::owning)
    }

    fn owning(map: Mmap) -> Self {
        Self { items: NonNull::from(&map[..]), owner: Arc::new(Owner::Mapped(map)) }
    }

    /// The bytes in `range`, which must lie inside, as items of another type.
    pub fn view<T: Pod>(&self, range: Range<usize>) -> std::result::Result<Array<T>, PodCastError> {
        let bytes = &self[range];
        match (bytemuck::try_cast_slice::<u8, T>(bytes), &*self.owner) {
            (Ok(items), _) => Ok(Array { items: NonNull::from(items), owner: Arc::clone(&self.owner) }),
            // A model inside another file may be less aligned than its directory needs.
            (Err(error @ PodCastError::TargetAlignmentGreaterAndInputNotAligned), Owner::Mapped(_)) => {
                Self::copy_of(bytes).map_err(|_| error)?.view(0..bytes.len())
            }
            (Err(error), _) => Err(error),
        }
    }
}

/// Brings each page of `bytes` into memory.
pub fn populate(bytes: &[u8]) {
    /// No system has smaller pages.
    const PAGE: usize = 4096;
    #[cfg(unix)]
    // SAFETY: the range is the pages that hold `bytes`, and this advice only starts reading them ahead.
    unsafe {
        let before = bytes.as_ptr().addr() % (libc::sysconf(libc::_SC_PAGESIZE) as usize).max(PAGE);
        libc::madvise(bytes.as_ptr().wrapping_sub(before).cast_mut().cast(), before + bytes.len(), libc::MADV_WILLNEED);
    }
    // The advice maps nothing, so each page is touched too.
    std::hint::black_box(bytes.iter().step_by(PAGE).chain(bytes.last()).fold(0, |all, byte| all ^ byte));
}

impl super::Model {
    /// Brings the whole model into memory now, so that no later call waits for the disk.
    pub fn populate(&self) {
        populate(self.as_bytes());
    }
}

/// A whole file, which may be a pipe.
pub fn read_whole(path: &Path) -> Result<Vec<u8>> {
    let held = memory::headroom()?;
    let bytes = std::fs::read(path);
    drop(held);
    bytes.map_err(|error| Error::io(path, &error))
}

fn open_regular(path: &Path) -> Result<(File, usize)> {
    let failed = |error: std::io::Error| Error::io(path, &error);
    let mut options = File::options();
    // Opening a pipe would wait for a writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    let file = options.read(true).open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    if !metadata.is_file() {
        return Err(Error::new(ErrorKind::Io, "not a regular file").in_file(path));
    }
    let length = usize::try_from(metadata.len());
    Ok((file, length.map_err(|_| Error::too_large("too large to address").in_file(path))?))
}
