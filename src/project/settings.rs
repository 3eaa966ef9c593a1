//! What a team has set for its project.

use anyhow::{Context, Result};
use serde::Deserialize;

use super::root::Project;
use crate::base::error::fail;
use crate::spec::{MAX_REGISTRY_BYTES, SETTINGS_FILE, Thresholds};

const MAX_SPRINT_DAYS: u32 = 365;

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Settings {
    sprint_days: Option<u32>,
}

impl Project {
    pub(crate) fn thresholds(&self) -> Result<Thresholds> {
        let text = self.read(SETTINGS_FILE, MAX_REGISTRY_BYTES);
        let Some(text) = text.with_context(|| format!("cannot read {SETTINGS_FILE}"))? else {
            return Ok(Thresholds::default());
        };
        let hint = format!(r#"write it as {{"sprint-days": 7}}, with 1 to {MAX_SPRINT_DAYS} days"#);
        match serde_json::from_str(&text) {
            Ok(Settings { sprint_days: None }) => Ok(Thresholds::default()),
            Ok(Settings { sprint_days: Some(days @ 1..=MAX_SPRINT_DAYS) }) => {
                Ok(Thresholds::default().with_sprint_days(days))
            }
            Ok(_) => Err(fail(format!("{SETTINGS_FILE}: no sprint has that length"), hint)),
            Err(error) => Err(fail(format!("{SETTINGS_FILE}: {error}"), hint)),
        }
    }
}
