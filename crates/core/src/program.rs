//! A whole program, with the tables of its variables, type constructors and constructors.

use std::ops::{Index, IndexMut};

use cranelift_entity::{PrimaryMap, entity_impl};
use korma_syntax::{Span, Symbol};

use crate::journal::Journal;
use crate::{Dec, Exp, ExpData, Foreign, ForeignData, List, Pat, PatData};
use crate::{TyVar, TyVarData, Type, TypeKind, Types};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "var");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyCon(u32);
entity_impl!(TyCon, "tycon");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Con(u32);
entity_impl!(Con, "con");

/// Where a variable, a type constructor or a constructor comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user's source names it.
    Source,
    /// The Basis Library's source names it, and its declaration is part of the program.
    Basis,
    /// The compiler made it up.
    Generated,
    /// It is declared outside the program, and its name is the long identifier that reaches it in
    /// any Standard ML system, such as `List.map`. No pass may change its type.
    External,
}

#[derive(Clone, Debug)]
pub struct VarData {
    /// Names need not differ: the printer tells them apart.
    pub name: Symbol,
    pub tyvars: List<TyVar>,
    pub ty: Type,
    pub span: Span,
    pub origin: Origin,
}

/// Type constructors are global and closed: a local datatype takes the type variables in scope
/// that it mentions as further parameters.
#[derive(Clone, Debug)]
pub struct TyConData {
    pub name: Symbol,
    pub params: List<TyVar>,
    pub kind: TyConKind,
    pub span: Span,
    pub origin: Origin,
}

/// Numbers and characters come with their width in bits. Two type constructors may be of one kind,
/// where a printed program must keep `int` and `Int64.int` apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TyConKind {
    /// From 1 to 64 bits; so is `Word`.
    Int(u8),
    Word(u8),
    /// 8, 16 or 32 bits.
    Char(u8),
    /// 32 or 64 bits.
    Real(u8),
    IntInf,
    /// `string`, where it is kept apart from `char vector`.
    String,
    Ref,
    Array,
    Vector,
    /// Its constructors are those of the program's `Dec::Exception`s, and the external ones.
    Exn,
    Data(List<Con>),
    /// An external type whose representation is hidden.
    Abstract {
        equality: bool,
    },
}

#[derive(Clone, Debug)]
pub struct ConData {
    pub name: Symbol,
    pub tycon: TyCon,
    /// In terms of the parameters of `tycon`.
    pub arg: Option<Type>,
    pub span: Span,
    pub origin: Origin,
}

/// The kinds of the types `int`, `word` and `real`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Defaults {
    pub int: TyConKind,
    pub word: TyConKind,
    pub real: TyConKind,
}

impl Default for Defaults {
    fn default() -> Defaults {
        Defaults { int: TyConKind::Int(64), word: TyConKind::Word(64), real: TyConKind::Real(64) }
    }
}

/// What the language itself refers to. All of it is `Origin::External`.
#[derive(Clone, Copy, Debug)]
pub struct Builtins {
    pub unit: Type,
    pub bool: Type,
    pub int: Type,
    pub word: Type,
    pub real: Type,
    pub char: Type,
    /// `char vector`, unless the elaborator replaces it by a `TyConKind::String`.
    pub string: Type,
    pub exn: Type,
    pub list: TyCon,
    pub reference: TyCon,
    pub array: TyCon,
    pub vector: TyCon,
    pub false_con: Con,
    pub true_con: Con,
    pub nil: Con,
    pub cons: Con,
    pub match_exn: Con,
    pub bind_exn: Con,
    pub overflow_exn: Con,
    pub div_exn: Con,
}

/// Which top-level names a function's body may mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scoping {
    /// Those declared before it, as in Standard ML.
    Lexical,
    /// All of them, provided that the body runs after their declaration has. An `apply` function
    /// needs this to reach globals without capturing them. The program no longer prints as valid
    /// Standard ML.
    Global,
}

/// What runs when an exception escapes from the top level. It sees every top-level name.
#[derive(Clone, Copy, Debug)]
pub struct Uncaught {
    pub packet: Var,
    pub body: Exp,
}

#[derive(Clone)]
pub struct Program {
    /// The top-level declarations, run in order.
    pub decs: Vec<Dec>,
    pub uncaught: Option<Uncaught>,
    /// The variables that the source leaves visible at its top level, outside any structure. The
    /// printer gives them their own names. Empty where the program is to become an executable.
    pub exports: Vec<Var>,
    pub scoping: Scoping,
    /// The user's own files, whose offsets lie together.
    pub own_source: Span,
    /// Present where the passes are to say what they decide.
    pub journal: Option<Box<Journal>>,
    pub builtins: Builtins,
    pub types: Types,
    pub exps: PrimaryMap<Exp, ExpData>,
    pub pats: PrimaryMap<Pat, PatData>,
    pub vars: PrimaryMap<Var, VarData>,
    pub tyvars: PrimaryMap<TyVar, TyVarData>,
    pub tycons: PrimaryMap<TyCon, TyConData>,
    pub cons: PrimaryMap<Con, ConData>,
    pub foreigns: PrimaryMap<Foreign, ForeignData>,
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $data:ty,)*) => {$(
        impl Index<$id> for Program {
            type Output = $data;

            fn index(&self, id: $id) -> &$data {
                &self.$table[id]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $data {
                &mut self.$table[id]
            }
        }
    )*};
}

index_by! {
    Exp => exps: ExpData,
    Pat => pats: PatData,
    Var => vars: VarData,
    TyVar => tyvars: TyVarData,
    TyCon => tycons: TyConData,
    Con => cons: ConData,
}

impl Program {
    /// A program with no declarations.
    pub fn new(defaults: &Defaults) -> Program {
        let mut types = Types::default();
        let mut tyvars: PrimaryMap<TyVar, TyVarData> = PrimaryMap::new();
        let mut tycons: PrimaryMap<TyCon, TyConData> = PrimaryMap::new();
        let mut cons: PrimaryMap<Con, ConData> = PrimaryMap::new();
        let (span, origin) = (Span::NONE, Origin::External);

        let mut tycon = |name: &str, arity: usize, kind: TyConKind| {
            let params = (0..arity).map(|_| tyvars.push(TyVarData { equality: false })).collect();
            tycons.push(TyConData { name: Symbol::new(name), params, kind, span, origin })
        };
        let bool = tycon("bool", 0, TyConKind::Data([].into()));
        let list = tycon("list", 1, TyConKind::Data([].into()));
        let exn = tycon("exn", 0, TyConKind::Exn);
        let int = types.app(tycon("int", 0, defaults.int.clone()), []);
        let word = types.app(tycon("word", 0, defaults.word.clone()), []);
        let real = types.app(tycon("real", 0, defaults.real.clone()), []);
        let char = types.app(tycon("char", 0, TyConKind::Char(8)), []);
        let reference = tycon("ref", 1, TyConKind::Ref);
        let array = tycon("array", 1, TyConKind::Array);
        let vector = tycon("vector", 1, TyConKind::Vector);

        let element = types.var(tycons[list].params[0]);
        let tail = types.app(list, [element]);
        let cell = types.tuple(&[element, tail]);
        let mut con = |name: &str, tycon: TyCon, arg: Option<Type>| {
            cons.push(ConData { name: Symbol::new(name), tycon, arg, span, origin })
        };
        let builtins = Builtins {
            unit: types.tuple(&[]),
            bool: types.app(bool, []),
            int,
            word,
            real,
            char,
            string: types.app(vector, [char]),
            exn: types.app(exn, []),
            list,
            reference,
            array,
            vector,
            false_con: con("false", bool, None),
            true_con: con("true", bool, None),
            nil: con("nil", list, None),
            cons: con("::", list, Some(cell)),
            match_exn: con("Match", exn, None),
            bind_exn: con("Bind", exn, None),
            overflow_exn: con("Overflow", exn, None),
            div_exn: con("Div", exn, None),
        };
        tycons[bool].kind = TyConKind::Data([builtins.false_con, builtins.true_con].into());
        tycons[list].kind = TyConKind::Data([builtins.nil, builtins.cons].into());

        Program {
            decs: Vec::new(),
            uncaught: None,
            exports: Vec::new(),
            scoping: Scoping::Lexical,
            own_source: Span::NONE,
            journal: None,
            builtins,
            types,
            exps: PrimaryMap::new(),
            pats: PrimaryMap::new(),
            vars: PrimaryMap::new(),
            tyvars,
            tycons,
            cons,
            foreigns: PrimaryMap::new(),
        }
    }

    /// The kind of the type constructor that `ty` applies, if it applies one.
    pub fn tycon_kind(&self, ty: Type) -> Option<&TyConKind> {
        match self.types[ty] {
            TypeKind::App(tycon, _) => Some(&self[tycon].kind),
            TypeKind::Var(_) | TypeKind::Record(_) | TypeKind::Arrow(..) => None,
        }
    }

    /// The type of the argument of `con`, where it builds a value of type `built`.
    pub fn con_arg(&mut self, con: Con, built: Type) -> Option<Type> {
        let ConData { tycon, arg, .. } = self[con];
        let TypeKind::App(_, args) = self.types[built].clone() else { return arg };
        Some(self.types.instantiate(arg?, &self.tycons[tycon].params, &args))
    }
}
