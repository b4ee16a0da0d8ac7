//! Chooses the printed name of every variable, constructor and datatype.
//!
//! Datatypes, constructors and top-level variables get names of their own, exports first and then
//! what the source named. A local variable or exception keeps its name unless it would hide something
//! that is used in its scope. The loser of a clash is numbered: `loop_2`.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::datatypes::{Datatypes, constructors};
use super::identifier::{self, BASIS_CONSTRUCTORS, Fixity};
use super::scopes::{Binder, Scopes};
use crate::{Con, Label, Origin, Program, Symbol, TyCon, Type, TypeKind, Var};

type Name = &'static str;

pub struct Names {
    vars: SecondaryMap<Var, Option<Name>>,
    cons: SecondaryMap<Con, Option<Name>>,
    tycons: SecondaryMap<TyCon, Option<Name>>,
    /// The program's own operators, sorted. Core does not keep their precedence.
    pub declared_infix: Vec<Name>,
    /// The exports that can take their names only at the end, when the Basis needs them no longer.
    pub displaced_exports: Vec<Var>,
    /// Whether the program can see the names of its exceptions.
    pub shows_exception_names: bool,
}

impl Names {
    pub fn choose(
        program: &Program,
        counts: &SecondaryMap<Var, u32>,
        datatypes: &Datatypes,
    ) -> Names {
        let scopes = Scopes::of(program, counts);
        let shows = |name: &&str| name.ends_with("exnName") || name.ends_with("exnMessage");
        let mut names = Names {
            vars: SecondaryMap::new(),
            cons: SecondaryMap::new(),
            tycons: SecondaryMap::new(),
            declared_infix: Vec::new(),
            displaced_exports: Vec::new(),
            shows_exception_names: scopes.external_uses.keys().any(shows),
        };
        let tycons: Vec<TyCon> = datatypes.before.iter().flatten().flatten().copied().collect();
        names.name_tycons(program, &tycons, &datatypes.externals);

        let data_cons = tycons.iter().flat_map(|&tycon| constructors(program, tycon));
        let exceptions = scopes.exceptions.iter().filter(|binder| binder.is_top_level());
        let cons: Vec<Con> =
            data_cons.chain(exceptions.map(|binder| &binder.bound)).copied().collect();
        let mut unbindable = names.name_cons(program, &cons, &scopes);
        unbindable.extend(BASIS_CONSTRUCTORS.split(' '));
        if names.shows_exception_names {
            names.qualify_exceptions(program, &scopes.exceptions);
        }
        names.name_top_level(program, &scopes, &unbindable);
        names.name_locals(program, scopes, &unbindable);
        names.declare_infix(program);
        names
    }

    pub fn var(&self, program: &Program, var: Var) -> Name {
        self.vars[var].unwrap_or_else(|| program[var].name.as_str())
    }

    pub fn con(&self, program: &Program, con: Con) -> Name {
        self.cons[con].unwrap_or_else(|| program[con].name.as_str())
    }

    pub fn tycon(&self, program: &Program, tycon: TyCon) -> Name {
        self.tycons[tycon].unwrap_or_else(|| program[tycon].name.as_str())
    }

    pub fn fixity(&self, name: &str) -> Option<Fixity> {
        let is_declared = self.declared_infix.binary_search(&name).is_ok();
        identifier::basis_fixity(name)
            .or(is_declared.then_some(Fixity { precedence: 0, is_right: false }))
    }

    fn name_tycons(&mut self, program: &Program, ours: &[TyCon], externals: &[TyCon]) {
        let mut taken: FxHashSet<Name> = identifier::reserved_words().collect();
        taken.extend(["unit", "string", "*"]);
        taken.extend(externals.iter().map(|&tycon| program[tycon].name.as_str()));
        let wishes = ours.iter().map(|&t| (t, program[t].name, rank(program[t].origin)));
        for (tycon, name) in distinct_names(wishes.collect(), &mut taken, |_, _| true) {
            self.tycons[tycon] = Some(name);
        }
    }

    /// Returns the names that a variable cannot have.
    fn name_cons(&mut self, program: &Program, cons: &[Con], scopes: &Scopes) -> FxHashSet<Name> {
        let mut taken: FxHashSet<Name> = identifier::reserved_words().collect();
        taken.extend(scopes.external_cons.iter().map(|&con| program[con].name.as_str()));
        let names = |vars: &mut dyn Iterator<Item = Var>| -> FxHashSet<Name> {
            vars.map(|var| program[var].name.as_str()).collect()
        };
        let exports = names(&mut program.exports.iter().copied());
        let globals = names(&mut scopes.top_level.iter().map(|binder| binder.bound));
        let is_free = |con: Con, name: Name| {
            let rivals = if program[con].origin == Origin::Generated { &globals } else { &exports };
            name != "it" && !rivals.contains(name) && !scopes.external_uses.contains_key(name)
        };
        let wishes = cons.iter().map(|&con| (con, program[con].name, rank(program[con].origin)));
        for (con, name) in distinct_names(wishes.collect(), &mut taken, is_free) {
            self.cons[con] = Some(name);
        }

        // A local exception may hide a constructor that its scope does not use.
        let mut holders: FxHashMap<Name, Vec<Con>> = FxHashMap::default();
        for &con in cons.iter().chain(&scopes.external_cons) {
            holders.entry(self.con(program, con)).or_default().push(con);
        }
        let reserved: FxHashSet<Name> = identifier::reserved_words().collect();
        let mut numbering = Numbering::default();
        for binder in scopes.exceptions.iter().filter(|binder| !binder.is_top_level()) {
            let name = numbering.first_free(program[binder.bound].name, |name| {
                let holders = holders.entry(name).or_default();
                holders.retain(|&con| scopes.con_uses[con].last() > Some(&binder.start));
                let hides = holders.iter().any(|&con| binder.covers(&scopes.con_uses[con]));
                !hides && !reserved.contains(name) && is_free(binder.bound, name)
            });
            holders.entry(name).or_default().push(binder.bound);
            taken.insert(name);
            self.cons[binder.bound] = Some(name);
        }
        taken
    }

    /// Some compilers report an exception by the name that it was raised by. So where the program
    /// can see that name, a top-level exception keeps it inside a structure with the numbered one.
    fn qualify_exceptions(&mut self, program: &Program, exceptions: &[Binder<Con>]) {
        for binder in exceptions.iter().filter(|binder| binder.is_top_level()) {
            let (name, wish) =
                (self.con(program, binder.bound), program[binder.bound].name.as_str());
            if name != wish && identifier::is_well_formed(wish) {
                self.cons[binder.bound] = Some(Symbol::new(&format!("{name}.{wish}")).as_str());
            }
        }
    }

    fn name_top_level(&mut self, program: &Program, scopes: &Scopes, unbindable: &FxHashSet<Name>) {
        let exports: FxHashSet<Var> = program.exports.iter().copied().collect();
        let wishes = scopes.top_level.iter().map(|&binder| {
            let data = &program[binder.bound];
            (binder, data.name, if exports.contains(&binder.bound) { 0 } else { rank(data.origin) })
        });
        let hides_nothing = |binder: Binder, name: Name| {
            !scopes.external_uses.get(name).is_some_and(|uses| binder.covers(uses))
        };
        let mut taken = unbindable.clone();
        for (binder, name) in distinct_names(wishes.collect(), &mut taken, hides_nothing) {
            self.vars[binder.bound] = Some(name);
            let wish = program[binder.bound].name.as_str();
            let is_bindable = identifier::is_well_formed(wish) && !unbindable.contains(wish);
            if exports.contains(&binder.bound) && name != wish && is_bindable {
                self.displaced_exports.push(binder.bound);
            }
        }
    }

    fn name_locals(&mut self, program: &Program, scopes: Scopes, unbindable: &FxHashSet<Name>) {
        let Scopes { top_level, locals, uses, external_uses: mut outer_uses, .. } = scopes;
        for binder in top_level {
            let positions = outer_uses.entry(self.var(program, binder.bound)).or_default();
            positions.extend(&uses[binder.bound]);
            positions.sort_unstable();
        }
        for binders in locals {
            let mut holders: FxHashMap<Name, Vec<Binder>> = FxHashMap::default();
            let mut numbering = Numbering::default();
            for binder in binders {
                let name = numbering.first_free(program[binder.bound].name, |name| {
                    let holders = holders.entry(name).or_default();
                    while holders.pop_if(|holder| holder.end < binder.start).is_some() {}
                    let clashes = match holders.last() {
                        Some(holder) => {
                            holder.group == binder.group || binder.covers(&uses[holder.bound])
                        }
                        None => outer_uses.get(name).is_some_and(|uses| binder.covers(uses)),
                    };
                    !clashes && !unbindable.contains(name)
                });
                holders.entry(name).or_default().push(binder);
                self.vars[binder.bound] = Some(name);
            }
        }
    }

    /// A name with a star is made infix in any case, so that it never follows a parenthesis.
    fn declare_infix(&mut self, program: &Program) {
        let is_pair = |ty: Type| matches!(&program.types[ty], TypeKind::Record(f) if f.len() == 2 && Label::is_tuple(f));
        let takes_pair = |ty: Type| match &program.types[ty] {
            TypeKind::Arrow(params, _) => {
                params.len() == 2 || matches!(**params, [p] if is_pair(p))
            }
            _ => false,
        };
        let vars =
            self.vars.iter().filter_map(|(v, name)| Some(((*name)?, takes_pair(program[v].ty))));
        let cons = self
            .cons
            .iter()
            .filter_map(|(con, name)| Some(((*name)?, program[con].arg.is_some_and(is_pair))));
        let operators = vars.chain(cons).filter(|&(name, is_binary)| {
            identifier::is_symbolic(name)
                && identifier::basis_fixity(name).is_none()
                && (is_binary || name.contains('*'))
        });
        self.declared_infix = operators.map(|(name, _)| name).collect();
        self.declared_infix.sort_unstable();
        self.declared_infix.dedup();
    }
}

/// Who wins a name: the lowest rank. Exports have 0.
fn rank(origin: Origin) -> u8 {
    match origin {
        Origin::Source | Origin::External => 1,
        Origin::Basis => 2,
        Origin::Generated => 3,
    }
}

/// Gives each thing a name that is not `taken`. Wishes are granted before any name is made up, so
/// that a numbered name never displaces one from the source.
fn distinct_names<T: Copy>(
    mut wishes: Vec<(T, Symbol, u8)>,
    taken: &mut FxHashSet<Name>,
    is_free: impl Fn(T, Name) -> bool,
) -> Vec<(T, Name)> {
    wishes.sort_by_key(|wish| wish.2);
    let mut names = Vec::new();
    wishes.retain(|&(thing, wish, _)| {
        let wish = wish.as_str();
        let is_granted =
            identifier::is_well_formed(wish) && is_free(thing, wish) && taken.insert(wish);
        names.extend(is_granted.then_some((thing, wish)));
        !is_granted
    });
    let mut numbering = Numbering::default();
    for (thing, wish, _) in wishes {
        let name = numbering.first_free(wish, |name| is_free(thing, name) && taken.insert(name));
        names.push((thing, name));
    }
    names
}

/// The last number given to each name.
#[derive(Default)]
struct Numbering(FxHashMap<Symbol, u32>);

impl Numbering {
    fn first_free(&mut self, wish: Symbol, mut is_free: impl FnMut(Name) -> bool) -> Name {
        if identifier::is_well_formed(wish.as_str()) && is_free(wish.as_str()) {
            return wish.as_str();
        }
        let stem = identifier::spell_out(wish.as_str());
        let number = self.0.entry(wish).or_insert(u32::from(stem == wish.as_str()));
        loop {
            *number += 1;
            let text = if *number == 1 { stem.clone() } else { format!("{stem}_{number}") };
            let name = Symbol::new(&text).as_str();
            if is_free(name) {
                return name;
            }
        }
    }
}
