//! Diagnostics as text for people, and as JSON for editors.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use crate::{Diagnostic, Marker, Severity, SourceFile, SourceMap, Span};

impl Diagnostic {
    /// The title, an excerpt of each file concerned, and the advice. It ends with a newline.
    pub fn render(&self, sources: &SourceMap, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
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
        let group = Group::with_title(level.primary_title(&self.title).id(self.code))
            .elements(files.iter().map(|(file, markers)| excerpt(file, markers)))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }

    /// One line of JSON, without its newline.
    pub fn to_json(&self, sources: &SourceMap) -> String {
        let place = |marker: &Marker| {
            let start = sources.locate(marker.span)?;
            let end = sources.locate(Span { start: marker.span.end, ..marker.span })?;
            Some(json!({
                "file": start.file,
                "line": start.line,
                "column": start.column,
                "endLine": end.line,
                "endColumn": end.column,
                "label": marker.text,
            }))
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

/// The lines from the first marker to the last: the renderer's time grows with what it is given.
fn excerpt<'a>(
    file: &'a SourceFile,
    markers: &[(AnnotationKind, &'a Marker)],
) -> Snippet<'a, Annotation<'a>> {
    let ranges = || markers.iter().map(|(_, marker)| file.range(marker.span));
    let (line, start) = file.line_of(ranges().map(|range| range.start).min().unwrap_or(0));
    let last = ranges().map(|range| range.end).max().unwrap_or(start);
    let end = file.text[last..].find('\n').map_or(file.text.len(), |length| last + length);
    let annotations = markers.iter().zip(ranges()).map(|(&(kind, marker), range)| {
        let label = Some(marker.text.as_str()).filter(|text| !text.is_empty());
        kind.span(range.start - start..range.end - start).label(label)
    });
    Snippet::source(&file.text[start..end])
        .line_start(line)
        .path(&file.name)
        .annotations(annotations)
}
