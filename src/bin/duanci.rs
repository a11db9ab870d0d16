//! The `duanci` command. It lives in the library's `command` module, so that training stays private.

#[global_allocator]
static ALLOCATOR: duanci::CommandAllocator = duanci::CommandAllocator;

fn main() -> std::process::ExitCode {
    duanci::run_command()
}
