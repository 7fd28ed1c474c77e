//! The `kinetempo` command.

fn main() -> std::process::ExitCode {
    kinetempo_cli::run(std::env::args_os()).into()
}
