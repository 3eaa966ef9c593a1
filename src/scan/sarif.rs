//! A survey in SARIF 2.1.0, which code-scanning services read.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use super::finding::Finding;
use super::survey::Survey;
use crate::spec::{NAME, VERSION, Verdict};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// All but the unreserved characters of a URI, and the slash.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Serialize)]
pub(crate) struct Sarif {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run; 1],
}

#[derive(Serialize)]
struct Run {
    tool: Tool,
    results: Vec<Alert>,
}

#[derive(Serialize)]
struct Tool {
    driver: Driver,
}

#[derive(Serialize)]
struct Driver {
    name: &'static str,
    version: &'static str,
    rules: Vec<Rule>,
}

/// One for each verdict.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Rule {
    id: &'static str,
    short_description: Message,
}

#[derive(Serialize)]
struct Message {
    text: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Alert {
    rule_id: &'static str,
    level: &'static str,
    message: Message,
    locations: [Location; 1],
    partial_fingerprints: Fingerprints,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Location {
    physical_location: PhysicalLocation,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PhysicalLocation {
    artifact_location: ArtifactLocation,
    region: Region,
}

#[derive(Serialize)]
struct ArtifactLocation {
    uri: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Region {
    start_line: usize,
    end_line: usize,
}

#[derive(Serialize)]
struct Fingerprints {
    #[serde(rename = "findingId/v1")]
    id: String,
}

impl Sarif {
    /// Without the dismissed findings, since not every service honours a suppression.
    pub(crate) fn of(survey: &Survey) -> Self {
        let rules = Verdict::all().map(Rule::of).collect();
        let tool = Tool { driver: Driver { name: NAME, version: VERSION, rules } };
        let results = survey.findings.iter().map(Alert::of).collect();
        Self { schema: SCHEMA, version: "2.1.0", runs: [Run { tool, results }] }
    }
}

impl Rule {
    fn of(verdict: Verdict) -> Self {
        let text = format!("A workaround: {}.", verdict.meaning);
        Self { id: verdict.key, short_description: Message { text } }
    }
}

impl Alert {
    fn of(finding: &Finding) -> Self {
        let level = match finding.verdict {
            Verdict::Dead => "error",
            Verdict::Upgrade => "warning",
            Verdict::Alive | Verdict::Unknown => "note",
        };
        let text = format!("{} ({}: {})", finding.text, finding.verdict.key, finding.reason());
        let uri = utf8_percent_encode(&finding.path, ESCAPED).to_string();
        let physical_location = PhysicalLocation {
            artifact_location: ArtifactLocation { uri },
            region: Region { start_line: finding.line, end_line: finding.end_line },
        };
        Self {
            rule_id: finding.verdict.key,
            level,
            // Brackets would make a link of a comment's words.
            message: Message { text: text.replace('[', "\\[").replace(']', "\\]") },
            locations: [Location { physical_location }],
            partial_fingerprints: Fingerprints { id: finding.id.clone() },
        }
    }
}
