//! Walking terms.

use crate::{Dec, Exp, ExpKind, List, Pat, PatKind, Program, TyVar, Var};

impl ExpKind {
    /// Visits the expressions directly inside this one, from left to right. The bodies of
    /// declarations and rules count as directly inside.
    pub fn for_each_child(&self, mut visit: impl FnMut(Exp)) {
        match self {
            ExpKind::Const(_) | ExpKind::Var(..) | ExpKind::Con(_, None) => {}
            ExpKind::Select(_, exp)
            | ExpKind::Con(_, Some(exp))
            | ExpKind::Fn(_, exp)
            | ExpKind::Raise(exp) => visit(*exp),
            ExpKind::Record(fields) => fields.iter().for_each(|field| visit(field.1)),
            ExpKind::List(exps) | ExpKind::Prim(_, exps) => exps.iter().copied().for_each(visit),
            ExpKind::Apply(function, args) => {
                visit(*function);
                args.iter().copied().for_each(visit);
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| dec.for_each_child(&mut visit));
                visit(*body);
            }
            ExpKind::If(test, yes, no) => [*test, *yes, *no].into_iter().for_each(visit),
            ExpKind::Case(subjects, rules) => {
                subjects.iter().copied().for_each(&mut visit);
                rules.iter().for_each(|rule| visit(rule.body));
            }
            ExpKind::Handle(body, rules) => {
                visit(*body);
                rules.iter().for_each(|rule| visit(rule.body));
            }
        }
    }

    /// Like [`Self::for_each_child`], but visits no more after a failure.
    pub fn try_for_each_child<E>(
        &self,
        mut visit: impl FnMut(Exp) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut result = Ok(());
        self.for_each_child(|child| {
            if result.is_ok() {
                result = visit(child);
            }
        });
        result
    }

    /// Visits the patterns of this expression's own declarations or rules, from left to right.
    pub fn for_each_pat(&self, visit: impl FnMut(Pat)) {
        match self {
            ExpKind::Let(decs, _) => decs.iter().filter_map(Dec::pat).for_each(visit),
            ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
                rules.iter().flat_map(|rule| &*rule.pats).copied().for_each(visit);
            }
            _ => {}
        }
    }
}

impl Dec {
    /// The type variables that it binds.
    pub fn tyvars(&self) -> &[TyVar] {
        match self {
            Dec::Val { tyvars, .. } | Dec::Fun { tyvars, .. } => tyvars,
            Dec::Exception(_) => &[],
        }
    }

    /// The pattern of a `val`.
    pub fn pat(&self) -> Option<Pat> {
        match *self {
            Dec::Val { pat, .. } => Some(pat),
            Dec::Fun { .. } | Dec::Exception(_) => None,
        }
    }

    /// Visits the expression of a `val`, or the lambdas of a `fun`.
    pub fn for_each_child(&self, mut visit: impl FnMut(Exp)) {
        match self {
            Dec::Val { exp, .. } => visit(*exp),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|binding| visit(binding.lambda)),
            Dec::Exception(_) => {}
        }
    }
}

impl PatKind {
    /// The patterns directly inside this one.
    pub fn children(&self) -> &[Pat] {
        match self {
            PatKind::Wild | PatKind::Const(_) => &[],
            PatKind::Var(_, inner) | PatKind::Con(_, inner) => inner.as_slice(),
            PatKind::Record(fields) => fields,
            PatKind::Ref(inner) => std::slice::from_ref(inner),
        }
    }
}

impl Program {
    /// The outermost expressions: those of the top-level declarations, then the handler of
    /// uncaught exceptions.
    pub fn roots(&self) -> Vec<Exp> {
        let mut roots = Vec::new();
        self.decs.iter().for_each(|dec| dec.for_each_child(|exp| roots.push(exp)));
        roots.extend(self.uncaught.map(|uncaught| uncaught.body));
        roots
    }

    /// Visits `exp` and then every expression inside it.
    pub fn walk(&self, exp: Exp, visit: &mut impl FnMut(Exp)) {
        visit(exp);
        self[exp].kind.for_each_child(|child| self.walk(child, visit));
    }

    /// Takes `f a b ...` apart: its operator `f`, and each application with its operands, the
    /// innermost first.
    pub fn spine(&self, mut exp: Exp) -> (Exp, Vec<(Exp, List<Exp>)>) {
        let mut applications = Vec::new();
        while let ExpKind::Apply(function, args) = &self[exp].kind {
            applications.push((exp, args.clone()));
            exp = *function;
        }
        applications.reverse();
        (exp, applications)
    }

    /// Visits `pat` and then every pattern inside it.
    pub fn walk_pat(&self, pat: Pat, visit: &mut impl FnMut(&PatKind)) {
        visit(&self[pat].kind);
        self[pat].kind.children().iter().for_each(|&child| self.walk_pat(child, visit));
    }

    /// Visits the variables that `pat` binds, from left to right.
    pub fn for_each_pat_var(&self, pat: Pat, visit: &mut impl FnMut(Var)) {
        self.walk_pat(pat, &mut |kind| {
            if let PatKind::Var(var, _) = *kind {
                visit(var);
            }
        });
    }

    /// Visits the variables that `dec` binds.
    pub fn for_each_dec_var(&self, dec: &Dec, visit: &mut impl FnMut(Var)) {
        match dec {
            Dec::Val { pat, .. } => self.for_each_pat_var(*pat, visit),
            Dec::Fun { bindings, .. } => bindings.iter().for_each(|binding| visit(binding.var)),
            Dec::Exception(_) => {}
        }
    }
}
