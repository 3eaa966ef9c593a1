mod plugin_text;

fn main() -> std::process::ExitCode {
    upkin::cli::main(plugin_text::FILES)
}
