//! From shapes back to types, given what a pass has decided for each class.

use cranelift_entity::SecondaryMap;
use korma_core::{Con, ConData, ExpKind, List, PatKind, Program};
use korma_core::{TyCon, TyConData, TyConKind, Type, TypeKind};
use rustc_hash::FxHashMap;

use super::{Arrow, Flow, Node, Shape};

/// What a pass makes of function types.
pub trait ArrowRule: Sized {
    /// The type that replaces `arrow`. `retyper` gives the new types of other shapes.
    fn arrow(&mut self, retyper: &mut Retyper, program: &mut Program, arrow: Arrow) -> Type;
}

/// Computes new types, each once. Use one rule with it throughout.
pub struct Retyper<'a> {
    flow: &'a Flow,
    types: SecondaryMap<Node, Option<Type>>,
    /// The constructors of the datatypes declared for instances of split datatypes.
    instance_cons: FxHashMap<(Node, Con), Con>,
}

impl<'a> Retyper<'a> {
    pub fn new(flow: &'a Flow) -> Retyper<'a> {
        Retyper { flow, types: SecondaryMap::new(), instance_cons: FxHashMap::default() }
    }

    /// The new type of `shape`.
    pub fn ty(&mut self, program: &mut Program, rule: &mut impl ArrowRule, shape: Shape) -> Type {
        let node = match shape {
            Shape::Plain(ty) => return ty,
            Shape::Labelled(node) => self.flow.roots[node],
        };
        if let Some(ty) = self.types[node] {
            return ty;
        }
        let flow = self.flow;
        let old = flow.ty(shape);
        let ty = match (flow.arrow(shape), program.types[old].clone()) {
            (Some(arrow), _) => rule.arrow(self, program, arrow),
            (None, TypeKind::App(tycon, _)) if flow.parts(shape).is_empty() => {
                self.declare_instance(program, node, tycon)
            }
            (None, kind) => {
                let mut parts = flow.parts(shape).iter();
                let kind = kind.map(|old| parts.next().map_or(old, |&p| self.ty(program, rule, p)));
                program.types.intern(kind)
            }
        };
        self.types[node] = Some(ty);
        ty
    }

    /// `arrow` as an arrow still, between the new types of its parts.
    pub fn arrow(
        &mut self,
        program: &mut Program,
        rule: &mut impl ArrowRule,
        arrow: Arrow,
    ) -> Type {
        let params = self.types(program, rule, arrow.params);
        let result = self.ty(program, rule, arrow.result);
        program.types.arrow(params, result)
    }

    /// The new types of `shapes`.
    pub fn types(
        &mut self,
        program: &mut Program,
        rule: &mut impl ArrowRule,
        shapes: &[Shape],
    ) -> Vec<Type> {
        shapes.iter().map(|&shape| self.ty(program, rule, shape)).collect()
    }

    /// Declares the datatype for one instance of a split datatype. [`Self::program`] gives their
    /// arguments to the constructors that terms mention. The others take none, which keeps the
    /// instances finite where a datatype recurs at ever larger types.
    fn declare_instance(&mut self, program: &mut Program, instance: Node, generic: TyCon) -> Type {
        let data = program[generic].clone();
        let TyConKind::Data(cons) = &data.kind else { unreachable!("only datatypes are split") };
        let tycon = program.tycons.next_key();
        let cons = cons.iter().map(|&con| {
            let copy = program.cons.push(ConData { tycon, arg: None, ..program[con] });
            self.instance_cons.insert((instance, con), copy);
            copy
        });
        let kind = TyConKind::Data(cons.collect());
        program.tycons.push(TyConData { params: List::default(), kind, ..data });
        program.types.app(tycon, [])
    }

    /// Gives every analyzed expression, pattern, variable, type argument and constructor its new
    /// type. Call it before rewriting terms, which it otherwise leaves as they are.
    pub fn program(&mut self, program: &mut Program, rule: &mut impl ArrowRule) {
        let (flow, shapes) = (self.flow, &self.flow.shapes);
        let labelled = |shape: &Option<Shape>| shape.filter(|s| matches!(s, Shape::Labelled(_)));
        for (exp, shape) in shapes.exps.iter() {
            if let Some(args) = shapes.type_args.get(&exp)
                && let ExpKind::Var(var, _) = program[exp].kind
            {
                program[exp].kind = ExpKind::Var(var, self.types(program, rule, args).into());
            }
            let Some(shape) = labelled(shape) else { continue };
            program[exp].ty = self.ty(program, rule, shape);
            if let ExpKind::Con(con, _) = &mut program[exp].kind {
                *con = self.con(shape, *con);
            }
        }
        for (pat, shape) in shapes.pats.iter() {
            let Some(shape) = labelled(shape) else { continue };
            program[pat].ty = self.ty(program, rule, shape);
            if let PatKind::Con(con, _) = &mut program[pat].kind {
                *con = self.con(shape, *con);
            }
        }
        for (var, shape) in shapes.vars.iter() {
            let Some(shape) = labelled(shape) else { continue };
            program[var].ty = self.ty(program, rule, shape);
        }
        for (con, shape) in shapes.cons.iter() {
            let Some(shape) = labelled(shape) else { continue };
            program[con].arg = Some(self.ty(program, rule, shape));
        }
        for (&instance, args) in &flow.instance_cons {
            for (&con, &shape) in args {
                let con = self.con(Shape::Labelled(instance), con);
                program[con].arg = Some(self.ty(program, rule, shape));
            }
        }
    }

    /// The constructor that replaces `con` where it built a value of shape `built`.
    fn con(&self, built: Shape, con: Con) -> Con {
        let Shape::Labelled(node) = built else { return con };
        self.instance_cons.get(&(self.flow.roots[node], con)).copied().unwrap_or(con)
    }
}
