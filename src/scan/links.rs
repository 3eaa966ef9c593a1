//! The reports in other projects' trackers that a remark links to.

use anyhow::Result;

use crate::base::text::is_listed;
use crate::evidence::{Reference, references};
use crate::git::repository_key;
use crate::project::Project;
use crate::spec::TRACKER_MARKS;

const DEFAULT_HOST: &str = "github.com";
/// What examples write for any repository.
const PLACEHOLDERS: &str = "owner/* org/* user/* foo/* example/*";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Issue,
    /// It may be the fault's cause as well as its fix, or neither.
    PullRequest,
    Discussion,
}

#[derive(Clone)]
pub(super) struct Link {
    pub(super) url: String,
    pub(super) form: Form,
    /// `None` in a tracker that is no forge's.
    pub(super) reference: Option<Reference>,
    /// It is in another repository of the project's own owner.
    pub(super) is_kin: bool,
}

/// What tells the project's own issues from foreign ones.
pub(super) struct Home {
    /// Of each remote, as `owner/name`.
    repositories: Vec<String>,
    /// The folder's, and those that the remotes and the root's manifests give it.
    pub(super) names: Vec<String>,
}

impl Home {
    pub(super) fn of(project: &Project) -> Result<Self> {
        let mut repositories = Vec::new();
        if let Some(repository) = project.repository() {
            // Other remotes are those of vendored code.
            let remotes = repository.remotes()?;
            let is_own = |name: &str| remotes.len() == 1 || ["origin", "upstream"].contains(&name);
            for remote in remotes.iter().filter(|remote| is_own(remote.name.as_str())) {
                let key = repository_key(&remote.url);
                repositories.extend(key.split_once('/').map(|(_host, path)| path.to_owned()));
            }
        }
        let manifests = project.manifests("");
        let written = manifests.names().map(|name| name.to_lowercase());
        let all = written.chain(repositories.clone()).chain([project.folder_name().to_lowercase()]);
        let names = all.map(|name| last_part(&name).to_owned()).collect();
        Ok(Self { repositories, names })
    }

    /// Each once, in order.
    pub(super) fn foreign_links(&self, text: &str) -> Vec<Link> {
        let mut links: Vec<Link> = Vec::new();
        for word in text.split(|c: char| c.is_whitespace() || "<>()[]\"'`".contains(c)) {
            if let Some(link) = self.foreign_link(word.trim_end_matches(['.', ',', ';', ':']))
                && links.iter().all(|known| known.url != link.url)
            {
                links.push(link);
            }
        }
        links
    }

    fn foreign_link(&self, word: &str) -> Option<Link> {
        if !word.contains('/') {
            return None;
        }
        let is_discussion = word.contains("/discussions/");
        let cited = references(&word.replace("/discussions/", "/issues/"));
        let on_forge = cited
            .into_iter()
            .find(|found| found.repository.as_ref().is_some_and(|name| name.contains('/')));
        let Some(reference) = on_forge else {
            let start = word.find("http")?;
            let is_report = TRACKER_MARKS.iter().any(|mark| word.contains(mark));
            let is_own =
                self.names.iter().any(|name| word.split(['/', '.']).any(|part| part == name));
            let url = word[start..].to_owned();
            return (is_report && !is_own).then_some(Link {
                url,
                form: Form::Issue,
                reference: None,
                is_kin: false,
            });
        };

        let repository = reference.repository.as_deref()?;
        let is_own = self.names.iter().any(|name| name == last_part(repository));
        if is_own || is_listed(PLACEHOLDERS, repository) {
            return None;
        }
        let owner = repository.split('/').next();
        let is_kin = self.repositories.iter().any(|own| own.split('/').next() == owner);
        let (form, page) = if is_discussion {
            (Form::Discussion, "discussions")
        } else if reference.is_merge_request {
            (Form::PullRequest, "-/merge_requests")
        } else if word.contains("/pull/") {
            (Form::PullRequest, "pull")
        } else {
            (Form::Issue, "issues")
        };
        let host = reference.host.as_deref().unwrap_or(DEFAULT_HOST);
        let url = format!("https://{host}/{repository}/{page}/{}", reference.number);
        Some(Link { url, form, reference: Some(reference), is_kin })
    }
}

pub(super) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
