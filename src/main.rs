//! The `stabsym` command.

#[global_allocator]
static ALLOCATOR: stabsym::CommandLineAllocator = stabsym::CommandLineAllocator;

fn main() -> std::process::ExitCode {
    stabsym::command_line()
}
