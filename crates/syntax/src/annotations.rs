//! The switches that `ann` sets for the source files in its scope.

/// What to do about something that is suspect but legal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Ignore,
    Warn,
    Error,
}

/// MLton's annotations, as they apply to one source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Annotations {
    pub nonexhaustive_match: Report,
    pub nonexhaustive_bind: Report,
    /// For a handler, which passes on what it does not match.
    pub nonexhaustive_raise: Report,
    pub redundant_match: Report,
    pub redundant_bind: Report,
    pub redundant_raise: Report,
    /// For the `a` of `(a; b)`, where its type is not `unit`.
    pub sequence_non_unit: Report,
    /// Whether a match on exceptions is excused for lacking a default rule.
    pub ignore_nonexhaustive_exn: bool,
    pub allow: Extensions,
}

/// Syntax beyond the Definition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    pub prim: bool,
    pub ffi: bool,
    pub do_decs: bool,
    pub extended_numbers: bool,
    pub line_comments: bool,
    pub optional_bar: bool,
    pub optional_semicolon: bool,
    pub or_patterns: bool,
    pub record_puns: bool,
    pub sig_withtype: bool,
    pub vector_exps: bool,
    pub vector_pats: bool,
}

impl Default for Annotations {
    fn default() -> Annotations {
        Annotations {
            nonexhaustive_match: Report::Warn,
            nonexhaustive_bind: Report::Warn,
            nonexhaustive_raise: Report::Ignore,
            redundant_match: Report::Warn,
            redundant_bind: Report::Warn,
            redundant_raise: Report::Warn,
            sequence_non_unit: Report::Ignore,
            ignore_nonexhaustive_exn: false,
            allow: Extensions::default(),
        }
    }
}
