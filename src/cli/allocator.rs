//! When the system refuses memory, the command says so and ends, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use stabsym_base::memory;

use super::ending;

/// The system's allocator, for the command.
pub struct Allocator;

fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && !memory::is_refusal_handled() {
        let hint = "a `--memory-limit` of half the system's stops in time, with the best set";
        writeln!(
            std::io::stderr(),
            "error: out of memory: the system refused {size} bytes; {hint}"
        )
        .ok();
        ending::exit_with(ending::FAILURE);
    }
    block
}

// SAFETY: each call goes to the system's allocator unchanged, and nothing here allocates or unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
