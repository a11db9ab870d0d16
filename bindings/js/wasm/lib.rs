//! The WebAssembly module of the npm package. `src/runtime.js` is its only caller.
//!
//! The host writes a call's text where [`reserve`] says, and gives any list of numbers to [`push`]. The call returns the
//! address of its [`Reply`]. Objects go by their numbers, so no pointer comes in.
//!
//! WebAssembly cannot unwind, so running out of memory traps. The host then drops the whole instance.
#![cfg(target_family = "wasm")]

mod cutting;
mod objects;
mod searching;
mod utf16;

use std::cell::RefCell;

use duanci_core::error::memory;
use duanci_core::{Error, ErrorKind, Result};

use objects::Objects;

/// What parts several texts in the input. No UTF-8 has it.
const SEPARATOR: u8 = 0xFF;

/// What a call returns.
#[derive(Default)]
struct Reply {
    /// The status, how many numbers follow the header, and the text's address and length. Then the numbers.
    numbers: Vec<u32>,
    text: String,
}

impl Reply {
    const HEADER: usize = 4;

    fn add(&mut self, numbers: impl IntoIterator<Item = usize>) {
        self.numbers.extend(numbers.into_iter().map(|number| number as u32));
    }

    /// The low half first.
    fn add_wide(&mut self, number: u64) {
        self.numbers.extend([number as u32, (number >> 32) as u32]);
    }

    fn add_line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }
}

#[derive(Default)]
struct State {
    input: Vec<u8>,
    pushed: Vec<f64>,
    objects: Objects,
    offsets: utf16::Offsets,
    reply: Reply,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    /// Throws, with this UTF-8 as the message.
    safe fn panicked(message: *const u8, length: usize);
}

/// Runs the body of an export, and finishes its reply.
#[inline(always)]
fn call(body: impl FnOnce(&mut State) -> Result<()>) -> *const u32 {
    STATE.with_borrow_mut(|state| {
        state.reply.numbers.resize(Reply::HEADER, 0);
        state.reply.text.clear();
        let status = body(state).map_or_else(|error| fail(&mut state.reply, &error), |()| 0);
        state.pushed.clear();
        let Reply { numbers, text } = &mut state.reply;
        let header = [status, numbers.len() - Reply::HEADER, text.as_ptr().expose_provenance(), text.len()];
        numbers[..Reply::HEADER].copy_from_slice(&header.map(|number| number as u32));
        numbers.as_ptr()
    })
}

/// The statuses are in the order of `CODES` in `src/error.js`.
#[cold]
fn fail(reply: &mut Reply, error: &Error) -> usize {
    use ErrorKind::{Damaged, Memory, Syntax, TooLarge, Unsupported};
    reply.text = error.to_string();
    [Memory, Damaged, Unsupported, TooLarge, Syntax].iter().position(|&kind| kind == error.kind()).unwrap_or(5) + 1
}

fn parts(input: &[u8]) -> impl Iterator<Item = &[u8]> {
    input.split(|&byte| byte == SEPARATOR)
}

/// Makes a panic throw its message, which tells it from the silent trap of a failed allocation.
#[unsafe(no_mangle)]
pub extern "C" fn start() {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        panicked(message.as_ptr(), message.len());
    }));
}

/// Makes room for so many bytes of input, and replies with their address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(bytes: usize) -> *const u32 {
    call(|State { input, reply, .. }| {
        *input = Vec::new();
        memory::reserve(input, bytes)?;
        input.resize(bytes, 0);
        reply.add([input.as_mut_ptr().expose_provenance()]);
        Ok(())
    })
}

/// Adds a number to the next call's list.
#[unsafe(no_mangle)]
pub extern "C" fn push(number: f64) {
    STATE.with_borrow_mut(|state| state.pushed.push(number));
}
