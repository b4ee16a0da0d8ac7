//! Splits the datatypes that hold functions.
//!
//! All values of `datatype 'a seq = Cons of 'a * (unit -> 'a seq)` share the arrow in its
//! declaration, however finely functions are cloned. So each set of values that may meet gets a copy
//! of the datatype, as if it had a parameter for each of its arrows.

use cranelift_entity::EntitySet;
use korma_core::{Program, TyVar, Type, TypeKind};

use crate::flow::{Arrow, ArrowRule, Flow, Retyper, datatypes_with_functions};
use crate::monomorphize::eliminate_tyvars;
use crate::tyvars::{TyVarsIn, with_instantiators};

/// Clones whatever is polymorphic in an instance of such a datatype. Tells whether there are any.
pub(super) fn make_instances_ground(program: &mut Program) -> bool {
    let Some(tyvars) = tyvars_in_instances(program) else { return false };
    if !tyvars.is_empty() {
        eliminate_tyvars(program, with_instantiators(program, tyvars), false);
    }
    true
}

pub(super) fn split(program: &mut Program, flow: &Flow) {
    Retyper::new(flow).program(program, &mut Arrows);
}

/// The type variables that terms apply such datatypes to. `None` if they use no such datatype.
fn tyvars_in_instances(program: &Program) -> Option<Vec<TyVar>> {
    let (datatypes, mut inside) = (datatypes_with_functions(program), TyVarsIn::default());
    let (mut seen, mut pending, mut found) = (EntitySet::new(), Vec::new(), None);
    for root in program.roots() {
        program.walk(root, &mut |exp| {
            pending.push(program[exp].ty);
            while let Some(ty) = pending.pop() {
                match &program.types[ty] {
                    _ if !seen.insert(ty) => {}
                    TypeKind::App(tycon, _) if datatypes[*tycon] => {
                        found.get_or_insert_with(Vec::new).extend(&*inside.ty(program, ty));
                    }
                    kind => pending.extend(kind.children()),
                }
            }
        });
    }
    found
}

/// Leaves arrows as they are.
struct Arrows;

impl ArrowRule for Arrows {
    fn arrow(&mut self, retyper: &mut Retyper, program: &mut Program, arrow: Arrow) -> Type {
        retyper.arrow(program, self, arrow)
    }
}
