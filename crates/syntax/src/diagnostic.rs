//! Errors and warnings as data. The phase that finds one words it; it is rendered late.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

/// Words attached to a piece of the source. They may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marker {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// `E00..` for files and projects, `E01..` for syntax, from `E02..` for static semantics, and
    /// likewise with `W` for warnings.
    pub code: &'static str,
    pub title: String,
    /// Where the fault is, or `Span::NONE` if it is in no file.
    pub primary: Marker,
    pub secondary: Vec<Marker>,
    pub notes: Vec<String>,
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn new(
        severity: Severity,
        code: &'static str,
        title: impl Into<String>,
        span: Span,
    ) -> Diagnostic {
        Diagnostic {
            severity,
            code,
            title: title.into(),
            primary: Marker { span, text: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    pub fn error(code: &'static str, title: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, title, span)
    }

    pub fn warning(code: &'static str, title: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, title, span)
    }

    /// Sets the words under the primary span.
    pub fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.primary.text = text.into();
        self
    }

    /// Marks a related place. One that is in no file is not shown.
    pub fn secondary(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.secondary.push(Marker { span, text: text.into() });
        self
    }

    /// Adds a fact, which may take several lines.
    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    /// Adds something to try.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help.push(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
