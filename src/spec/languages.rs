//! How each kind of file writes its comments and strings.

pub struct LanguageRow {
    /// Extensions with their dot, and whole names, in lower case.
    pub files: &'static str,
    /// What starts a comment that runs to the end of its line.
    pub line: &'static [&'static str],
    /// Whether that counts only after white space, as the shell's `#` does.
    pub line_needs_space: bool,
    pub blocks: &'static [(&'static str, &'static str)],
    /// The quotes of strings that may span lines.
    pub long_quotes: &'static [&'static str],
    /// The quotes of strings that end on their line.
    pub quotes: &'static str,
}

const C: LanguageRow = LanguageRow {
    files: ".c .h .cc .cpp .cxx .hpp .hh .m .mm .java .kt .kts .scala .swift .cs .dart .groovy \
        .gradle .proto .zig .sol .scss .less .jsonc .json5 .json jenkinsfile",
    line: &["//"],
    line_needs_space: false,
    blocks: &[("/*", "*/")],
    long_quotes: &["\"\"\""],
    quotes: "\"'",
};

const SHELL: LanguageRow = LanguageRow {
    files: ".sh .bash .zsh .fish .bats .nu .ps1 .yml .yaml .mk .cmake .rb .rake .gemspec .pl .pm \
        .r .jl .ex .exs .cr .conf .in .ini .cfg .env .properties .dockerfile .npmrc .gitattributes \
        .gitignore .dockerignore .editorconfig makefile gnumakefile justfile dockerfile \
        containerfile gemfile rakefile brewfile vagrantfile cmakelists.txt meson.build",
    line: &["#"],
    line_needs_space: true,
    blocks: &[],
    long_quotes: &[],
    quotes: "\"'",
};

table! {
    Language: LanguageRow {
        CFamily => C,
        JavaScript => LanguageRow {
            files: ".js .jsx .mjs .cjs .ts .tsx .mts .cts",
            long_quotes: &["`"],
            ..C
        },
        Go => LanguageRow { files: ".go go.mod go.work", long_quotes: &["`"], ..C },
        Rust => LanguageRow { files: ".rs", long_quotes: &["\""], quotes: "", ..C },
        Php => LanguageRow { files: ".php .tf .hcl .nix", line: &["//", "# "], ..C },
        Css => LanguageRow { files: ".css", line: &[], ..C },
        Markup => LanguageRow {
            files: ".vue .svelte .astro .html .htm .xml .csproj .props .targets .jinja .j2",
            line_needs_space: true,
            blocks: &[("<!--", "-->"), ("/*", "*/"), ("{#", "#}")],
            long_quotes: &[],
            ..C
        },
        Python => LanguageRow {
            files: ".py .pyi .pyx .xsh .bzl .bazel",
            line_needs_space: false,
            long_quotes: &["\"\"\"", "'''"],
            ..SHELL
        },
        Toml => LanguageRow { files: ".toml pipfile", long_quotes: &["\"\"\"", "'''"], ..SHELL },
        Shell => SHELL,
        Dashes => LanguageRow {
            files: ".sql .lua .hs .elm",
            line: &["--"],
            blocks: &[("/*", "*/"), ("{-", "-}")],
            ..SHELL
        },
    }
}
