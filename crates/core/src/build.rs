//! Making terms.

use korma_syntax::{Span, Symbol};

use crate::{
    Binding, Con, Dec, Exp, ExpData, ExpKind, Label, List, Origin, Pat, PatData, PatKind, Program,
};
use crate::{Type, TypeKind, Var, VarData};

impl Dec {
    pub fn monomorphic_val(pat: Pat, exp: Exp) -> Dec {
        Dec::Val { tyvars: List::default(), pat, exp }
    }

    pub fn monomorphic_fun(bindings: impl Into<List<Binding>>) -> Dec {
        Dec::Fun { tyvars: List::default(), bindings: bindings.into() }
    }
}

impl Program {
    pub fn exp(&mut self, kind: ExpKind, ty: Type, span: Span) -> Exp {
        self.exps.push(ExpData { kind, ty, span })
    }

    pub fn pat(&mut self, kind: PatKind, ty: Type, span: Span) -> Pat {
        self.pats.push(PatData { kind, ty, span })
    }

    /// A new node for what `exp` holds, so that `exp` can be overwritten by a term around it. Only
    /// an atom may go on to be used in both places.
    pub fn relocate(&mut self, exp: Exp) -> Exp {
        self.exps.push(self.exps[exp].clone())
    }

    /// A monomorphic variable of the compiler's own.
    pub fn fresh_var(&mut self, name: &str, ty: Type, span: Span) -> Var {
        let (name, tyvars) = (Symbol::new(name), List::default());
        self.vars.push(VarData { name, tyvars, ty, span, origin: Origin::Generated })
    }

    /// A use of `var` at its own type.
    pub fn use_var(&mut self, var: Var, span: Span) -> Exp {
        let args = self.vars[var].tyvars.iter().map(|&tyvar| self.types.var(tyvar)).collect();
        self.exp(ExpKind::Var(var, args), self[var].ty, span)
    }

    /// The pattern that binds `var`.
    pub fn var_pat(&mut self, var: Var) -> Pat {
        self.pat(PatKind::Var(var, None), self[var].ty, self[var].span)
    }

    /// `val var = exp`.
    pub fn val(&mut self, var: Var, exp: Exp) -> Dec {
        Dec::Val { tyvars: self[var].tyvars.clone(), pat: self.var_pat(var), exp }
    }

    pub fn tuple(&mut self, components: &[Exp], span: Span) -> Exp {
        let types: Vec<Type> = components.iter().map(|&exp| self[exp].ty).collect();
        let ty = self.types.tuple(&types);
        let fields = components.iter().enumerate().map(|(i, &exp)| (Label::position(i), exp));
        self.exp(ExpKind::Record(fields.collect()), ty, span)
    }

    pub fn lambda(&mut self, params: impl Into<List<Var>>, body: Exp, span: Span) -> Exp {
        let params: List<Var> = params.into();
        let types: List<Type> = params.iter().map(|&param| self[param].ty).collect();
        let ty = self.types.arrow(types, self.exps[body].ty);
        self.exp(ExpKind::Fn(params, body), ty, span)
    }

    pub fn apply(&mut self, function: Exp, args: impl Into<List<Exp>>, span: Span) -> Exp {
        let TypeKind::Arrow(_, result) = self.types[self[function].ty] else {
            panic!("the operator of an application is not a function")
        };
        self.exp(ExpKind::Apply(function, args.into()), result, span)
    }

    /// `raise exception` at the type `ty`, for an exception that takes no argument.
    pub fn raise(&mut self, exception: Con, ty: Type, span: Span) -> Exp {
        let packet = self.exp(ExpKind::Con(exception, None), self.builtins.exn, span);
        self.exp(ExpKind::Raise(packet), ty, span)
    }

    /// Overwrites `exp` by `let decs in body end`, or by `body` alone where there are none.
    pub fn set_let(&mut self, exp: Exp, decs: Vec<Dec>, body: Exp) {
        if decs.is_empty() {
            self[exp] = self[body].clone();
        } else {
            self[exp].kind = ExpKind::Let(decs.into(), body);
        }
    }

    /// `let decs in body end`, or `body` alone where there are none.
    pub fn let_in(&mut self, decs: Vec<Dec>, body: Exp) -> Exp {
        if decs.is_empty() {
            return body;
        }
        self.exp(ExpKind::Let(decs.into(), body), self[body].ty, self[body].span)
    }
}
