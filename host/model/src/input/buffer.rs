//! A file's bytes in memory.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;

use memmap2::MmapMut;
use stepform_diagnostic::Progress;

#[derive(Debug)]
pub(crate) enum Buffer {
    Heap(Vec<u8>),
    /// Anonymous memory, and how much of it is filled.
    #[cfg_attr(not(unix), expect(dead_code))]
    Pages(MmapMut, usize),
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, length) => &pages[..*length],
        }
    }
}

impl Buffer {
    #[cfg_attr(not(unix), expect(unused_variables))]
    pub(crate) fn read(mut file: &File, progress: &Progress) -> io::Result<Self> {
        #[cfg(unix)]
        if let Ok(length @ 0x10_0000..) = usize::try_from(file.metadata()?.len()) {
            return Self::read_in_parallel(file, length, progress);
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::Heap(bytes))
    }

    /// Most of the cost is the kernel's clearing and filling of pages, which huge pages and two threads both cut.
    #[cfg(unix)]
    fn read_in_parallel(file: &File, length: usize, progress: &Progress) -> io::Result<Self> {
        use rayon::prelude::*;
        use std::os::unix::fs::FileExt;

        const HUGE_PAGE: usize = 2 << 20;
        progress.begin("reading", length as u64);
        let mut pages = MmapMut::map_anon(length.next_multiple_of(HUGE_PAGE))?;
        // A huge page for the last few bytes would mostly be wasted.
        #[cfg(target_os = "linux")]
        let _only_a_hint = pages.advise_range(memmap2::Advice::HugePage, 0, length - length % HUGE_PAGE);
        pages[..length].par_chunks_mut(HUGE_PAGE).enumerate().try_for_each(|(number, piece)| {
            progress.advance(piece.len() as u64);
            file.read_exact_at(piece, (number * HUGE_PAGE) as u64).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("the file was shortened while it was being read"),
                _ => error,
            })
        })?;
        Ok(Self::Pages(pages, length))
    }
}
