//! The `gale` command as a program of its own. The Python package runs the same code.

fn main() -> std::process::ExitCode {
    gale_cli::main(std::env::args_os()).into()
}
