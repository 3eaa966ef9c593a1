//! Records a trend review.

use anyhow::Result;
use chrono::NaiveDate;

use super::compose::single_line;
use super::model::{Ledger, Role};
use super::style::Style;
use crate::markdown::Splice;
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
        let splice = match self.chapter(Role::Reviews) {
            Some(chapter) => match chapter.placeholders.first() {
                Some(placeholder) => Splice::new(placeholder.clone(), style.lines(&block)),
                None => self.append(Some(chapter), &block, &style),
            },
            None => {
                let chapter = format!("## {REVIEWS_HEADING}\n\n{block}");
                self.append(self.chapters.last(), &chapter, &style)
            }
        };
        let edited = self.splice([splice]);
        let has_review = edited.reviews.len() == self.reviews.len() + 1;
        if !has_review || edited.entries_without(None) != self.entries_without(None) {
            return Err(self.unsafe_edit());
        }
        Ok(edited)
    }
}
