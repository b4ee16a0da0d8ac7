//! Types, type constructors and constructors.

use korma_core::{Con, ConData, Label, List, Origin, Symbol, TyCon, TyConData, TyConKind};
use korma_core::{TyVar, TyVarData, Type, TypeKind};

use super::Lowerer;
use crate::typed::{Constructor, ConstructorData};
use crate::types::{Equality, Meaning, Node, Ty, TyName, field};

impl Lowerer<'_, '_> {
    pub fn connect_builtins(&mut self) {
        let (from, to) = (&self.from.builtins, self.to.builtins);
        let cons = [to.false_con, to.true_con, to.nil, to.cons];
        let exceptions = [to.match_exn, to.bind_exn, to.overflow_exn, to.div_exn];
        let ours = from.booleans.into_iter().chain([from.nil, from.cons]).chain(from.exceptions);
        for (constructor, con) in ours.zip(cons.into_iter().chain(exceptions)) {
            self.cons[constructor] = Some(con);
        }
        let names = [from.list, from.reference, from.array, from.vector];
        for (name, tycon) in names.into_iter().zip([to.list, to.reference, to.array, to.vector]) {
            self.tycons[name] = Some(tycon);
        }
        let ours = [from.bool, from.int, from.word, from.real, from.char, from.exn];
        for (ty, known) in
            ours.into_iter().zip([to.bool, to.int, to.word, to.real, to.char, to.exn])
        {
            if let (Node::App(name, _), TypeKind::App(tycon, _)) =
                (self.from.types.node(ty), &self.to.types[known])
            {
                self.tycons[name] = Some(*tycon);
            }
        }
        self.to.builtins.string = self.ty(self.from.builtins.string);
    }

    /// The labels that a flexible record's own text does not mention.
    fn left_out(&mut self, node: &Node) -> Vec<Label> {
        let Node::Flexible { fields, spine, .. } = node else { return Vec::new() };
        let labels = self.from.types.spine(*spine).1;
        labels.iter().copied().filter(|&label| field(fields, label).is_none()).collect()
    }

    /// The type variables that stand for the parameters of a scheme.
    pub fn bind_params(&mut self, params: &[Ty]) -> List<TyVar> {
        let mut all = Vec::new();
        for &param in params {
            if !self.tyvars.contains_key(&param) {
                let (count, equality) = match self.from.types.node(param) {
                    Node::Param(_, bounds) => (1, bounds.equality),
                    ref node @ Node::Flexible { equality, .. } => {
                        (self.left_out(node).len(), equality)
                    }
                    _ => unreachable!("a parameter is never solved"),
                };
                let tyvars = (0..count).map(|_| self.to.tyvars.push(TyVarData { equality }));
                self.tyvars.insert(param, tyvars.collect());
            }
            all.extend_from_slice(&self.tyvars[&param]);
        }
        all.into()
    }

    /// The type arguments that go with `bind_params`.
    pub fn type_args(&mut self, params: &[Ty], args: &[Ty]) -> List<Type> {
        let mut all = Vec::with_capacity(args.len());
        for (&param, &arg) in params.iter().zip(args) {
            let (node, arg) = (self.from.types.node(param), self.ty(arg));
            if let Node::Param(..) = node {
                all.push(arg);
            }
            for label in self.left_out(&node) {
                all.push(self.to.types.field(arg, label).map_or(arg, |field| field.1));
            }
        }
        all.into()
    }

    pub fn ty(&mut self, ty: Ty) -> Type {
        let ty = self.from.types.find(ty);
        if let Some(known) = self.types[ty] {
            return known;
        }
        let node = self.from.types.node(ty);
        let result = match &node {
            Node::App(name, args) => self.application(*name, args),
            Node::Arrow(from, to) => {
                let (from, to) = (self.ty(*from), self.ty(*to));
                self.to.types.arrow([from], to)
            }
            Node::Record(fields) => {
                let fields = fields.iter().map(|&(label, ty)| (label, self.ty(ty))).collect();
                self.to.types.intern(TypeKind::Record(fields))
            }
            Node::Flexible { fields, .. } => {
                let mut all: Vec<_> = fields.iter().map(|&(it, ty)| (it, self.ty(ty))).collect();
                for (index, label) in self.left_out(&node).into_iter().enumerate() {
                    all.push((label, self.variable_of(ty, index)));
                }
                self.to.types.record(all)
            }
            Node::Param(..) | Node::Unknown(_) | Node::Error | Node::Link(_) => {
                self.variable_of(ty, 0)
            }
        };
        self.types[ty] = Some(result);
        result
    }

    /// A type that no declaration binds could be any, and `unit` is the cheapest.
    fn variable_of(&mut self, param: Ty, index: usize) -> Type {
        match self.tyvars.get(&param) {
            Some(tyvars) => self.to.types.var(tyvars[index]),
            None => self.to.builtins.unit,
        }
    }

    fn application(&mut self, name: TyName, args: &[Ty]) -> Type {
        let captured = match self.from.types[name].meaning.clone() {
            Meaning::Hidden(fun) => {
                let representation = self.from.types.apply(&fun, args);
                return self.ty(representation);
            }
            Meaning::Datatype { captured, .. } => captured,
            _ => List::default(),
        };
        let tycon = self.tycon(name);
        let args: List<Type> = args.iter().chain(&*captured).map(|&ty| self.ty(ty)).collect();
        self.to.types.app(tycon, args)
    }

    fn tycon(&mut self, name: TyName) -> TyCon {
        if let Some(known) = self.tycons[name] {
            return known;
        }
        let data = self.from.types[name].clone();
        let (kind, extra) = match &data.meaning {
            Meaning::Primitive(kind) => (kind.clone(), 0),
            Meaning::Datatype { captured, .. } => (TyConKind::Data([].into()), captured.len()),
            _ => (TyConKind::Abstract { equality: data.equality != Equality::Never }, 0),
        };
        let (own_name, origin) = if name < self.from.first_internal_name {
            (Symbol::new(&format!("{}{}", data.home, data.name)), Origin::External)
        } else if self.from.is_users(data.span) {
            (data.name, Origin::Source)
        } else {
            (data.name, Origin::Basis)
        };
        let params = (0..data.arity + extra).map(|_| TyVarData { equality: false });
        let params = params.map(|param| self.to.tyvars.push(param)).collect();
        let span = data.span;
        let tycon = self.to.tycons.push(TyConData { name: own_name, params, kind, span, origin });
        self.tycons[name] = Some(tycon);
        if let Meaning::Datatype { params, captured, constructors } = data.meaning {
            self.define_datatype(tycon, &params, &captured, &constructors);
        }
        tycon
    }

    fn define_datatype(&mut self, tycon: TyCon, own: &[Ty], captured: &[Ty], ids: &[Constructor]) {
        self.bind_params(own);
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for (param, &tyvar) in own.iter().chain(captured).zip(&*self.to[tycon].params.clone()) {
            if let Some(tyvars) = self.tyvars.get(param) {
                let bound = tyvars[0];
                self.to[tyvar].equality = self.to[bound].equality && captured.contains(param);
                old.push(bound);
                new.push(self.to.types.var(tyvar));
            }
        }
        let cons: List<Con> = ids.iter().map(|&id| self.new_con(id, tycon)).collect();
        self.to[tycon].kind = TyConKind::Data(cons.clone());
        for (&id, &con) in ids.iter().zip(&*cons) {
            let arg = self.from.constructors[id].arg.map(|arg| self.ty(arg));
            self.to[con].arg = arg.map(|arg| self.to.types.instantiate(arg, &old, &new));
        }
    }

    fn new_con(&mut self, constructor: Constructor, tycon: TyCon) -> Con {
        let ConstructorData { name, span, origin, .. } = self.from.constructors[constructor];
        let con = self.to.cons.push(ConData { name, tycon, arg: None, span, origin });
        self.cons[constructor] = Some(con);
        con
    }

    pub fn con(&mut self, constructor: Constructor) -> Con {
        let ConstructorData { owner, arg, .. } = self.from.constructors[constructor];
        let tycon = self.tycon(owner);
        // A datatype brings its constructors with it, so what is left is an exception.
        self.cons[constructor].unwrap_or_else(|| {
            let con = self.new_con(constructor, tycon);
            self.to[con].arg = arg.map(|arg| self.ty(arg));
            con
        })
    }
}
