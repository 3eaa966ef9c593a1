//! From which hosts this project may fetch, and how much.

use anyhow::Result;

use super::address::Address;
use crate::base::error::fail;
use crate::base::text::quote;
use crate::git::{Preferences, repository_key};
use crate::project::Project;
use crate::spec::{Allowance, CACHE_MIB, CLONE_MIB, FETCH_SECONDS, FORGES, HOST_SETTING};

pub(crate) struct Policy {
    hosts: Vec<String>,
    pub(super) fetch_seconds: u64,
    pub(super) clone_mib: u64,
    pub(crate) cache_mib: u64,
}

impl Policy {
    pub(crate) fn of(project: &Project) -> Result<Self> {
        let preferences = Preferences::read(project.repository())?;
        let mut hosts: Vec<String> = FORGES.iter().map(|forge| forge.host.to_owned()).collect();
        hosts.extend(preferences.values(HOST_SETTING).map(str::to_lowercase));
        if let Some(repository) = project.repository() {
            for remote in repository.remotes()? {
                let key = repository_key(&remote.url);
                hosts.extend(key.split_once('/').map(|(host, _)| host.to_owned()));
            }
        }
        Ok(Self {
            hosts,
            fetch_seconds: limit(&preferences, &FETCH_SECONDS)?,
            clone_mib: limit(&preferences, &CLONE_MIB)?,
            cache_mib: limit(&preferences, &CACHE_MIB)?,
        })
    }

    pub(super) fn allows(&self, address: &Address) -> bool {
        self.hosts.iter().any(|host| host == address.host())
    }
}

fn limit(preferences: &Preferences, allowance: &Allowance) -> Result<u64> {
    let Allowance { setting, default } = *allowance;
    let Some(written) = preferences.values(setting).last() else { return Ok(default) };
    match written.parse::<u32>() {
        Ok(number) if number > 0 => Ok(number.into()),
        _ => Err(fail(
            format!("git's setting {setting} is {}", quote(written, 40)),
            format!("set it to a whole number above 0, or unset it for {default}"),
        )),
    }
}
