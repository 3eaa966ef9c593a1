//! `sibling list`.

use anyhow::Result;

use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report};
use crate::siblings::Listing;

pub(super) fn run(context: &Context) -> Result<Exit> {
    context.out.show(&Listing::of(&context.project()?)?)
}

impl Report for Listing {
    fn render(&self, page: &mut Page) {
        if self.siblings.is_empty() {
            page.line("No siblings. `upkin sibling add NAME` registers one.");
        }
        for sibling in &self.siblings {
            let mut traits = vec![sibling.file.as_str()];
            traits.extend(sibling.relationship.as_deref());
            if sibling.private {
                traits.push("private");
            }
            if !sibling.registered {
                traits.push("not registered");
            }
            let found = if sibling.found { "at" } else { "not found at" };
            page.line(format!(
                "{} ({}): {found} {}",
                sibling.name,
                traits.join(", "),
                sibling.path
            ));
        }
    }
}
