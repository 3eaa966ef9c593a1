//! Reads Rust files as tokens. Unlike a syntax tree, those reach into the arguments of macros.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The parts of a path such as `crate::base::text`.
pub(super) type Segments = Vec<String>;

/// Each module by its path from the crate's root.
pub(super) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(super) struct Module {
    pub(super) file: String,
    /// All its tokens without white space, tests included.
    pub(super) code: String,
    /// The words that each item starts with, as in `pub fn main`.
    pub(super) items: Vec<Vec<String>>,
    /// Every path that it writes, outside its tests.
    pub(super) paths: Vec<Segments>,
    /// What its `use` lines bring in, by the name that each gets here.
    pub(super) imported: BTreeMap<String, Segments>,
    pub(super) globs: Vec<Segments>,
    pub(super) defined: BTreeSet<String>,
}

const DEFINING: &[&str] = &["const", "enum", "fn", "static", "struct", "trait", "type"];

pub(super) fn read(root: &Path) -> Modules {
    let mut modules = Modules::new();
    let mut pending = vec![root.to_owned()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|child| child.unwrap().path()));
            continue;
        }
        let file = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
        let Some(stem) = file.strip_suffix(".rs") else { continue };
        let name: Segments = stem.trim_end_matches("/mod").split('/').map(str::to_owned).collect();
        let tokens: TokenStream = fs::read_to_string(&path).unwrap().parse().unwrap();
        let mut module = Module { file, code: code_of(tokens.clone()), ..Module::default() };
        if !name.iter().any(|part| part == "tests") {
            for item in items(tokens) {
                module.add_item(&item);
            }
        }
        modules.insert(name, module);
    }
    modules
}

/// Strings are left empty, except for `"git"`, so that prose cannot pass for code.
fn code_of(tokens: TokenStream) -> String {
    let mut code = String::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => code += &format!("({})", code_of(group.stream())),
            TokenTree::Literal(text) if text.to_string() != "\"git\"" => code += "\"\"",
            other => code += &other.to_string(),
        }
    }
    code
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// The items without their attributes, and without those that are only for tests.
fn items(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut items = Vec::new();
    let mut item = Vec::new();
    let mut for_tests = false;
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        if item.is_empty() && is_sign(&token, '#') {
            let attribute = tokens.find(|token| matches!(token, TokenTree::Group(_)));
            for_tests |= code_of(attribute.into_iter().collect()) == "(cfg(test))";
            continue;
        }
        let is_body =
            matches!(&token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        let ends =
            is_sign(&token, ';') || is_body && !words(&item).iter().any(|word| word == "use");
        item.push(token);
        if ends {
            let item = std::mem::take(&mut item);
            if !std::mem::take(&mut for_tests) {
                items.push(item);
            }
        }
    }
    items
}

fn words(tokens: &[TokenTree]) -> Vec<String> {
    let names = tokens.iter().filter(|token| matches!(token, TokenTree::Ident(_)));
    names.map(TokenTree::to_string).collect()
}

impl Module {
    fn add_item(&mut self, item: &[TokenTree]) {
        let start = words(item);
        for pair in start.windows(2) {
            if DEFINING.contains(&pair[0].as_str()) {
                self.defined.insert(pair[1].clone());
            }
        }
        // The spec's `table! { Name: … }` defines its first word.
        if let [.., bang, TokenTree::Group(body)] = item
            && is_sign(bang, '!')
        {
            let body: Vec<TokenTree> = body.stream().into_iter().collect();
            self.defined.extend(words(&body).into_iter().next());
        }
        self.items.push(start);
        self.scan(item);
    }

    fn scan(&mut self, mut tokens: &[TokenTree]) {
        while let [first, rest @ ..] = tokens {
            tokens = match first {
                TokenTree::Ident(word) if word == "use" => self.path(Vec::new(), rest, true),
                TokenTree::Ident(_) if after_colons(rest).is_some() => {
                    self.path(Vec::new(), tokens, false)
                }
                TokenTree::Group(group) => {
                    self.scan(&group.stream().into_iter().collect::<Vec<_>>());
                    rest
                }
                _ => rest,
            };
        }
    }

    /// Takes in the path, or the tree of paths, that `tokens` starts with. Gives what follows it.
    fn path<'a>(
        &mut self,
        mut path: Segments,
        tokens: &'a [TokenTree],
        in_use: bool,
    ) -> &'a [TokenTree] {
        match tokens {
            [TokenTree::Ident(word), rest @ ..] => {
                if word != "self" || path.is_empty() {
                    path.push(word.to_string());
                }
                if let Some(rest) = after_colons(rest) {
                    return self.path(path, rest, in_use);
                }
                if in_use {
                    let name = match rest {
                        [keyword, alias, ..] if keyword.to_string() == "as" => alias.to_string(),
                        _ => path.last().unwrap().clone(),
                    };
                    self.imported.insert(name, path.clone());
                }
                self.paths.push(path);
                rest
            }
            [TokenTree::Group(list), rest @ ..] => {
                let list: Vec<TokenTree> = list.stream().into_iter().collect();
                for branch in list.split(|token| is_sign(token, ',')) {
                    if !branch.is_empty() {
                        self.path(path.clone(), branch, in_use);
                    }
                }
                rest
            }
            _ => {
                if tokens.first().is_some_and(|token| is_sign(token, '*')) {
                    self.globs.push(path.clone());
                }
                self.paths.push(path);
                tokens
            }
        }
    }
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [first, second, rest @ ..] if is_sign(first, ':') && is_sign(second, ':') => Some(rest),
        _ => None,
    }
}
