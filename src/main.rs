//! The `relicfs` program.

fn main() -> std::process::ExitCode {
    relicfs::run_program()
}
