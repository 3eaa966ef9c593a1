//! Every read and edit on arbitrary input, with what must hold asserted. The fuzzer and the tests share it.

use chrono::NaiveDate;

use super::compose::Draft;
use super::model::Ledger;
use super::name::FileName;
use super::recognise::is_tracking_text;
use crate::base::encoding;
use crate::markdown::outline::overly_nested;
use crate::spec::{Field, Mark, Section, Tracker};

/// `bytes` is taken for a file, and then for the title and body of a new entry.
pub fn exercise(bytes: &[u8]) {
    let (Ok((text, encoding)), Ok(name)) =
        (encoding::decode(bytes.to_vec()), FileName::new(Tracker::Upstream, "x", false))
    else {
        return;
    };
    assert!(encoding.encode(&text).map_or(true, |again| again == bytes), "the bytes changed");
    if overly_nested(&text).is_some() {
        return;
    }
    let day = NaiveDate::default();
    let ledger = Ledger::parse(name.clone(), text.clone());
    assert_eq!(is_tracking_text(&name, text.clone()), ledger.is_tracking_file());
    assert!(!ledger.is_skeleton() || ledger.entries.is_empty(), "a file with entries would go");
    exercise_fix(&ledger);
    ledger.add_review(day, 1, ["a"; 4]).ok();
    Draft::new(Section::Bug, "New", "text", day).and_then(|draft| ledger.log(&draft)).ok();
    for record in ledger.records().take(3) {
        assert!(record.body().len() <= record.source().len());
        record.explanation(Field::Workaround);
        ledger.annotate(&record, Mark::Resolved, "2026-03-28").ok();
        for (field, value) in [
            (Field::Severity, ""),
            (Field::Severity, "blocking"),
            (Field::Link, "a/b#2"),
            (Field::Link, ""),
            (Field::Workaround, "full — x"),
        ] {
            ledger.set(&record, field, value).ok();
        }
        assert!(
            ledger
                .remove(&record, None)
                .map_or(true, |removed| removed.entries.len() + 1 == ledger.entries.len())
        );
    }

    let (title, body) = text.split_once('\n').unwrap_or((&text, ""));
    if let Ok(draft) = Draft::new(Section::Bug, title, body, day) {
        let before = Ledger::template(name, "x", None, false);
        let restored = before
            .log(&draft)
            .and_then(|(logged, index)| logged.remove(&logged.entries[index], None));
        assert_eq!(
            restored.ok().map(|ledger| ledger.text),
            Some(before.text),
            "it cannot be logged and resolved"
        );
    }
}

/// A mend changes how something is written, and never what an entry says.
fn exercise_fix(ledger: &Ledger) {
    let (fixed, mended) = ledger.fix();
    assert_eq!(fixed.text == ledger.text, mended.is_empty(), "it changed other than it says");
    assert_eq!(fixed.require_sound().is_ok(), ledger.require_sound().is_ok());
    for (before, after) in ledger.records().zip(fixed.records()) {
        assert_eq!(before.date(), after.date(), "a mend changed a date");
        assert_eq!(before.closed, after.closed, "a mend closed or opened an entry");
    }
}
