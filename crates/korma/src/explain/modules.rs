//! The structures and functors of the source. They are gone before the optimizer sees a function,
//! so only the syntax can tell `Queue.map` from `Stack.map`.

use korma_syntax::ast::{
    BasDec, BasExp, Dec, DecKind, Project, StrDec, StrExp, StrExpKind, TopDec,
};
use korma_syntax::{Span, Symbol};

#[derive(Clone)]
pub struct Module {
    pub name: Symbol,
    pub body: Span,
    /// The functor that it is an application of, and the structures that it renames or opens.
    pub made_of: Vec<Symbol>,
}

pub fn modules(project: &Project) -> Vec<Module> {
    let mut found = Found::default();
    project.mlbs.values().chain([&project.root]).flatten().for_each(|dec| found.bas_dec(dec));
    // A parameter stands for each argument of its functor.
    for argument in found.arguments {
        let params = found.params.iter().filter(|it| it.0 == argument.name);
        let bind = |&(_, name): &_| Module { name, ..argument.clone() };
        found.modules.extend(params.map(bind));
    }
    found.modules
}

#[derive(Default)]
struct Found {
    modules: Vec<Module>,
    /// Each functor, with its parameter.
    params: Vec<(Symbol, Symbol)>,
    /// The arguments of functors, each under the name of its functor.
    arguments: Vec<Module>,
}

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
            TopDec::Functor(all) => {
                for functor in all {
                    self.bind(functor.name.name, &functor.body);
                    self.params.extend(functor.param.map(|param| (functor.name.name, param.name)));
                }
            }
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
        self.modules.push(Module { name, body: body.span, made_of });
    }

    /// Gives the names of what `exp` is made of.
    fn str_exp(&mut self, exp: &StrExp) -> Vec<Symbol> {
        match &exp.kind {
            StrExpKind::Struct(decs) => {
                decs.iter().for_each(|dec| self.str_dec(dec));
                decs.iter().flat_map(opened_by).collect()
            }
            StrExpKind::Path(path) => vec![path.last.name],
            StrExpKind::Constrained(inner, _) => self.str_exp(inner),
            StrExpKind::Apply(functor, argument) => {
                let made_of = self.str_exp(argument);
                self.arguments.push(Module { name: functor.name, body: argument.span, made_of });
                vec![functor.name]
            }
            StrExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.str_dec(dec));
                self.str_exp(body)
            }
        }
    }
}

/// The structures whose contents `dec` passes on.
fn opened_by(dec: &StrDec) -> Vec<Symbol> {
    match dec {
        StrDec::Core(dec) => opened_by_core(dec),
        StrDec::Local(_, shown) => shown.iter().flat_map(opened_by).collect(),
        StrDec::Structure(_) => Vec::new(),
    }
}

fn opened_by_core(dec: &Dec) -> Vec<Symbol> {
    match &dec.kind {
        DecKind::Open(paths) => paths.iter().map(|path| path.last.name).collect(),
        DecKind::Local(_, shown) => shown.iter().flat_map(opened_by_core).collect(),
        _ => Vec::new(),
    }
}
