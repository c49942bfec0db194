//! The memory of the executable and the Python package.
//!
//! With the system's allocator alone, page faults take a third of a short run. Small blocks come from mimalloc, which is
//! quick and asks for huge pages. But it keeps megabytes for each size of larger block, and copies one to grow it, which
//! together cost over half a file's size in peak memory. So those come from the system.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

const LARGE: usize = 10 << 10;
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// The allocator that the command is tuned for.
pub struct Allocator;

#[inline(never)]
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn in_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if !block.is_null() && size >= HUGE_PAGE {
        let before = block.addr() % 4096;
        // SAFETY: this advice changes no content. If the system refuses it, pages stay small.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: a block's size alone chooses its allocator, so it is resized and freed by the one that made it.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            if layout.size() < LARGE {
                MiMalloc.alloc(layout)
            } else {
                in_huge_pages(System.alloc(layout), layout.size())
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            match layout.size() {
                ..LARGE => MiMalloc.alloc_zeroed(layout),
                size => in_huge_pages(System.alloc_zeroed(layout), size),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { if layout.size() < LARGE { MiMalloc.dealloc(block, layout) } else { System.dealloc(block, layout) } }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a valid new size. A block that changes allocator is copied into a fresh one.
        unsafe {
            match (layout.size(), size) {
                (..LARGE, ..LARGE) => MiMalloc.realloc(block, layout, size),
                (LARGE.., LARGE..) => in_huge_pages(System.realloc(block, layout, size), size),
                (old_size, _) => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, old_size.min(size));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Allocator, LARGE};

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[test]
    fn content_survives_every_change_of_allocator() {
        let mut bytes = vec![7_u8; 100];
        for size in [200, LARGE - 1, LARGE, 500 * LARGE, LARGE, 100] {
            bytes.resize(size, 7);
            bytes.shrink_to_fit();
            assert!(bytes.iter().all(|&byte| byte == 7), "{size}");
        }
    }
}
