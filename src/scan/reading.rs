//! Whether a remark ties code to someone else's fault.

use super::links::{Form, Home, Link};
use super::outsiders::{Outsider, Outsiders};
use super::remark::Remark;
use super::wording::Wording;

const FAULT: &str = "bug bugs buggy broke broken breaks break crash* panic* regress* wrong incorrect* \
    fails fail failing hang hangs leak* flaky slow error errors problem* misuse* quirk*";
const FIXING: &str = "fix fixes fixed resolved resolves merged lands landed released ships shipped \
    stabilized stabilised stable supports supported available upstreamed";
const TIDYING: &str =
    "todo* fixme* remove* drop* delete* revert* replace* re-enable* uncomment* unpin* temporar*";
const AWAITING: &str = "once when until after whenever";
const UPGRADING: &str = "upgrad* updat* bump* drop* require* on";
const CREDITING: &str = "inspired taken copied borrowed adapted ported stolen credit* thanks courtesy \
    documented discussed explained background rationale";
const LACKING: &str = "support* implement* handle* expose* provide* export* allow* respect* work";
/// Between a name and its verb, these change nothing.
const ASIDES: &str = "currently still also yet itself apparently sometimes < <= > >= = version \
    0* 1* 2* 3* 4* 5* 6* 7* 8* 9* v1* v2* v3* v4* v5*";

/// What a remark says, once it is known to tell of a workaround.
pub(super) struct Reading {
    pub(super) wording: Wording,
    pub(super) links: Vec<Link>,
    /// Whose fault it is, where the words say so.
    pub(super) blamed: Option<Outsider>,
    /// Whether it says that it is a workaround, or waits for a fix.
    pub(super) expects_an_end: bool,
}

impl Reading {
    /// `None` for any other remark.
    pub(super) fn of(remark: &Remark, home: &Home, outsiders: &Outsiders) -> Option<Self> {
        let wording = Wording::of(&remark.text);
        let links = home.foreign_links(&remark.text);
        let named: Vec<(usize, Outsider)> = (0..wording.words.len())
            .filter_map(|index| Some((index, outsiders.named_at(&wording, index)?)))
            .collect();
        let accused = named.iter().find(|(index, _)| is_accused(&wording, *index));
        let awaited = named.iter().find(|(index, _)| is_awaited(&wording, *index));

        let says_workaround = says_workaround(&wording) && !blames_itself(&wording, home);
        let awaits_fix = awaited.is_some() || awaits_a_fix(&wording, !links.is_empty());
        let says_hack = wording.has("hack hacks hacky") && !named.is_empty();
        let by_words = if remark.is_documentation {
            says_workaround && !named.is_empty() || awaits_fix
        } else {
            says_workaround
                || awaits_fix
                || says_hack
                || accused.is_some()
                || blames_upstream(&wording)
        };
        let has_complaint = by_words
            || accused.is_some()
            || wording.has(FAULT)
            || wording.has("not avoid todo* fixme*");
        let by_link = links.iter().any(|link| is_telling(link, remark, &wording, has_complaint));
        if !by_words && !by_link {
            return None;
        }
        let sole_name =
            named.first().filter(|(_, first)| named.iter().all(|(_, other)| other == first));
        let blamed = awaited.or(accused).or(sole_name).map(|(_, outsider)| outsider.clone());
        Some(Self { expects_an_end: says_workaround || awaits_fix, wording, links, blamed })
    }
}

/// A bare link to an issue is a workaround's commonest form; any other needs a complaint beside it.
fn is_telling(link: &Link, remark: &Remark, wording: &Wording, has_complaint: bool) -> bool {
    let gives_credit = wording.has(CREDITING)
        || wording.find(&["based", "on"]).is_some()
        || wording.find(&["per", "<link>"]).is_some();
    let is_regression_test = wording.find(&["regression", "test*"]).is_some();
    // A floor on a version is the fix being used.
    let raises_a_floor = remark.code.contains(">=")
        && !remark.code.contains(['<', '('])
        && !remark.code.contains("!=");
    if gives_credit && !wording.has(FAULT) || is_regression_test {
        return false;
    }
    match link.form {
        _ if remark.skips_test => true,
        _ if link.is_kin || raises_a_floor => has_complaint && wording.has(FIXING),
        Form::Issue => true,
        Form::PullRequest => {
            has_complaint
                || wording.has(FIXING)
                || wording.has("ignore* patch*")
                || is_list_item(&remark.code)
        }
        Form::Discussion => has_complaint || wording.has("ignore*"),
    }
}

/// One of a list of exceptions in a configuration file.
fn is_list_item(code: &str) -> bool {
    code.starts_with(['"', '\'', '-'])
}

fn says_workaround(wording: &Wording) -> bool {
    wording.has("workaround* work-around* worked-around")
        || wording.find(&["work works working worked hack", "around"]).is_some()
}

/// "A workaround for the circular import", "a bug in OUR-NAME < 2".
fn blames_itself(wording: &Wording, home: &Home) -> bool {
    let names = home.names.join(" ");
    wording.has("circular cyclic")
        || wording.find(&["bug bugs issue", "in of", &names]).is_some()
        || wording.find(&["our", "bug* own"]).is_some()
}

/// "X does not support", "a bug in X", "X is broken", "not supported by X".
fn is_accused(wording: &Wording, name: usize) -> bool {
    let verb = (name + 1..).find(|&index| !wording.is(index, ASIDES)).unwrap_or(name);
    let lacks = wording.has_at(verb, &["does do did ca can wo", "not"])
        && wording.precedes(verb + 1, 2, LACKING);
    let is_faulty = wording
        .is(verb, "bug bugs regression crashes panics chokes incorrectly wrongly lacks")
        || wording.has_at(verb, &["is are", "broken buggy"])
        || wording.is(verb, "has have") && wording.precedes(verb, 3, "bug bugs way");
    let is_object = name >= 2 && {
        wording.has_at(name - 2, &["bug bugs regression limitation broken", "in of with"])
            || wording.has_at(name - 2, &["fixed", "in"])
            || wording.has_at(name - 2, &["supported", "by"]) && wording.follows(name - 2, 2, "not")
    };
    // In "if X does not support it", nobody says that it does not.
    (lacks || is_faulty) && !wording.follows(name, 2, "if whether unless") || is_object
}

/// "Remove once X fixes it", "TODO: use this when we are on X 3".
fn is_awaited(wording: &Wording, name: usize) -> bool {
    let has_version =
        wording.precedes(name, 2, "0* 1* 2* 3* 4* 5* 6* 7* 8* 9* v1* v2* v3* v4* v5*");
    let changes =
        has_version || wording.precedes(name, 5, FIXING) || wording.follows(name, 3, UPGRADING);
    let is_conditional = wording.follows(name, 6, AWAITING) && changes;
    is_conditional && (wording.has(TIDYING) || wording.follows(name, 6, "until"))
}

/// "Remove this once it is fixed upstream", with no name.
fn awaits_a_fix(wording: &Wording, has_link: bool) -> bool {
    let is_about_others = has_link
        || wording.has("upstream*")
        || wording.has("std standard api") && wording.has("stabili*");
    let awaits = |index: usize| {
        wording.is(index, AWAITING)
            && !wording.is(index + 1, "we")
            && wording.precedes(index, 7, FIXING)
    };
    is_about_others && wording.has(TIDYING) && (0..wording.words.len()).any(awaits)
}

/// "Upstream" is also a network's and git's word, so it counts only beside a fault or its fix.
fn blames_upstream(wording: &Wording) -> bool {
    wording.find(&["upstream", "bug bugs fix issue patch pr regression"]).is_some()
        || wording.find(&["fixed reported broken ask", "upstream"]).is_some()
}
