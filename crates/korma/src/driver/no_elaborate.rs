//! Refuses to elaborate.
#![allow(dead_code)]
use korma_syntax::{Diagnostic, SourceMap, Span, ast};
#[derive(Clone, Copy)]
pub enum Goal {
    Check,
    Executable,
    Interface,
}
pub struct Options {
    pub goal: Goal,
    pub defaults: korma_core::Defaults,
    pub check_library: bool,
    pub untyped: bool,
}
pub struct Elaborated {
    pub program: Option<korma_core::Program>,
    pub diagnostics: Vec<Diagnostic>,
}
pub fn elaborate(
    _: &[ast::LibraryUnit],
    _: &ast::Project,
    _: &SourceMap,
    _: &Options,
) -> Elaborated {
    Elaborated {
        program: None,
        diagnostics: vec![Diagnostic::error("E0000", "this build has no elaborator", Span::NONE)],
    }
}
