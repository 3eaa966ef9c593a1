//! Whether everything that upkin relies on is in place. It changes nothing.

use std::env::consts::EXE_SUFFIX;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use super::Claude;
use crate::base::text::{count, join};
use crate::ledger::Level;
use crate::project::Project;
use crate::spec::{Hook, MEMORY_SETUP, MIN_GIT, NAME, PREDECESSOR, Registry, VERSION};

#[derive(Serialize)]
pub(crate) struct Finding {
    pub(crate) check: &'static str,
    pub(crate) verdict: Verdict,
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Ok,
    Warning,
    Error,
}

fn ok(check: &'static str, message: impl Into<String>) -> Finding {
    Finding { check, verdict: Verdict::Ok, message: message.into(), hint: None }
}

fn fault(
    verdict: Verdict,
    check: &'static str,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Finding {
    Finding { check, verdict, message: message.into(), hint: Some(hint.into()) }
}

pub(crate) fn examine(project: &Project, has_local_memory: bool) -> Vec<Finding> {
    let mut findings =
        match Claude::find().map(|claude| Ok((claude.plugins()?, claude.marketplace()?))) {
            None => vec![fault(
                Verdict::Warning,
                "plugin",
                "`claude` is not on PATH, so the plugin cannot be checked",
                "install Claude Code, then run `upkin install`",
            )],
            Some(Err::<_, anyhow::Error>(error)) => {
                vec![fault(
                    Verdict::Error,
                    "plugin",
                    format!("{error:#}"),
                    crate::base::error::hint(&error),
                )]
            }
            Some(Ok((plugins, marketplace))) => {
                std::iter::once(installation(&plugins, marketplace.as_deref()))
                    .chain(rival(&plugins))
                    .collect()
            }
        };
    findings.push(git(project));
    findings.append(&mut registries(project));
    findings.push(match has_local_memory {
        true => ok("memory", "Basic Memory is set up on this machine; `claude mcp list` shows whether it is connected"),
        false => ok("memory", format!("no local Basic Memory, which only promoting and syncing need; {MEMORY_SETUP} add it")),
    });
    findings
}

fn installation(plugins: &[Value], marketplace: Option<&Path>) -> Finding {
    let reinstall =
        |verdict, message: String| fault(verdict, "plugin", message, "run `upkin install`");
    let Some(plugin) = plugins.iter().find(|plugin| plugin["id"] == Claude::plugin_id()) else {
        return reinstall(Verdict::Error, "it is not installed in Claude Code".to_owned());
    };
    // The host may run either its own copy or the marketplace's.
    let copies = plugin["installPath"]
        .as_str()
        .map(std::path::PathBuf::from)
        .into_iter()
        .chain(marketplace.map(|folder| folder.join("plugin")));
    let mut executables = copies.flat_map(|copy| {
        Hook::all()
            .map(|hook| hook.executable)
            .chain([NAME])
            .map(move |name| copy.join(format!("bin/{name}{EXE_SUFFIX}")))
    });
    let version = plugin["version"].as_str().unwrap_or("an unknown version");
    if let Some(missing) = executables.find(|path| !path.is_file()) {
        reinstall(Verdict::Error, format!("{} is missing", missing.display()))
    } else if plugin["enabled"] == false {
        fault(
            Verdict::Warning,
            "plugin",
            "it is disabled",
            format!("run `claude plugin enable {}`", Claude::plugin_id()),
        )
    } else if version != VERSION {
        reinstall(Verdict::Warning, format!("Claude Code has {version}, and this is {VERSION}"))
    } else {
        ok("plugin", format!("{VERSION} is installed and enabled, with all its executables"))
    }
}

fn rival(plugins: &[Value]) -> Option<Finding> {
    let mut enabled = plugins
        .iter()
        .filter(|plugin| plugin["enabled"] == true)
        .filter_map(|plugin| plugin["id"].as_str());
    let id = enabled.find(|id| id.split('@').next() == Some(PREDECESSOR))?;
    let hint =
        format!("call these as /{NAME}:upstream-tracker, or run `claude plugin disable {id}`");
    Some(fault(
        Verdict::Warning,
        PREDECESSOR,
        "it is enabled too, with skills of the same names and hooks for the same files",
        hint,
    ))
}

fn git(project: &Project) -> Finding {
    let Ok(said) = project.git().args(["version"]).text() else {
        return fault(Verdict::Error, "git", "it cannot be run", "install git and put it on PATH");
    };
    let numbers: Vec<u32> = said.split([' ', '.']).filter_map(|part| part.parse().ok()).collect();
    if numbers[..] >= MIN_GIT[..] {
        return ok("git", said);
    }
    fault(
        Verdict::Warning,
        "git",
        format!("{said} is too old for `vendor pull` and `merge`"),
        format!("they need {}", join(MIN_GIT.map(|number| number.to_string()), ".")),
    )
}

fn registries(project: &Project) -> Vec<Finding> {
    let (vendors, siblings) = (project.vendors(), project.siblings());
    let problems = vendors.problems.iter().chain(&siblings.problems).map(|problem| {
        let verdict = if problem.level == Level::Error { Verdict::Error } else { Verdict::Warning };
        fault(
            verdict,
            "registries",
            format!("{}:{}: {}", problem.file, problem.line, problem.message),
            &problem.hint,
        )
    });
    let mut findings: Vec<Finding> = problems.collect();
    let private =
        project.tracking_files().into_iter().filter(|file| file.private).map(|file| file.path);
    let local = Registry::all()
        .map(|registry| registry.local_path.to_owned())
        .filter(|path| project.root.join(path).exists());
    for path in local.chain(private).filter(|path| project.would_be_committed(path).unwrap_or(true))
    {
        findings.push(fault(
            Verdict::Warning,
            "registries",
            format!("git would commit {path}"),
            "add it to .gitignore",
        ));
    }
    let remotes = project.remotes();
    for vendor in vendors.entries.iter().filter(|vendor| {
        !vendor.has_url() && remotes.iter().all(|(name, _)| *name != vendor.remote)
    }) {
        let message = format!("this clone has no remote for {}", vendor.package);
        findings.push(fault(
            Verdict::Warning,
            "registries",
            message,
            format!("run `git remote add {} URL`", vendor.remote),
        ));
    }
    if findings.is_empty() {
        findings.push(ok(
            "registries",
            format!(
                "{} and {}",
                count(vendors.entries.len(), "vendor"),
                count(siblings.entries.len(), "sibling")
            ),
        ));
    }
    findings
}
