//! The vendor and sibling registries, each merged with its `.local.json`.

use anyhow::Result;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::Project;
use crate::base::read::inside_path;
use crate::base::text::{closest, one_of, quote};
use crate::ledger::{FileName, Level, Problem};
use crate::spec::{Key, MAX_REGISTRY_BYTES, RELATIONSHIPS, Registry, Tracker};

/// What could be read, and what could not. A broken object leaves out only itself.
pub(crate) struct Loaded<T> {
    pub(crate) entries: Vec<T>,
    pub(crate) problems: Vec<Problem>,
}

impl<T> Loaded<T> {
    /// For a command that would do the wrong thing if an object were missing.
    pub(crate) fn whole(self) -> Result<Vec<T>> {
        match self.problems.iter().find(|problem| problem.level == Level::Error) {
            Some(problem) => Err(problem.to_error()),
            None => Ok(self.entries),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Sibling {
    pub(crate) name: String,
    pub(crate) file: FileName,
    pub(crate) remote: Option<String>,
    pub(crate) memory_note: Option<String>,
    pub(crate) relationship: Option<String>,
    pub(crate) local_path: Option<String>,
}

#[derive(serde::Serialize)]
pub(crate) struct Vendor {
    pub(crate) prefix: String,
    pub(crate) remote: String,
    pub(crate) branch: String,
    pub(crate) package: String,
    #[serde(rename = "local-path")]
    pub(crate) local_path: Option<String>,
}

impl Vendor {
    /// Whether `remote` is a URL instead of a git remote's name.
    pub(crate) fn has_url(&self) -> bool {
        is_network_url(&self.remote)
    }
}

/// One object of a registry whose keys have passed [`complaint`].
pub(crate) struct Object {
    line: usize,
    keys: Map<String, Value>,
}

impl Object {
    /// `null` and `""` count as absent.
    fn get(&self, key: Key) -> Option<String> {
        Some(self.keys.get(key.name)?.as_str()?.trim().to_owned()).filter(|value| !value.is_empty())
    }

    fn file(&self) -> Option<FileName> {
        synergy_file(&self.get(Key::File)?)
    }
}

impl Project {
    pub(crate) fn siblings(&self) -> Loaded<Sibling> {
        self.registry(Registry::Siblings, |object| {
            Some(Sibling {
                name: object.get(Key::Name)?,
                file: object.file()?,
                remote: object.get(Key::RemoteUrl),
                memory_note: object.get(Key::MemoryNote),
                relationship: object.get(Key::Relationship),
                local_path: object.get(Key::LocalPath),
            })
        })
    }

    pub(crate) fn vendors(&self) -> Loaded<Vendor> {
        self.registry(Registry::Vendors, |object| {
            Some(Vendor {
                prefix: inside_path(&object.get(Key::Prefix)?)?,
                remote: object.get(Key::Remote)?,
                branch: object.get(Key::Branch)?,
                package: object.get(Key::Package)?,
                local_path: object.get(Key::LocalPath),
            })
        })
    }

    fn registry<T>(&self, registry: Registry, build: impl Fn(&Object) -> Option<T>) -> Loaded<T> {
        let [base, local] = [registry.path, registry.local_path].map(|path| {
            match self.read(path, MAX_REGISTRY_BYTES) {
                Ok(text) => parse(registry, path, text.as_deref().unwrap_or("[]")),
                Err(error) => Loaded {
                    entries: Vec::new(),
                    problems: vec![Problem::unreadable(path, &error)],
                },
            }
        });
        let (mut objects, mut problems) = (base.entries, base.problems);
        problems.extend(local.problems);
        for overlay in local.entries {
            let identity = overlay.get(registry.identity);
            match objects.iter_mut().find(|object| object.get(registry.identity) == identity) {
                Some(object) => object.keys.extend(overlay.keys),
                None if registry == Registry::Siblings
                    && overlay.file().is_some_and(|file| file.private) =>
                {
                    objects.push(overlay)
                }
                None => problems.push(Problem::new(
                    Level::Warning,
                    registry.local_path,
                    (overlay.line, ""),
                    format!(
                        "{} is not in {}, so it is ignored",
                        quote(&identity.unwrap_or_default(), 60),
                        registry.path
                    ),
                    "register it there, or delete it here".to_owned(),
                )),
            }
        }
        Loaded { entries: objects.iter().filter_map(build).collect(), problems }
    }
}

/// The registry that `path` holds or overlays.
pub(crate) fn of_path(path: &str) -> Option<Registry> {
    Registry::all().find(|registry| [registry.path, registry.local_path].contains(&path))
}

/// Reads one of a registry's two files.
pub(crate) fn parse(registry: Registry, path: &str, text: &str) -> Loaded<Object> {
    let mut loaded = Loaded { entries: Vec::new(), problems: Vec::new() };
    let lines: Vec<&str> = text.lines().collect();
    let mut report = |level, line: usize, (message, hint): (String, String)| {
        let source = lines.get(line.saturating_sub(1)).copied().unwrap_or_default();
        loaded.problems.push(Problem::new(level, path, (line.max(1), source), message, hint));
    };
    // Parsed as a value first, since only that bounds the nesting.
    let items = serde_json::from_str::<Value>(text)
        .and_then(|_| serde_json::from_str::<Vec<&RawValue>>(text));
    let items = items.unwrap_or_else(|error| {
        let hint = "make it a JSON array of objects, with straight double quotes and no comments or trailing commas";
        report(Level::Error, error.line(), (format!("not a valid registry: {error}"), hint.to_owned()));
        Vec::new()
    });
    let required = if path == registry.path {
        registry.required
    } else {
        std::slice::from_ref(&registry.identity)
    };
    let (mut counted, mut line) = (0, 1);
    let mut identities = std::collections::HashSet::new();
    for item in items {
        let offset = item.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        let Ok(keys) = serde_json::from_str(item.get()) else {
            let hint = format!("write it as {{\"{}\": …}}", registry.identity.name);
            report(Level::Error, line, ("an item is not an object".to_owned(), hint));
            continue;
        };
        let object = Object { line, keys };
        let mut usable = true;
        for &key in registry.required.iter().chain(registry.optional) {
            if let Some((level, said)) = complaint(&object, key, required.contains(&key)) {
                let before_key = item
                    .get()
                    .split_once(&format!("\"{}\"", key.name))
                    .map_or("", |(before, _)| before);
                report(level, line + before_key.matches('\n').count(), said);
                usable &= level != Level::Error;
            }
        }
        if path == registry.path && object.file().is_some_and(|file| file.private) {
            let said = (
                "a private sibling is named in a committed file".to_owned(),
                format!("move it to {}", registry.local_path),
            );
            report(Level::Warning, line, said);
        }
        match object.get(registry.identity).filter(|_| usable) {
            Some(identity) if identities.insert(identity.clone()) => loaded.entries.push(object),
            Some(identity) => {
                let said = (
                    format!("{} is registered twice", quote(&identity, 60)),
                    "merge the two objects".to_owned(),
                );
                report(Level::Error, line, said);
            }
            None => {}
        }
    }
    loaded
}

/// What is wrong with one key of an object: how badly, the message and the mend.
fn complaint(object: &Object, key: Key, required: bool) -> Option<(Level, (String, String))> {
    let name = key.name;
    let Some(value) = object.get(key) else {
        let level = if required { Level::Error } else { Level::Warning };
        return match (object.keys.get(name), closest(name, object.keys.keys())) {
            (Some(Value::Null | Value::String(_)), _) if !required => None,
            (Some(_), _) => Some((
                level,
                (format!("\"{name}\" holds no text"), format!("give {} as a string", key.meaning)),
            )),
            (None, Some(typed)) => Some((
                level,
                (format!("unknown key {}", quote(typed, 40)), format!("did you mean \"{name}\"?")),
            )),
            (None, None) => required.then(|| {
                (level, (format!("\"{name}\" is missing"), format!("add it: {}", key.meaning)))
            }),
        };
    };
    let (level, hint) = match key {
        Key::File if synergy_file(&value).is_none() => (
            Level::Error,
            format!("name a {}<name>.md inside the project", Tracker::Synergy.prefix),
        ),
        Key::Prefix if inside_path(&value).is_none() => {
            (Level::Error, "name a folder inside the project".to_owned())
        }
        Key::Remote if is_network_url(&value) => return None,
        Key::Remote | Key::Branch if !is_plain_git_name(&value) => {
            (Level::Error, format!("give {}", key.meaning))
        }
        // It names a folder beside this project, and may have spaces.
        Key::Name
            if value.contains("..") || value.contains(|c: char| c == '\\' || c.is_control()) =>
        {
            (Level::Error, "give a name, not a path".to_owned())
        }
        Key::Package if FileName::new(Tracker::Upstream, &value, false).is_err() => {
            (Level::Error, format!("give {}", key.meaning))
        }
        Key::Relationship if !RELATIONSHIPS.contains(&value.as_str()) => {
            (Level::Warning, one_of(&value, RELATIONSHIPS.iter()))
        }
        _ => return None,
    };
    Some((level, (format!("{} is not a valid \"{name}\"", quote(&value, 60)), hint)))
}

fn synergy_file(written: &str) -> Option<FileName> {
    FileName::parse(&inside_path(written)?).filter(|file| file.tracker == Tracker::Synergy)
}

fn is_network_url(text: &str) -> bool {
    ["https://", "ssh://", "git@"].iter().any(|scheme| text.starts_with(scheme))
        && text.contains(':')
        && !text.contains("::")
        && !text.contains(char::is_whitespace)
}

/// Neither an option, a refspec, a revision range nor a transport helper's command.
pub(crate) fn is_plain_git_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with(['-', '+', '/', '.'])
        && !name.contains("..")
        && !name.contains("@{")
        && !name.contains(|c: char| c.is_whitespace() || c.is_control() || "~^:?*[\\".contains(c))
}
