//! Edits that replace spans and leave every other byte as it is.

use super::span::Span;

#[derive(Clone, Debug)]
pub(crate) struct Splice {
    pub(crate) span: Span,
    pub(crate) text: String,
}

impl Splice {
    pub(crate) fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(crate) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::new(at..at, text)
    }

    pub(crate) fn delete(span: Span) -> Self {
        Self::new(span, "")
    }

    /// Every span is one of `source`. A splice that overlaps an earlier one is dropped.
    pub(crate) fn apply(source: &str, splices: impl IntoIterator<Item = Self>) -> String {
        let mut splices: Vec<Self> = splices.into_iter().collect();
        splices.sort_by_key(|splice| splice.span.start);
        let mut text = String::with_capacity(source.len());
        let mut copied = 0;
        for splice in splices {
            if splice.span.start >= copied {
                text += &source[copied..splice.span.start];
                text += &splice.text;
                copied = splice.span.end;
            }
        }
        text + &source[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splices_apply_in_any_order_and_never_overlap() {
        let splices = [
            Splice::insert(7, "!"),
            Splice::new(0..3, "1"),
            Splice::delete(2..5),
            Splice::delete(3..4),
        ];
        assert_eq!(Splice::apply("one two", splices), "1two!");
    }
}
