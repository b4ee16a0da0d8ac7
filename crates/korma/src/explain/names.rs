//! What to call a function or a variable, in the user's own words.

use indexmap::IndexSet;
use korma_core::journal::Lambda;
use korma_core::{Origin, Span, Var};

use super::evidence::Evidence;
use super::model::{Target, Variables};

/// How many characters of its text name an expression.
const LONGEST_EXCERPT: usize = 32;

impl Evidence<'_> {
    /// The function that a lambda at `span` stands for.
    pub fn target(&self, span: Span) -> Target {
        let span = self.function_at(span);
        let name = self.name(span);
        Target { span: Some(span).filter(|&it| self.is_own(it)), name, function: self.id(span) }
    }

    pub fn name(&self, function: Span) -> String {
        let written = self.source.functions.get(&function).and_then(|written| written.name);
        match written.map(|it| it.0).or(self.source.library_value(function).map(|it| it.1)) {
            Some(name) => name.to_string(),
            None => {
                self.excerpt(self.source.mentions.get(&function).map_or(function, |it| it.whole))
            }
        }
    }

    /// The start of the text at `span`, on one line.
    fn excerpt(&self, span: Span) -> String {
        let mut text = String::new();
        for word in self.sources.text(self.bare(span)).split_whitespace() {
            if !text.is_empty() && text.chars().chain(word.chars()).count() >= LONGEST_EXCERPT {
                return text + " ...";
            }
            text.extend((!text.is_empty()).then_some(' '));
            text.extend(word.chars().take(4 * LONGEST_EXCERPT));
        }
        text
    }

    /// What the text of `lambda` calls `vars`. After inlining they may be a caller's, or the
    /// library's.
    pub fn variables(&self, lambda: &Lambda, vars: &[Var]) -> Variables {
        let names: Vec<_> = vars.iter().filter_map(|&var| self.variable(lambda, var)).collect();
        let of_library = vars.len() - names.len();
        Variables { names: IndexSet::<String>::from_iter(names).into_iter().collect(), of_library }
    }

    /// Nothing if only the library's code names it.
    fn variable(&self, lambda: &Lambda, var: Var) -> Option<String> {
        let (data, uses) = (&self.core[var], self.uses.get(&var).map_or(&[][..], Vec::as_slice));
        let uses: Vec<&Span> = uses.iter().filter(|&&span| self.is_own(span)).collect();
        let used = |span: &Span| self.source.variables[span].to_string();
        let parameter = || {
            let callee = self.named.get(&lambda.callee?)?;
            let index = lambda.operands.iter().position(|&operand| operand == Some(var))?;
            let param = *callee.params.get(index)?;
            // A function that passes its parameter on to itself can tell no more.
            let is_other = callee.exp != lambda.exp && lambda.name.is_none();
            (is_other && self.is_own(self.core[param].span))
                .then(|| self.variable(callee, param))?
        };
        let inside = uses.iter().copied().find(|&&span| lambda.span.contains(span));
        let is_inlined_with_it = data.span == lambda.span && self.library_name(data.span).is_some();
        inside.map(used).or_else(parameter).or_else(|| match (data.origin, uses.first()) {
            (Origin::Source, _) => Some(data.name.to_string()),
            (_, Some(span)) => Some(used(span)),
            (Origin::Generated, None) if self.is_own(data.span) && !is_inlined_with_it => {
                Some(self.name(self.function_at(data.span)))
            }
            _ => None,
        })
    }

    /// The text at `span`, if that is just the name of a function of the Basis Library.
    pub fn library_name(&self, span: Span) -> Option<&str> {
        let mention = self.source.mentions.get(&span).filter(|mention| mention.arguments == 0)?;
        (!self.is_own(mention.function?.span)).then(|| self.sources.text(self.bare(span)))
    }

    /// `span` without the parentheses around it, unless they make a tuple or a sequence.
    pub fn bare(&self, span: Span) -> Span {
        let text = self.sources.text(span);
        let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
            return span;
        };
        let step = |depth: usize, c| match c {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            ',' | ';' if depth == 0 => None,
            _ => Some(depth),
        };
        if inside.trim().is_empty() || inside.chars().try_fold(0, step).is_none() {
            return span;
        }
        let start = span.end - 1 - inside.trim_start().len() as u32;
        self.bare(Span { start, end: start + inside.trim().len() as u32 })
    }

    /// The start of `span`, up to the end of its line.
    pub fn first_line(&self, span: Span) -> Span {
        let line = self.sources.text(span).lines().next().unwrap_or_default().trim_end();
        Span { end: span.start + line.len() as u32, ..span }
    }
}
