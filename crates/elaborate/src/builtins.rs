//! The initial static basis (appendices C and E), and the library's structure `Primitive`.

use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use korma_core::{Defaults, List, Origin, Prim, Span, Symbol, TyConKind};

use crate::env::{Env, Item, Status, Structure, TyStr, Value};
use crate::typed::{Constructor, ConstructorData, Target};
use crate::types::{Bounds, Class, Equality, Meaning, NameData, Scheme, Ty, TyName, Types};

/// Which equations between built-in types a program may rely on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// As in MLton, `int` and `word` are the types of their widths and `string` is `char vector`.
    Native,
    /// None of those, for a program that is to be printed for any Standard ML system.
    Portable,
}

pub struct Builtins {
    pub sharing: Sharing,
    pub bool: Ty,
    pub int: Ty,
    pub word: Ty,
    pub real: Ty,
    pub char: Ty,
    pub string: Ty,
    pub exn: Ty,
    pub exn_name: TyName,
    pub list: TyName,
    pub reference: TyName,
    pub array: TyName,
    pub vector: TyName,
    /// `false` and `true`.
    pub booleans: [Constructor; 2],
    pub nil: Constructor,
    pub cons: Constructor,
    /// `Match`, `Bind`, `Overflow` and `Div`.
    pub exceptions: [Constructor; 4],
    /// What everyone sees.
    pub public: Rc<Env>,
    /// What only the library sees.
    pub internal: Rc<Env>,
}

/// Declares a built-in type, which messages call `home` followed by `name`.
pub fn primitive(types: &mut Types, home: &str, name: &str, kind: TyConKind) -> TyName {
    let (arity, equality, class) = match kind {
        TyConKind::Int(_) | TyConKind::IntInf => (0, Equality::Always, Some(Class::INT)),
        TyConKind::Word(_) => (0, Equality::Always, Some(Class::WORD)),
        TyConKind::Char(_) => (0, Equality::Always, Some(Class::CHAR)),
        TyConKind::String => (0, Equality::Always, Some(Class::STRING)),
        TyConKind::Real(_) => (0, Equality::Never, Some(Class::REAL)),
        TyConKind::Ref | TyConKind::Array => (1, Equality::Always, None),
        TyConKind::Vector => (1, Equality::IfArgumentsDo, None),
        TyConKind::Exn | TyConKind::Data(_) | TyConKind::Abstract { .. } => {
            (0, Equality::Never, None)
        }
    };
    let (name, home, meaning) = (Symbol::new(name), Symbol::new(home), Meaning::Primitive(kind));
    types.declare(NameData { name, home, arity, equality, class, meaning, span: Span::NONE })
}

struct Builder<'t> {
    types: &'t mut Types,
    constructors: &'t mut PrimaryMap<Constructor, ConstructorData>,
    env: Env,
}

impl Builder<'_> {
    fn bind_type(&mut self, name: &str, fun: Scheme) -> Ty {
        let ty = fun.ty;
        self.env.insert(Symbol::new(name), Item::Type(TyStr::plain(fun, Span::NONE)));
        ty
    }

    fn primitive(&mut self, name: &str, kind: TyConKind) -> (TyName, Ty) {
        let tyname = primitive(self.types, "", name, kind);
        let fun = self.types.fun_of_name(tyname);
        (tyname, self.bind_type(name, fun))
    }

    fn bind_value(&mut self, name: &str, scheme: Scheme, status: Status, to: Target) -> Rc<Value> {
        let value = Value::new(scheme, status, to, Span::NONE);
        self.env.insert(Symbol::new(name), Item::Value(Rc::clone(&value)));
        value
    }

    fn constructor(&mut self, name: &str, owner: TyName, arg: Option<Ty>) -> Constructor {
        let (name, span, origin) = (Symbol::new(name), Span::NONE, Origin::External);
        self.constructors.push(ConstructorData { name, owner, arg, span, origin })
    }

    /// Declares a datatype of two constructors. The second one's argument is made from the
    /// datatype's own type function.
    fn datatype(
        &mut self,
        [name, first, second]: [&str; 3],
        arity: usize,
        arg: impl FnOnce(&mut Types, &Scheme) -> Option<Ty>,
    ) -> (TyName, Ty, [Constructor; 2]) {
        let tyname = primitive(self.types, "", name, TyConKind::Data(List::default()));
        self.types[tyname].arity = arity;
        self.types[tyname].equality = Equality::IfArgumentsDo;
        let fun = self.types.fun_of_name(tyname);
        let mut values = Vec::new();
        let ids = [(first, None), (second, arg(self.types, &fun))].map(|(name, arg)| {
            let id = self.constructor(name, tyname, arg);
            let ty = arg.map_or(fun.ty, |arg| self.types.arrow(arg, fun.ty));
            let scheme = Scheme { params: fun.params.clone(), ty };
            let value = self.bind_value(name, scheme, Status::Constructor, Target::Constructor(id));
            values.push((Symbol::new(name), value));
            id
        });
        self.types[tyname].meaning = Meaning::datatype(fun.params.clone(), ids);
        let tystr = TyStr { fun: fun.clone(), constructors: values, span: Span::NONE };
        self.env.insert(Symbol::new(name), Item::Type(Rc::new(tystr)));
        (tyname, fun.ty, ids)
    }

    fn reference(&mut self) -> TyName {
        let name = primitive(self.types, "", "ref", TyConKind::Ref);
        let fun = self.types.fun_of_name(name);
        let ty = self.types.arrow(fun.params[0], fun.ty);
        let scheme = Scheme { params: fun.params.clone(), ty };
        let value = self.bind_value("ref", scheme, Status::Constructor, Target::Prim(Prim::Ref));
        let tystr =
            TyStr { fun, constructors: vec![(Symbol::new("ref"), value)], span: Span::NONE };
        self.env.insert(Symbol::new("ref"), Item::Type(Rc::new(tystr)));
        name
    }

    fn operators(&mut self, bool: Ty) {
        for (name, prim, class, is_test) in [
            ("=", Prim::Equal, None, true),
            ("<>", Prim::NotEqual, None, true),
            ("<", Prim::Less, Some(Class::NUM_TEXT), true),
            ("<=", Prim::LessEqual, Some(Class::NUM_TEXT), true),
            (">", Prim::Greater, Some(Class::NUM_TEXT), true),
            (">=", Prim::GreaterEqual, Some(Class::NUM_TEXT), true),
            ("+", Prim::Add, Some(Class::NUM), false),
            ("-", Prim::Subtract, Some(Class::NUM), false),
            ("*", Prim::Multiply, Some(Class::NUM), false),
            ("/", Prim::Divide, Some(Class::REAL), false),
            ("div", Prim::Div, Some(Class::WORD_INT), false),
            ("mod", Prim::Mod, Some(Class::WORD_INT), false),
            ("~", Prim::Negate, Some(Class::NUM), false),
            ("abs", Prim::Abs, Some(Class::REAL_INT), false),
        ] {
            let operand = self.types.generic(Bounds { equality: class.is_none(), class });
            let is_binary = prim.arity() == Some(2);
            let from = if is_binary { self.types.tuple(&[operand; 2]) } else { operand };
            let ty = self.types.arrow(from, if is_test { bool } else { operand });
            let scheme = Scheme { params: [operand].into(), ty };
            self.bind_value(name, scheme, Status::Variable, Target::Prim(prim));
        }
    }

    /// Binds `structure Primitive`, whose types of the `shared` kinds exist already.
    fn sized_types(&mut self, shared: &[(&TyConKind, Ty)]) -> Env {
        let sized = |stem: &'static str, bits: u8, kind| (stem, bits.to_string(), kind);
        let kinds = (1..=64)
            .flat_map(|n| {
                [sized("int", n, TyConKind::Int(n)), sized("word", n, TyConKind::Word(n))]
            })
            .chain([32, 64].map(|n| sized("real", n, TyConKind::Real(n))))
            .chain([8, 16, 32].map(|n| sized("char", n, TyConKind::Char(n))))
            .chain([("int", "Inf".to_owned(), TyConKind::IntInf)]);
        for (stem, size, kind) in kinds {
            let ty = shared.iter().find(|shared| *shared.0 == kind).map(|shared| shared.1);
            let ty = ty.unwrap_or_else(|| {
                let home = match kind {
                    TyConKind::Char(32) => "WideChar.".to_owned(),
                    _ => format!("{}{}{size}.", stem[..1].to_uppercase(), &stem[1..]),
                };
                let name = primitive(self.types, &home, stem, kind);
                self.types.app(name, [])
            });
            self.bind_type(&format!("{stem}{size}"), ty.into());
        }
        let structure = Structure { env: Rc::new(std::mem::take(&mut self.env)), span: Span::NONE };
        self.env.insert(Symbol::new("Primitive"), Item::Structure(structure));
        std::mem::take(&mut self.env)
    }
}

impl Builtins {
    pub fn new(
        types: &mut Types,
        constructors: &mut PrimaryMap<Constructor, ConstructorData>,
        defaults: &Defaults,
        sharing: Sharing,
    ) -> Builtins {
        let mut b = Builder { types, constructors, env: Env::default() };
        b.bind_type("unit", Types::UNIT.into());
        let (_, bool, booleans) = b.datatype(["bool", "false", "true"], 0, |_, _| None);
        let (list, _, [nil, cons]) = b.datatype(["list", "nil", "::"], 1, |types, list| {
            Some(types.tuple(&[list.params[0], list.ty]))
        });
        let int = b.primitive("int", defaults.int.clone()).1;
        let word = b.primitive("word", defaults.word.clone()).1;
        let real = b.primitive("real", defaults.real.clone()).1;
        let char = b.primitive("char", TyConKind::Char(8)).1;
        let (exn_name, exn) = b.primitive("exn", TyConKind::Exn);
        let reference = b.reference();
        let array = b.primitive("array", TyConKind::Array).0;
        let vector = b.primitive("vector", TyConKind::Vector).0;
        let string = b.types.app(vector, [char]);
        b.bind_type("string", string.into());
        let exceptions = ["Match", "Bind", "Overflow", "Div"].map(|name| {
            let id = b.constructor(name, exn_name, None);
            b.bind_value(name, exn.into(), Status::Exception, Target::Constructor(id));
            id
        });
        b.operators(bool);
        let public = Rc::new(std::mem::take(&mut b.env));

        let mut shared = vec![(&TyConKind::Char(8), char), (&defaults.real, real)];
        if sharing == Sharing::Native {
            shared.extend([(&defaults.int, int), (&defaults.word, word)]);
        }
        let internal = Rc::new(b.sized_types(&shared));
        Builtins {
            sharing,
            bool,
            int,
            word,
            real,
            char,
            string,
            exn,
            exn_name,
            list,
            reference,
            array,
            vector,
            booleans,
            nil,
            cons,
            exceptions,
            public,
            internal,
        }
    }

    /// The default type of an overloading class (appendix E).
    pub fn default_of(&self, class: Class) -> Ty {
        match class.default().0 {
            Class::INT => self.int,
            Class::WORD => self.word,
            Class::REAL => self.real,
            Class::CHAR => self.char,
            _ => self.string,
        }
    }
}
