//! The switches that `ann` sets for the source files in its scope.

/// What to do about something that is suspect but legal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Ignore,
    Warn,
    Error,
}

/// The phrase by whose end overloading and flexible records must be resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ResolveScope {
    /// The longest run of core declarations.
    Strdec,
    /// The text up to a top-level semicolon, signature or functor.
    Topdec,
    /// The file.
    Program,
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
    pub resolve_scope: ResolveScope,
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
            resolve_scope: ResolveScope::Strdec,
            allow: Extensions::default(),
        }
    }
}

/// Why an annotation was not applied.
#[derive(Debug, PartialEq, Eq)]
pub enum AnnotationError {
    Unknown,
    /// With the values that it takes.
    BadValue(&'static str),
}

impl Annotations {
    /// Applies an annotation such as `"nonexhaustiveMatch error"`.
    pub fn apply(&mut self, annotation: &str) -> Result<(), AnnotationError> {
        let annotation = match annotation.split_once(':') {
            Some((compiler, rest)) if matches!(compiler.trim(), "mlton" | "korma") => rest,
            Some(_) => return Ok(()),
            None => annotation,
        };
        let annotation = annotation.trim();
        let (name, value) = annotation.split_once(char::is_whitespace).unwrap_or((annotation, ""));
        let value = value.trim();
        if let Some(report) = self.report_named(name) {
            *report = match value {
                "ignore" => Report::Ignore,
                "warn" => Report::Warn,
                "error" => Report::Error,
                _ => return Err(AnnotationError::BadValue("`ignore`, `warn` or `error`")),
            };
            return Ok(());
        }
        match name {
            "nonexhaustiveExnMatch" => {
                self.ignore_nonexhaustive_exn = match value {
                    "ignore" => true,
                    "default" => false,
                    _ => return Err(AnnotationError::BadValue("`default` or `ignore`")),
                };
            }
            "resolveScope" => {
                self.resolve_scope = match value {
                    "dec" | "strdec" => ResolveScope::Strdec,
                    "topdec" => ResolveScope::Topdec,
                    "program" => ResolveScope::Program,
                    _ => {
                        return Err(AnnotationError::BadValue(
                            "`dec`, `strdec`, `topdec` or `program`",
                        ));
                    }
                };
            }
            // These ask for warnings that korma does not give, or tune MLton's elaborator.
            "warnUnused"
            | "forceUsed"
            | "deadCode"
            | "keepDefUse"
            | "nonexhaustiveExnBind"
            | "nonexhaustiveExnRaise"
            | "valrecConstr"
            | "allowRebindEquals"
            | "allowRedefineSpecialIds"
            | "allowSpecifySpecialIds" => {}
            _ => {
                let switches = self.allow.switches(name).ok_or(AnnotationError::Unknown)?;
                let on =
                    value.parse().map_err(|_| AnnotationError::BadValue("`true` or `false`"))?;
                switches.into_iter().for_each(|switch| *switch = on);
            }
        }
        Ok(())
    }

    fn report_named(&mut self, name: &str) -> Option<&mut Report> {
        Some(match name {
            "nonexhaustiveMatch" => &mut self.nonexhaustive_match,
            "nonexhaustiveBind" => &mut self.nonexhaustive_bind,
            "nonexhaustiveRaise" => &mut self.nonexhaustive_raise,
            "redundantMatch" => &mut self.redundant_match,
            "redundantBind" => &mut self.redundant_bind,
            "redundantRaise" => &mut self.redundant_raise,
            "sequenceNonUnit" => &mut self.sequence_non_unit,
            _ => return None,
        })
    }
}

impl Extensions {
    /// The switches that an annotation sets.
    fn switches(&mut self, name: &str) -> Option<Vec<&mut bool>> {
        Some(match name.strip_prefix("allow")? {
            "FFI" => vec![&mut self.ffi],
            "DoDecls" => vec![&mut self.do_decs],
            "ExtendedConsts" | "ExtendedNumConsts" => vec![&mut self.extended_numbers],
            // UTF-8 is always allowed in strings.
            "ExtendedTextConsts" => vec![],
            "LineComments" => vec![&mut self.line_comments],
            "OptBar" => vec![&mut self.optional_bar],
            "OptSemicolon" => vec![&mut self.optional_semicolon],
            "OrPats" => vec![&mut self.or_patterns],
            "RecordPunExps" => vec![&mut self.record_puns],
            "SigWithtype" => vec![&mut self.sig_withtype],
            "VectorExps" => vec![&mut self.vector_exps],
            "VectorPats" => vec![&mut self.vector_pats],
            "VectorExpsAndPats" => vec![&mut self.vector_exps, &mut self.vector_pats],
            "SuccessorML" => vec![
                &mut self.do_decs,
                &mut self.extended_numbers,
                &mut self.line_comments,
                &mut self.optional_bar,
                &mut self.optional_semicolon,
                &mut self.or_patterns,
                &mut self.record_puns,
                &mut self.sig_withtype,
                &mut self.vector_exps,
                &mut self.vector_pats,
            ],
            _ => return None,
        })
    }
}
