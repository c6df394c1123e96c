//! What happens when the system refuses memory: the command says so and ends, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::TryReserveError;
use std::io::Write;

thread_local! {
    /// Whether the caller has an answer of its own to a refusal.
    static PREPARED: Cell<bool> = const { Cell::new(false) };
}

/// Makes room for `more` items, or returns an error that the caller can put into better words.
pub fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    PREPARED.set(true);
    let result = items.try_reserve(more);
    PREPARED.set(false);
    result
}

/// The system's allocator, for the command.
pub struct Allocator;

fn granted(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() && !PREPARED.get() {
        let hint = "a `--memory-limit` of half the system's stops in time, with the best set";
        writeln!(
            std::io::stderr(),
            "error: out of memory: the system refused {size} bytes; {hint}"
        )
        .ok();
        signal_hook::low_level::exit(1);
    }
    memory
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

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
