//! The structures and functors of the source. They are gone before the optimizer sees a function,
//! so only the syntax can tell `Queue.map` from `Stack.map`.

use korma_syntax::ast::{BasDec, BasExp, Project, StrDec, StrExp, StrExpKind, TopDec};
use korma_syntax::{Span, Symbol};

pub struct Module {
    pub name: Symbol,
    pub body: Span,
    /// The functor that it is an application of, or the structure that it renames.
    pub made_of: Option<Symbol>,
}

pub fn modules(project: &Project) -> Vec<Module> {
    let mut found = Found(Vec::new());
    project.mlbs.values().chain([&project.root]).flatten().for_each(|dec| found.bas_dec(dec));
    found.0
}

struct Found(Vec<Module>);

impl Found {
    fn bas_dec(&mut self, dec: &BasDec) {
        match dec {
            BasDec::Source(unit) => unit.groups.iter().flatten().for_each(|dec| self.top_dec(dec)),
            BasDec::Local(hidden, shown) => {
                hidden.iter().chain(shown).for_each(|dec| self.bas_dec(dec));
            }
            BasDec::Basis(bindings) => bindings.iter().for_each(|it| self.bas_exp(&it.1)),
            BasDec::Library(_) | BasDec::Include(_) | BasDec::Open(_) | BasDec::Rename(..) => {}
        }
    }

    fn bas_exp(&mut self, exp: &BasExp) {
        match exp {
            BasExp::Bas(decs) => decs.iter().for_each(|dec| self.bas_dec(dec)),
            BasExp::Let(decs, body) => {
                decs.iter().for_each(|dec| self.bas_dec(dec));
                self.bas_exp(body);
            }
            BasExp::Name(_) => {}
        }
    }

    fn top_dec(&mut self, dec: &TopDec) {
        match dec {
            TopDec::Str(dec) => self.str_dec(dec),
            TopDec::Functor(all) => all.iter().for_each(|it| self.bind(it.name.name, &it.body)),
            TopDec::Signature(_) | TopDec::Exp(_) => {}
        }
    }

    fn str_dec(&mut self, dec: &StrDec) {
        match dec {
            StrDec::Structure(all) => all.iter().for_each(|it| self.bind(it.name.name, &it.body)),
            StrDec::Local(hidden, shown) => {
                hidden.iter().chain(shown).for_each(|dec| self.str_dec(dec));
            }
            StrDec::Core(_) => {}
        }
    }

    fn bind(&mut self, name: Symbol, mut body: &StrExp) {
        while let StrExpKind::Constrained(inner, _) = &body.kind {
            body = inner;
        }
        let made_of = self.str_exp(body);
        self.0.push(Module { name, body: body.span, made_of });
    }

    /// Gives the name of what `exp` is made of.
    fn str_exp(&mut self, exp: &StrExp) -> Option<Symbol> {
        match &exp.kind {
            StrExpKind::Struct(decs) => {
                decs.iter().for_each(|dec| self.str_dec(dec));
                None
            }
            StrExpKind::Path(path) => Some(path.last.name),
            StrExpKind::Constrained(inner, _) => self.str_exp(inner),
            StrExpKind::Apply(functor, argument) => {
                self.str_exp(argument);
                Some(functor.name)
            }
            StrExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.str_dec(dec));
                self.str_exp(body)
            }
        }
    }
}
