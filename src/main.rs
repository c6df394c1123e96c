//! The `stabsym` command.

fn main() -> std::process::ExitCode {
    stabsym::command_line()
}
