//! Verdicts from the history of the dependency that a finding links to.

use super::comments::Lead;
use super::links::Form;
use super::outsiders::Outsiders;
use super::support::Oldest;
use super::wording::Wording;
use crate::base::text::quote;
use crate::evidence::{Confidence, Question, Quote, Reference};
use crate::package::Version;
use crate::project::Project;
use crate::spec::Verdict;
use crate::upstream::github::State;
use crate::upstream::{Ahead, Ask, Inquiry, Place, Query, Reach, Reply, Whereabouts};

/// A lead whose every link is asked about.
struct Pending<'a> {
    lead: &'a mut Lead,
    /// "2.1.0 is locked"
    standing: String,
}

/// Gives what is left of the inquiry: its notes, and what it would fetch.
pub(super) fn judge(
    project: &Project,
    outsiders: &Outsiders,
    leads: &mut [Lead],
    reach: Reach,
) -> Inquiry {
    let mut asks = Vec::new();
    let mut pending = Vec::new();
    for lead in leads.iter_mut().filter(|lead| lead.is_open()) {
        if let Some((query, references, standing)) = query(lead, outsiders) {
            for reference in references {
                asks.push(Ask { question: Question::about(reference), query: Some(query.clone()) });
            }
            pending.push(Pending { lead, standing });
        }
    }
    let mut inquiry = Inquiry::run(project, asks, reach);
    let mut replies = std::mem::take(&mut inquiry.replies).into_iter();
    for Pending { lead, standing } in pending {
        let own = replies.by_ref().take(lead.links.len());
        let verdicts: Vec<_> = own
            .zip(&lead.links)
            .map(|(reply, link)| verdict(&reply, lead, link.form, &standing))
            .collect();
        // With several reasons, the one that lasts longest decides.
        let verdicts: Option<Vec<(Verdict, String)>> = verdicts.into_iter().collect();
        if let Some((verdict, why)) = verdicts.into_iter().flatten().max() {
            lead.finding.judge(verdict, why);
        }
    }
    inquiry
}

fn query(lead: &Lead, outsiders: &Outsiders) -> Option<(Query, Vec<Reference>, String)> {
    let dependency = lead.linked.as_ref()?;
    let (oldest, has): (Version, &str) = match outsiders.oldest(dependency) {
        Oldest::Locked(version) => (version, "is locked"),
        Oldest::Supported(version) => (version, "is the oldest supported"),
        Oldest::Unknown => return None,
    };
    let references: Vec<Reference> =
        lead.links.iter().map(|link| link.reference.clone()).collect::<Option<_>>()?;
    let place = Whereabouts::choose(outsiders.whereabouts(dependency), &references)?;
    let standing = format!("{} {has}", oldest.as_str());
    let query = Query {
        package: dependency.name.clone(),
        ecosystem: dependency.ecosystem,
        address: place.address,
        folder: place.folder,
        after: None,
        in_use: Some(oldest),
    };
    Some((query, references, standing))
}

/// `None` if upstream's history says nothing.
fn verdict(reply: &Reply, lead: &Lead, form: Form, standing: &str) -> Option<(Verdict, String)> {
    let unfixed = reply
        .links
        .iter()
        .find(|link| matches!(link.state, State::Open | State::NotPlanned | State::ClosedUnmerged));
    if let Some(link) = unfixed {
        return Some((Verdict::Alive, format!("{} is {}", link.link, link.state.meaning())));
    }
    let outlook = reply.outlook.as_ref()?;
    let in_use =
        outlook.in_use.as_ref().filter(|assessment| assessment.confidence == Confidence::High);
    let (verdict, fix, place) = match (&outlook.ahead, in_use) {
        (Some(Ahead::Fix(Place::Released(version), evidence)), _) => (
            Verdict::Upgrade,
            evidence.first()?,
            format!("is in {}, and {standing}", version.as_str()),
        ),
        (Some(Ahead::Fix(_, evidence)), _) => {
            (Verdict::Alive, evidence.first()?, "is in no release yet".to_owned())
        }
        (_, Some(assessment)) => {
            (Verdict::Dead, assessment.evidence.first()?, format!("is in use: {standing}"))
        }
        _ => return None,
    };
    let told = format!("{}, {}, {place}", fix.source, quote(&fix.text, 80));
    Some(if ends_it(lead, form, fix) {
        (verdict, format!("the fix, {told}"))
    } else {
        (Verdict::Unknown, format!("{told}; but the comment does not say that this ends it"))
    })
}

/// A linked pull request may be the cause, and an issue may have been closed with the very option that
/// the code now sets. So either the comment waits for it, or an issue was closed by a mend.
fn ends_it(lead: &Lead, form: Form, fix: &Quote) -> bool {
    let comment = Wording::of(&lead.finding.text);
    match form {
        Form::PullRequest => {
            comment.has("fix fixed fixes merged once until when")
                && !comment.has("since introduced caused broke")
        }
        Form::Issue => {
            let subject = fix.text.split(" … ").next().unwrap_or_default();
            lead.expects_an_end || Wording::of(subject).has("fix* bugfix* correct* prevent* avoid*")
        }
        Form::Discussion => false,
    }
}
