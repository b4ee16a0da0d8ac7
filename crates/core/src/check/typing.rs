//! The typing rule of each kind of node, given the types of its parts.

use std::mem::discriminant;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{Checked, Checker, describe, require};
use crate::{Con, Const, Exp, ExpKind, Pat, PatKind, Prim, Rule, TyConKind};
use crate::{TyVar, Type, TypeKind, Types};

impl Checker<'_> {
    pub(super) fn same(&self, found: Type, expected: Type, what: &str) -> Checked {
        require(found == expected, || {
            format!("{what} has type `{}` instead of `{}`", self.show(found), self.show(expected))
        })
    }

    fn misfit(&self, what: &str, ty: Type) -> String {
        format!("{what} does not fit the type `{}`", self.show(ty))
    }

    pub(super) fn exp_type(&self, exp: Exp) -> Checked {
        let program = self.program;
        let (ty, builtins) = (program[exp].ty, &program.builtins);
        let type_of = |&exp: &Exp| program[exp].ty;
        match (&program[exp].kind, &program.types[ty]) {
            (ExpKind::Const(value), _) => self.constant(value, ty),
            (ExpKind::Var(var, args), _) => {
                let data = &program[*var];
                require(is_instance(&program.types, data.ty, &data.tyvars, args, ty), || {
                    let scheme = self.show(data.ty);
                    self.misfit(&format!("{} of `{scheme}`", describe(program, *var)), ty)
                })
            }
            (ExpKind::Record(fields), TypeKind::Record(types)) if fields.len() == types.len() => {
                let mut found: Vec<_> = fields.iter().map(|(l, e)| (*l, type_of(e))).collect();
                found.sort_by_key(|field| field.0);
                require(*found == **types, || self.misfit("a record", ty))
            }
            (ExpKind::Record(_), _) => Err(self.misfit("a record", ty)),
            (ExpKind::Select(label, record), _) => {
                let field = program.types.field(type_of(record), *label);
                let (_, field) = field.ok_or_else(|| self.misfit("a selector", type_of(record)))?;
                self.same(ty, field, "a selection")
            }
            (ExpKind::Con(con, arg), _) => self.construction(*con, arg.as_ref().map(type_of), ty),
            (ExpKind::List(items), TypeKind::App(tycon, args)) if *tycon == builtins.list => {
                items.iter().try_for_each(|item| self.same(type_of(item), args[0], "an element"))
            }
            (ExpKind::List(_), _) => Err(self.misfit("a list", ty)),
            (ExpKind::Prim(prim, args), _) => {
                let args: Vec<Type> = args.iter().map(type_of).collect();
                require(self.primitive_fits(*prim, &args, ty), || {
                    let args: Vec<_> = args.iter().map(|&arg| self.show(arg)).collect();
                    self.misfit(&format!("`{}` of ({})", prim.name(), args.join(", ")), ty)
                })
            }
            (ExpKind::Fn(params, body), TypeKind::Arrow(types, result))
                if params.len() == types.len() =>
            {
                for (&param, &ty) in params.iter().zip(types.iter()) {
                    self.same(program[param].ty, ty, "a parameter")?;
                }
                self.same(type_of(body), *result, "the body of a function")
            }
            (ExpKind::Fn(..), _) => Err(self.misfit("a function", ty)),
            (ExpKind::Apply(function, args), _) => match &program.types[type_of(function)] {
                TypeKind::Arrow(params, result) if params.len() == args.len() => {
                    for (arg, &param) in args.iter().zip(params.iter()) {
                        self.same(type_of(arg), param, "an operand")?;
                    }
                    self.same(ty, *result, "a call")
                }
                _ => Err(self.misfit(&format!("a call on {}", args.len()), type_of(function))),
            },
            (ExpKind::Let(_, body), _) => self.same(type_of(body), ty, "the body of a `let`"),
            (ExpKind::If(test, yes, no), _) => {
                self.same(type_of(test), builtins.bool, "a condition")?;
                [yes, no].into_iter().try_for_each(|arm| self.same(type_of(arm), ty, "a branch"))
            }
            (ExpKind::Case(subjects, rules), _) => {
                self.rule_types(rules, &subjects.iter().map(type_of).collect::<Vec<_>>(), ty)
            }
            (ExpKind::Raise(packet), _) => self.same(type_of(packet), builtins.exn, "a packet"),
            (ExpKind::Handle(body, rules), _) => {
                self.same(type_of(body), ty, "a handled expression")?;
                self.rule_types(rules, &[builtins.exn], ty)
            }
        }
    }

    fn rule_types(&self, rules: &[Rule], subjects: &[Type], result: Type) -> Checked {
        rules.iter().try_for_each(|rule| {
            require(rule.pats.len() == subjects.len(), || {
                format!("a rule has {} patterns for {} subjects", rule.pats.len(), subjects.len())
            })?;
            for (&pat, &subject) in rule.pats.iter().zip(subjects) {
                self.same(self.program[pat].ty, subject, "a pattern")?;
            }
            self.same(self.program[rule.body].ty, result, "the body of a rule")
        })
    }

    pub(super) fn pat_type(&self, pat: Pat) -> Checked {
        let program = self.program;
        let ty = program[pat].ty;
        let type_of = |&pat: &Pat| program[pat].ty;
        match (&program[pat].kind, &program.types[ty]) {
            (PatKind::Wild, _) => Ok(()),
            (PatKind::Var(var, inner), _) => {
                self.same(program[*var].ty, ty, "the variable of a pattern")?;
                inner.iter().try_for_each(|inner| self.same(type_of(inner), ty, "a layer"))
            }
            (PatKind::Const(value), _) => self.constant(value, ty),
            (PatKind::Record(fields), kind) => {
                let fits = matches!(kind, TypeKind::Record(_))
                    && fields.iter().map(type_of).eq(kind.children());
                require(fits, || self.misfit("a record pattern", ty))
            }
            (PatKind::Con(con, arg), _) => self.construction(*con, arg.as_ref().map(type_of), ty),
            (PatKind::Ref(inner), _) => require(self.contents(ty) == Some(type_of(inner)), || {
                self.misfit("a `ref` pattern", ty)
            }),
        }
    }

    fn construction(&self, con: Con, arg: Option<Type>, ty: Type) -> Checked {
        let (program, data) = (self.program, &self.program[con]);
        let fits = match (&program.types[ty], data.arg, arg) {
            (TypeKind::App(tycon, _), None, None) => *tycon == data.tycon,
            (TypeKind::App(tycon, args), Some(declared), Some(arg)) if *tycon == data.tycon => {
                is_instance(&program.types, declared, &program[*tycon].params, args, arg)
            }
            _ => false,
        };
        require(fits, || {
            let arg = arg.map_or(String::new(), |arg| format!(" of `{}`", self.show(arg)));
            self.misfit(&format!("`{}`{arg}", data.name), ty)
        })
    }

    fn constant(&self, value: &Const, ty: Type) -> Checked {
        let limit = |bits: u8| IBig::ONE << usize::from(bits);
        let fits = match (value, self.program.tycon_kind(ty)) {
            (Const::Int(n), Some(&TyConKind::Int(bits))) => {
                (-limit(bits - 1)..limit(bits - 1)).contains(&**n)
            }
            (Const::Int(n), Some(&(TyConKind::Word(bits) | TyConKind::Char(bits)))) => {
                (IBig::ZERO..limit(bits)).contains(&**n)
            }
            (Const::Int(_), Some(TyConKind::IntInf))
            | (Const::Real(_), Some(TyConKind::Real(_)))
            | (Const::String(_), Some(TyConKind::String | TyConKind::Vector)) => true,
            _ => false,
        };
        require(fits, || self.misfit(&format!("the literal {value:?}"), ty))
    }

    /// What a reference of type `ty` holds.
    fn contents(&self, ty: Type) -> Option<Type> {
        match &self.program.types[ty] {
            TypeKind::App(tycon, args) if self.program[*tycon].kind == TyConKind::Ref => {
                Some(args[0])
            }
            _ => None,
        }
    }

    /// The operators of the language are typed in full. The rest work on representations, at
    /// whatever types the Basis declares, so only their operands are counted.
    fn primitive_fits(&self, prim: Prim, args: &[Type], result: Type) -> bool {
        let builtins = &self.program.builtins;
        if prim.arity().is_some_and(|arity| arity != args.len()) {
            return false;
        }
        match prim {
            Prim::Add
            | Prim::Subtract
            | Prim::Multiply
            | Prim::Negate
            | Prim::Abs
            | Prim::Div
            | Prim::Mod
            | Prim::Divide => args.iter().all(|&arg| arg == result),
            Prim::Less
            | Prim::LessEqual
            | Prim::Greater
            | Prim::GreaterEqual
            | Prim::Equal
            | Prim::NotEqual => args[0] == args[1] && result == builtins.bool,
            Prim::Ref => self.contents(result) == Some(args[0]),
            Prim::Deref => self.contents(args[0]) == Some(result),
            Prim::Assign => self.contents(args[0]) == Some(args[1]) && result == builtins.unit,
            _ => true,
        }
    }
}

/// Whether `scheme`, with `args` for `vars`, is `ty`.
fn is_instance(types: &Types, scheme: Type, vars: &[TyVar], args: &[Type], ty: Type) -> bool {
    if vars.is_empty() {
        return scheme == ty;
    }
    let mut met = FxHashMap::default();
    let mut pending = vec![(scheme, ty)];
    while let Some((scheme, ty)) = pending.pop() {
        let agrees = match (&types[scheme], &types[ty]) {
            _ if !types.has_vars(scheme) => scheme == ty,
            (TypeKind::Var(var), _) => {
                vars.iter().position(|v| v == var).map_or(scheme, |index| args[index]) == ty
            }
            (general, special) => match met.insert(scheme, ty) {
                Some(earlier) => earlier == ty,
                None => {
                    pending.extend(general.children().zip(special.children()));
                    same_head(general, special)
                }
            },
        };
        if !agrees {
            return false;
        }
    }
    true
}

fn same_head(a: &TypeKind, b: &TypeKind) -> bool {
    match (a, b) {
        (TypeKind::App(a, _), TypeKind::App(b, _)) => a == b,
        (TypeKind::Record(a), TypeKind::Record(b)) => {
            a.iter().map(|field| field.0).eq(b.iter().map(|field| field.0))
        }
        _ => discriminant(a) == discriminant(b) && a.children().count() == b.children().count(),
    }
}
