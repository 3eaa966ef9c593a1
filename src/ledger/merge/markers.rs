//! Reads a file with git's conflict markers, in any style.

/// The file as it would be if each conflict went to one side.
#[derive(Default)]
pub(crate) struct Marked<'a> {
    pub(crate) ours: Vec<&'a str>,
    pub(crate) theirs: Vec<&'a str>,
    /// Only the lines that the diff3 styles show between the sides.
    pub(crate) base: Vec<&'a str>,
}

#[derive(Clone, Copy)]
enum Part {
    Common,
    Ours,
    Base,
    Theirs,
}

impl<'a> Marked<'a> {
    pub(crate) fn read(text: &'a str) -> Self {
        let mut marked = Self::default();
        let mut part = Part::Common;
        for line in text.lines() {
            match part {
                Part::Common if line.starts_with("<<<<<<<") => part = Part::Ours,
                Part::Ours if line.starts_with("|||||||") => part = Part::Base,
                Part::Ours | Part::Base if line.starts_with("=======") => part = Part::Theirs,
                Part::Theirs if line.starts_with(">>>>>>>") => part = Part::Common,
                Part::Ours => marked.ours.push(line),
                Part::Base => marked.base.push(line),
                Part::Theirs => marked.theirs.push(line),
                Part::Common => {
                    marked.ours.push(line);
                    marked.theirs.push(line);
                }
            }
        }
        marked
    }
}
