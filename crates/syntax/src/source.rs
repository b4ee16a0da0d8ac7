//! The text of every file in a compilation, and the way from a span back to it.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::Span;

pub struct SourceFile {
    /// The path as the user would write it.
    pub name: String,
    pub text: Cow<'static, str>,
    /// The offset of the first byte, in the space that all files share.
    pub start: u32,
    /// Whether it is part of the embedded Basis Library.
    pub is_library: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The span of these bytes of the text.
    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The bytes of the text that a span covers.
    pub fn range(&self, span: Span) -> std::ops::Range<usize> {
        let start = (span.start - self.start) as usize;
        start..(span.end.saturating_sub(self.start) as usize).clamp(start, self.text.len())
    }

    /// The number of the line that holds a byte of the text, from 1, and the line's first byte.
    pub fn line_of(&self, byte: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(i, _)| i + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= byte);
        (line, starts[line - 1])
    }

    /// Where a byte of the text is.
    pub fn locate(&self, byte: usize) -> Location<'_> {
        let (line, line_start) = self.line_of(byte);
        Location { file: &self.name, line, column: self.text[line_start..byte].chars().count() + 1 }
    }
}

/// Prints as `FILE:LINE:COLUMN`. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone, Default)]
pub struct SourceMap {
    /// In the order of their offsets.
    files: Vec<Arc<SourceFile>>,
}

impl SourceMap {
    /// Adds a file of the user's.
    pub fn add(&mut self, name: impl Into<String>, text: String) -> Arc<SourceFile> {
        self.push(name.into(), Cow::Owned(text), false)
    }

    /// Adds a file of the Basis Library.
    pub fn add_library(&mut self, name: String, text: Cow<'static, str>) -> Arc<SourceFile> {
        self.push(name, text, true)
    }

    fn push(&mut self, name: String, text: Cow<'static, str>, is_library: bool) -> Arc<SourceFile> {
        let start = self.next_offset();
        let file =
            Arc::new(SourceFile { name, text, start, is_library, line_starts: OnceLock::new() });
        self.files.push(Arc::clone(&file));
        file
    }

    /// Where the next file will start. The gap gives the end of each file an offset of its own.
    pub fn next_offset(&self) -> u32 {
        self.files.last().map_or(1, |last| last.start + last.text.len() as u32 + 1)
    }

    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter().map(|file| &**file)
    }

    /// The file that holds a span; none for `Span::NONE`.
    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        let count = self.files.partition_point(|file| file.start <= span.start);
        Some(&self.files[count.checked_sub(1)?])
    }

    /// The source text under a span; empty for `Span::NONE`.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| &file.text[file.range(span)])
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        self.file(span).map(|file| file.locate(file.range(span).start))
    }
}
