//! The checker of Core.
//!
//! [`check`] holds a program to these invariants:
//!
//! - **Tree shape.** Each expression and pattern has one parent.
//! - **Single binding.** Each variable, exception and type variable has one binder, and what is
//!   `Origin::External` has none.
//! - **Scoping.** Variables, exceptions and type variables are mentioned only in scope, as the
//!   program's `Scoping` defines it. Exports are bound at the top level.
//! - **Polymorphism.** A variable has exactly the type variables of its declaration, and a
//!   parameter or a rule's variable has none. A polymorphic `val` binds a value. A recursive use
//!   is at the declaration's own type variables.
//! - **Types.** Each node's type follows from those of its parts, type constructors have their
//!   arity, literals are in range, and the datatypes that terms mention are closed.
//!
//! [`check_first_order`] adds that functions are declared at the top level and are only called.

mod first_order;
mod typing;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

pub use first_order::check_first_order;

use crate::{Binding, Con, Dec, Exp, ExpKind, List, Origin, Pat, PatKind, Program, Rule, Scoping};
use crate::{TyConKind, TyVar, Type, TypeKind, Var, print};

/// Finds the first invariant that `program` breaks, and says where.
pub fn check(program: &Program) -> Result<(), String> {
    let mut checker = Checker {
        program,
        exps: EntitySet::new(),
        pats: EntitySet::new(),
        vars: SecondaryMap::new(),
        exceptions: SecondaryMap::new(),
        tyvars: SecondaryMap::new(),
        trail: Vec::new(),
        globals: program.top_level_vars(),
        global_exceptions: EntitySet::new(),
        sound_cons: EntitySet::new(),
        type_vars: FxHashMap::default(),
        inside: Vec::new(),
        function_depth: 0,
    };
    checker.program().map_err(|fault| {
        let names: Vec<_> = checker.inside.iter().map(|&var| describe(program, var)).collect();
        if names.is_empty() { fault } else { format!("in {}: {fault}", names.join(", in ")) }
    })
}

type Checked = Result<(), String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(fault()) }
}

fn describe(program: &Program, var: Var) -> String {
    format!("`{}` ({var})", program[var].name)
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Status {
    #[default]
    Unbound,
    InScope,
    /// A function, inside its own declaration.
    Recursive,
    Ended,
}

#[derive(Clone, Copy)]
enum Name {
    Var(Var),
    Exception(Con),
    TyVar(TyVar),
}

struct Checker<'a> {
    program: &'a Program,
    exps: EntitySet<Exp>,
    pats: EntitySet<Pat>,
    vars: SecondaryMap<Var, Status>,
    exceptions: SecondaryMap<Con, Status>,
    tyvars: SecondaryMap<TyVar, Status>,
    /// The names in scope, in the order of their binding.
    trail: Vec<Name>,
    globals: EntitySet<Var>,
    global_exceptions: EntitySet<Con>,
    /// The constructors of datatypes whose declarations have been checked.
    sound_cons: EntitySet<Con>,
    /// The type variables of each well-formed type met so far.
    type_vars: FxHashMap<Type, List<TyVar>>,
    /// The declarations around the current term, for messages.
    inside: Vec<Var>,
    function_depth: u32,
}

impl Checker<'_> {
    fn program(&mut self) -> Checked {
        let program = self.program;
        for dec in &program.decs {
            if let Dec::Exception(con) = dec {
                self.global_exceptions.insert(*con);
            }
        }
        program.decs.iter().try_for_each(|dec| self.dec(dec))?;
        if let Some(uncaught) = program.uncaught {
            self.bind_var(uncaught.packet, &[])?;
            self.same(program[uncaught.packet].ty, program.builtins.exn, "the uncaught packet")?;
            self.exp(uncaught.body)?;
        }
        program.exports.iter().try_for_each(|&var| {
            require(self.globals.contains(var) || program[var].origin == Origin::External, || {
                format!("the export {} is not bound at the top level", describe(program, var))
            })
        })
    }

    fn status(&mut self, name: Name) -> &mut Status {
        match name {
            Name::Var(var) => &mut self.vars[var],
            Name::Exception(con) => &mut self.exceptions[con],
            Name::TyVar(tyvar) => &mut self.tyvars[tyvar],
        }
    }

    fn bind(&mut self, name: Name) -> Checked {
        let program = self.program;
        let (text, origin): (&dyn Fn() -> String, _) = match name {
            Name::Var(var) => (&move || describe(program, var), program[var].origin),
            Name::Exception(con) => {
                (&move || format!("exception `{}`", program[con].name), program[con].origin)
            }
            Name::TyVar(tyvar) => (&move || format!("type variable {tyvar}"), Origin::Generated),
        };
        require(origin != Origin::External, || format!("{} is external, but is bound", text()))?;
        require(*self.status(name) == Status::Unbound, || format!("{} is bound twice", text()))?;
        *self.status(name) = Status::InScope;
        self.trail.push(name);
        Ok(())
    }

    fn bind_var(&mut self, var: Var, tyvars: &[TyVar]) -> Checked {
        require(*self.program[var].tyvars == *tyvars, || {
            format!("{} lacks the type variables of its binder", describe(self.program, var))
        })?;
        self.well_scoped(self.program[var].ty)?;
        self.bind(Name::Var(var))
    }

    /// Runs `check`, then ends the scope of what it bound.
    fn scoped(&mut self, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let mark = self.trail.len();
        check(self)?;
        for name in self.trail.split_off(mark) {
            *self.status(name) = Status::Ended;
        }
        Ok(())
    }

    fn dec(&mut self, dec: &Dec) -> Checked {
        dec.tyvars().iter().try_for_each(|&tyvar| self.bind(Name::TyVar(tyvar)))?;
        match dec {
            Dec::Val { tyvars, pat, exp } => self.val(tyvars, *pat, *exp)?,
            Dec::Fun { tyvars, bindings } => self.functions(tyvars, bindings)?,
            Dec::Exception(con) => self.exception(*con)?,
        }
        dec.tyvars().iter().for_each(|&tyvar| self.tyvars[tyvar] = Status::Ended);
        Ok(())
    }

    fn val(&mut self, tyvars: &[TyVar], pat: Pat, exp: Exp) -> Checked {
        let (program, depth) = (self.program, self.inside.len());
        if let PatKind::Var(var, _) = program[pat].kind {
            self.inside.push(var);
        }
        self.exp(exp)?;
        require(tyvars.is_empty() || program.is_value(exp), || {
            "a polymorphic `val` binds an expression that is not a value".into()
        })?;
        self.same(program[exp].ty, program[pat].ty, "the expression of a `val`")?;
        self.pat(pat, tyvars)?;
        self.inside.truncate(depth);
        Ok(())
    }

    fn functions(&mut self, tyvars: &[TyVar], bindings: &[Binding]) -> Checked {
        let program = self.program;
        require(!bindings.is_empty(), || "a `fun` declares no function".into())?;
        for binding in bindings {
            self.bind_var(binding.var, tyvars)?;
            self.vars[binding.var] = Status::Recursive;
        }
        for binding in bindings {
            self.inside.push(binding.var);
            require(matches!(program[binding.lambda].kind, ExpKind::Fn(..)), || {
                "a `fun` binds something other than a function".into()
            })?;
            self.exp(binding.lambda)?;
            self.same(program[binding.lambda].ty, program[binding.var].ty, "the function")?;
            self.inside.pop();
        }
        bindings.iter().for_each(|binding| self.vars[binding.var] = Status::InScope);
        Ok(())
    }

    fn exception(&mut self, con: Con) -> Checked {
        let data = &self.program[con];
        require(self.program[data.tycon].kind == TyConKind::Exn, || {
            format!("`{}` is declared as an exception, but is not one", data.name)
        })?;
        data.arg.iter().try_for_each(|&arg| self.well_scoped(arg))?;
        self.bind(Name::Exception(con))
    }

    fn exp(&mut self, exp: Exp) -> Checked {
        let program = self.program;
        require(self.exps.insert(exp), || format!("{exp} has two parents"))?;
        self.well_scoped(program[exp].ty)?;
        match &program[exp].kind {
            ExpKind::Var(var, args) => self.use_var(*var, args)?,
            ExpKind::Fn(params, body) => self.scoped(|this| {
                params.iter().try_for_each(|&param| this.bind_var(param, &[]))?;
                this.function_depth += 1;
                this.exp(*body)?;
                this.function_depth -= 1;
                Ok(())
            })?,
            ExpKind::Let(decs, body) => self.scoped(|this| {
                decs.iter().try_for_each(|dec| this.dec(dec))?;
                this.exp(*body)
            })?,
            ExpKind::Case(subjects, rules) => {
                subjects.iter().try_for_each(|&subject| self.exp(subject))?;
                self.rules(rules)?;
            }
            ExpKind::Handle(body, rules) => {
                self.exp(*body)?;
                self.rules(rules)?;
            }
            kind => {
                if let ExpKind::Con(con, _) = kind {
                    self.use_con(*con)?;
                }
                kind.try_for_each_child(|child| self.exp(child))?;
            }
        }
        self.exp_type(exp)
    }

    fn rules(&mut self, rules: &[Rule]) -> Checked {
        rules.iter().try_for_each(|rule| {
            self.scoped(|this| {
                rule.pats.iter().try_for_each(|&pat| this.pat(pat, &[]))?;
                this.exp(rule.body)
            })
        })
    }

    fn pat(&mut self, pat: Pat, tyvars: &[TyVar]) -> Checked {
        let data = &self.program[pat];
        require(self.pats.insert(pat), || format!("{pat} has two parents"))?;
        self.well_scoped(data.ty)?;
        match data.kind {
            PatKind::Var(var, _) => self.bind_var(var, tyvars)?,
            PatKind::Con(con, _) => self.use_con(con)?,
            PatKind::Wild | PatKind::Const(_) | PatKind::Record(_) | PatKind::Ref(_) => {}
        }
        data.kind.children().iter().try_for_each(|&child| self.pat(child, tyvars))?;
        self.pat_type(pat)
    }

    fn sees_all_globals(&self) -> bool {
        self.program.scoping == Scoping::Global && self.function_depth > 0
    }

    fn use_var(&mut self, var: Var, args: &[Type]) -> Checked {
        let (program, status) = (self.program, self.vars[var]);
        let visible = matches!(status, Status::InScope | Status::Recursive)
            || program[var].origin == Origin::External
            || self.sees_all_globals() && self.globals.contains(var);
        require(visible, || format!("{} is not in scope", describe(program, var)))?;
        let tyvars = &program[var].tyvars;
        require(args.len() == tyvars.len(), || {
            format!("{} has the wrong number of type arguments", describe(program, var))
        })?;
        let is_own = |(&arg, &tyvar)| program.types[arg] == TypeKind::Var(tyvar);
        require(status != Status::Recursive || args.iter().zip(tyvars.iter()).all(is_own), || {
            format!("{} is used at another type in its own declaration", describe(program, var))
        })?;
        args.iter().try_for_each(|&arg| self.well_scoped(arg))
    }

    fn use_con(&mut self, con: Con) -> Checked {
        let data = &self.program[con];
        let tycon = &self.program[data.tycon];
        if tycon.kind == TyConKind::Exn {
            let visible = self.exceptions[con] == Status::InScope
                || data.origin == Origin::External
                || self.sees_all_globals() && self.global_exceptions.contains(con);
            return require(visible, || format!("exception `{}` is not in scope", data.name));
        }
        if self.sound_cons.contains(con) {
            return Ok(());
        }
        let TyConKind::Data(cons) = &tycon.kind else {
            return Err(format!("`{}` has a constructor, but is not a datatype", tycon.name));
        };
        require(cons.contains(&con), || format!("`{}` is not in its datatype", data.name))?;
        for &sibling in cons.iter() {
            self.sound_cons.insert(sibling);
            let Some(arg) = self.program[sibling].arg else { continue };
            require(self.vars_of(arg)?.iter().all(|tyvar| tycon.params.contains(tyvar)), || {
                format!("datatype `{}` has a type variable that is not its parameter", tycon.name)
            })?;
        }
        Ok(())
    }

    fn well_scoped(&mut self, ty: Type) -> Checked {
        let tyvars = self.vars_of(ty)?;
        match tyvars.iter().find(|&&tyvar| self.tyvars[tyvar] != Status::InScope) {
            Some(tyvar) => Err(format!("{tyvar} is not in scope in `{}`", self.show(ty))),
            None => Ok(()),
        }
    }

    /// The type variables of `ty`, if it is well formed.
    fn vars_of(&mut self, ty: Type) -> Result<List<TyVar>, String> {
        if let Some(tyvars) = self.type_vars.get(&ty) {
            return Ok(tyvars.clone());
        }
        let kind = &self.program.types[ty];
        let mut tyvars = Vec::new();
        let well_formed = match kind {
            TypeKind::Var(tyvar) => {
                tyvars.push(*tyvar);
                true
            }
            TypeKind::App(tycon, args) => self.program[*tycon].params.len() == args.len(),
            TypeKind::Record(fields) => fields.is_sorted_by(|a, b| a.0 < b.0),
            TypeKind::Arrow(params, _) => !params.is_empty(),
        };
        require(well_formed, || format!("the type `{}` is malformed", self.show(ty)))?;
        for child in kind.children() {
            tyvars.extend_from_slice(&self.vars_of(child)?);
        }
        tyvars.sort_unstable();
        tyvars.dedup();
        Ok(self.type_vars.entry(ty).or_insert(tyvars.into()).clone())
    }

    fn show(&self, ty: Type) -> String {
        print::describe_type(self.program, ty)
    }
}
