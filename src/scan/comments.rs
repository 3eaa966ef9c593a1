//! Turns the remarks that tell of a workaround into findings, and judges those that name a version.

use super::condition::Condition;
use super::finding::Finding;
use super::links::{Home, Link, last_part};
use super::outsiders::{Outsider, Outsiders};
use super::reading::Reading;
use super::remark::Remark;
use crate::package::PackageName;
use crate::spec::{FindingKind, Verdict};

/// A finding, with what is needed to ask history and upstream about it.
pub(super) struct Lead {
    pub(super) finding: Finding,
    pub(super) links: Vec<Link>,
    /// The dependency that all of `links` lead to, if there is one.
    pub(super) linked: Option<Outsider>,
    /// Whether its words say that it is a workaround, or that it waits for a fix.
    pub(super) expects_an_end: bool,
}

impl Lead {
    pub(super) fn of(
        path: &str,
        remark: &Remark,
        home: &Home,
        outsiders: &Outsiders,
    ) -> Option<Self> {
        let Reading { wording, links, blamed, expects_an_end } =
            Reading::of(remark, home, outsiders)?;
        let behind: Vec<Option<Outsider>> =
            links.iter().map(|link| outsiders.behind(link)).collect();
        let linked = behind.first().cloned().flatten();
        let condition = Condition::of(&wording, outsiders, linked.as_ref().or(blamed.as_ref()));
        let awaited = condition.as_ref().map(|condition| condition.outsider.clone());
        let subject = linked.clone().or(awaited).or_else(|| repository_of(&links)).or(blamed);

        let kind = if remark.skips_test { FindingKind::Test } else { FindingKind::Comment };
        let mut finding = Finding::new(kind, path, remark.line, &remark.text);
        finding.end_line = remark.end_line;
        finding.links = links.iter().map(|link| link.url.clone()).collect();
        if let Some(Outsider { name, ecosystem }) = subject {
            finding.package = Some(name);
            finding.ecosystem = ecosystem;
        }
        match condition.and_then(|condition| condition.verdict(outsiders)) {
            Some((verdict, why)) => finding.judge(verdict, why),
            None if links.is_empty() => {
                finding.judge(Verdict::Unknown, "it names no version or issue to check")
            }
            None => finding.judge(Verdict::Unknown, "nothing here says whether its issue is fixed"),
        }
        let linked =
            linked.filter(|first| behind.iter().all(|other| other.as_ref() == Some(first)));
        Some(Self { finding, links, linked, expects_an_end })
    }

    pub(super) fn is_open(&self) -> bool {
        self.finding.verdict == Verdict::Unknown
    }
}

/// Where no dependency is known, the first link's repository stands for it.
fn repository_of(links: &[Link]) -> Option<Outsider> {
    let repository = links.iter().find_map(|link| link.reference.as_ref()?.repository.as_ref())?;
    Some(Outsider { name: PackageName::new(last_part(repository)), ecosystem: None })
}
