//! Diagnostics as text for people, and as JSON for editors.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet, Title};
use serde_json::{Value, json};

use crate::{Diagnostic, Location, Marker, Severity, SourceFile, SourceMap, Span};

impl Diagnostic {
    /// The title, an excerpt of each file concerned, and the advice. It ends with a newline.
    pub fn render(&self, sources: &SourceMap, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        self.render_under(level.primary_title(&self.title).id(self.code), sources, colour)
    }

    /// Likewise for what is no fault: `label` stands in the place of the severity and the code.
    pub fn render_remark(&self, label: &str, sources: &SourceMap, colour: bool) -> String {
        self.render_under(Level::INFO.with_name(label).primary_title(&self.title), sources, colour)
    }

    fn render_under(&self, title: Title, sources: &SourceMap, colour: bool) -> String {
        let mut files: Vec<(&SourceFile, Vec<(AnnotationKind, &Marker)>)> = Vec::new();
        let secondary = self.secondary.iter().map(|marker| (AnnotationKind::Context, marker));
        for (kind, marker) in
            [(AnnotationKind::Primary, &self.primary)].into_iter().chain(secondary)
        {
            let Some(file) = sources.file(marker.span) else { continue };
            match files.iter_mut().find(|(other, _)| other.start == file.start) {
                Some((_, markers)) => markers.push((kind, marker)),
                None => files.push((file, vec![(kind, marker)])),
            }
        }
        let group = Group::with_title(title)
            .elements(files.iter().map(|(file, markers)| excerpt(file, markers)))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.render(&[group]) + "\n";
        files.iter().fold(text, |text, (file, markers)| mend_column(text, file, markers))
    }

    /// One line of JSON, without its newline.
    pub fn to_json(&self, sources: &SourceMap) -> String {
        let place = |marker: &Marker| {
            let mut place = sources.place_json(marker.span)?;
            place["label"] = marker.text.as_str().into();
            Some(place)
        };
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        json!({
            "severity": severity,
            "code": self.code,
            "message": self.title,
            "place": place(&self.primary),
            "related": self.secondary.iter().filter_map(place).collect::<Vec<Value>>(),
            "notes": self.notes,
            "help": self.help,
            "rendered": self.render(sources, false),
        })
        .to_string()
    }
}

impl SourceMap {
    /// The file of `span`, and the lines and columns at which it starts and ends.
    pub fn place_json(&self, span: Span) -> Option<Value> {
        let (start, end) = (self.locate(span)?, self.locate(Span { start: span.end, ..span })?);
        Some(json!({
            "file": start.file,
            "line": start.line,
            "column": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        }))
    }
}

/// How much of a very long line is kept on each side of the markers.
const MAX_CONTEXT: usize = 1000;

fn excerpt<'a>(
    file: &'a SourceFile,
    markers: &[(AnnotationKind, &'a Marker)],
) -> Snippet<'a, Annotation<'a>> {
    let (line, Range { start, end }) = extent(file, markers);
    let annotations = markers.iter().map(|&(kind, marker)| {
        let range = file.range(marker.span);
        let label = Some(marker.text.as_str()).filter(|text| !text.is_empty());
        kind.span(range.start - start..range.end - start).label(label)
    });
    Snippet::source(&file.text[start..end])
        .line_start(line)
        .path(&file.name)
        .annotations(annotations)
}

/// The number of the first line that has a marker, and the bytes to show: the lines from there to the
/// last marker. The renderer's time grows with what it is given.
fn extent(file: &SourceFile, markers: &[(AnnotationKind, &Marker)]) -> (usize, Range<usize>) {
    let ranges = || markers.iter().map(|(_, marker)| file.range(marker.span));
    let first = ranges().map(|range| range.start).min().unwrap_or(0);
    let last = ranges().map(|range| range.end).max().unwrap_or(first);
    let (line, line_start) = file.line_of(first);
    let start = line_start.max(file.text.floor_char_boundary(first.saturating_sub(MAX_CONTEXT)));
    let rest = &file.text[last..file.text.floor_char_boundary(last + MAX_CONTEXT)];
    (line, start..last + rest.find('\n').unwrap_or(rest.len()))
}

/// Where an excerpt starts within a line, the renderer has counted the column from there.
fn mend_column(text: String, file: &SourceFile, markers: &[(AnnotationKind, &Marker)]) -> String {
    let (line, shown) = extent(file, markers);
    let (place, cut) = (file.locate(file.range(markers[0].1.span).start), file.locate(shown.start));
    if place.line != line || cut.column == 1 {
        return text;
    }
    let counted = Location { column: place.column + 1 - cut.column, ..place };
    text.replacen(&counted.to_string(), &place.to_string(), 1)
}
