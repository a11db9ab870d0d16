//! The `duanci` command. It lives in the library's `command` module, so that training stays private.

fn main() -> std::process::ExitCode {
    duanci::run_command()
}
