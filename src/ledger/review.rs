//! Records a trend review.

use anyhow::Result;
use chrono::NaiveDate;

use super::compose::single_line;
use super::style::Style;
use super::{Ledger, Role};
use crate::spec::{REVIEW_LEADS, REVIEW_TOPICS, REVIEWS_HEADING};

impl Ledger {
    /// `topics` holds one text for each of [`REVIEW_TOPICS`].
    pub(crate) fn add_review(
        &self,
        date: NaiveDate,
        sprint: u32,
        topics: [&str; 4],
    ) -> Result<Self> {
        self.require_sound()?;
        let style = Style::of(self);
        let mut block = format!("### {} — {date} (Sprint {sprint})\n", REVIEW_LEADS[0]);
        for (topic, text) in REVIEW_TOPICS.iter().zip(topics) {
            block += &format!("\n{} **{topic}:** {}", style.bullet, single_line(topic, text)?);
        }
        let splice = match self
            .chapter(Role::Reviews)
            .map(|chapter| (chapter, chapter.placeholders.first()))
        {
            Some((_, Some(placeholder))) => {
                super::edit::Splice::new(placeholder.clone(), style.lines(&block))
            }
            Some((chapter, None)) => self.append(Some(chapter), &block, &style),
            None => self.append(
                self.chapters.last(),
                &format!("## {REVIEWS_HEADING}\n\n{block}"),
                &style,
            ),
        };
        let edited = self.splice([splice]);
        let sources = |ledger: &Self| {
            ledger.records().map(|record| record.source().to_owned()).collect::<Vec<_>>()
        };
        let intact =
            edited.reviews.len() == self.reviews.len() + 1 && sources(&edited) == sources(self);
        intact.then_some(edited).ok_or_else(|| self.unsafe_edit())
    }
}
