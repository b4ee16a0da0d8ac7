//! Type, datatype and exception bindings (rules 27 to 31), and their descriptions (81 to 83).

use std::rc::Rc;

use korma_core::{List, Symbol};
use korma_syntax::Diagnostic;
use korma_syntax::ast::{self, Ident};

use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Space, Status, TyStr, Value};
use crate::typed::{Dec, Target};
use crate::types::{Equality, GENERIC, Meaning, Scheme, Ty, TyFun, TyName, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phrase {
    Declaration,
    Specification,
}

fn bind_with_constructors(env: &mut Env, name: Symbol, tystr: TyStr) {
    let tystr = Rc::new(tystr);
    env.insert(name, Item::Type(Rc::clone(&tystr)));
    for (name, value) in &tystr.constructors {
        env.insert(*name, Item::Value(Rc::clone(value)));
    }
}

impl<'a> Elaborator<'a> {
    /// Rule 27.
    pub fn abbreviations(&mut self, binds: &[ast::TypeBind]) -> Env {
        let mut env = Env::default();
        for bind in binds {
            let fun = self.type_function(&bind.tyvars, &bind.ty);
            if bind.tyvars.is_empty()
                && matches!(&bind.ty.kind, ast::TyKind::Record(it) if !it.is_empty())
            {
                self.clues.abbreviations.insert(fun.ty, bind.name.name);
            }
            env.insert(bind.name.name, Item::Type(TyStr::plain(fun, bind.name.span)));
        }
        env
    }

    /// Rules 28 and 81.
    pub fn datatypes(&mut self, datatypes: &ast::Datatypes, phrase: Phrase) -> Env {
        let mark = self.scope.mark();
        let mut names = Vec::new();
        for bind in &datatypes.binds {
            let meaning = Meaning::Specified(None);
            let name =
                self.new_name(bind.name, bind.tyvars.len(), Equality::IfArgumentsDo, meaning);
            let fun = self.types.fun_of_name(name);
            self.scope.bind(bind.name.name, Item::Type(TyStr::plain(fun, bind.name.span)));
            names.push(name);
        }
        let abbreviations = self.abbreviations(&datatypes.withtype);
        self.scope.open(&abbreviations);

        let mut env = Env::default();
        let mut contents = Vec::new();
        for (bind, &name) in datatypes.binds.iter().zip(&names) {
            let (tystr, args) = self.constructors(bind, name, phrase);
            bind_with_constructors(&mut env, bind.name.name, tystr);
            contents.push((name, args));
        }
        self.scope.restore(mark);
        let args: Vec<Ty> = contents.iter().flat_map(|it| it.1.iter().copied()).collect();
        let all = self.types.tuple(&args);
        let in_scope: List<Ty> = self.types.captured(all).into();
        for name in names {
            if let Meaning::Datatype { captured, .. } = &mut self.types[name].meaning {
                *captured = in_scope.clone();
            }
        }
        self.maximize_equality(contents);
        env.extend(&abbreviations);
        env
    }

    /// Rules 29 and 82. Also returns the types of the constructors' arguments.
    fn constructors(
        &mut self,
        bind: &ast::DataBind,
        name: TyName,
        phrase: Phrase,
    ) -> (TyStr, Vec<Ty>) {
        let mark = self.scope.mark();
        let params = self.bind_tyvars(&bind.tyvars, GENERIC);
        let result = self.types.app(name, params.clone());
        let (mut constructors, mut ids, mut args) = (Vec::new(), Vec::new(), Vec::new());
        for constructor in &bind.constructors {
            let arg = constructor.arg.as_ref().map(|ty| self.ty(ty));
            args.extend(arg);
            let id = self.new_constructor(constructor.name, name, arg);
            ids.push(id);
            let target = Target::Constructor(id);
            let ty = arg.map_or(result, |arg| self.types.arrow(arg, result));
            let scheme = Scheme { params: params.clone(), ty };
            let value = Value::new(scheme, Status::Constructor, target, constructor.name.span);
            constructors.push((constructor.name.name, value));
        }
        self.scope.restore(mark);
        self.types[name].meaning = match phrase {
            Phrase::Declaration => Meaning::datatype(params.clone(), ids),
            Phrase::Specification => Meaning::Specified(Some(ids.into())),
        };
        (TyStr { fun: TyFun { params, ty: result }, constructors, span: bind.name.span }, args)
    }

    /// Section 4.9: takes equality from the datatypes that hold a type without it, until none does.
    fn maximize_equality(&mut self, mut contents: Vec<(TyName, Vec<Ty>)>) {
        loop {
            let count = contents.len();
            contents.retain(|(name, args)| {
                let admits = args.iter().all(|&arg| self.types.admits_equality(arg));
                if !admits {
                    self.types[*name].equality = Equality::Never;
                }
                admits
            });
            if contents.len() == count {
                return;
            }
            // Loss of equality may spread in either direction.
            contents.reverse();
        }
    }

    /// Rules 18 and 72.
    pub fn replicate(&mut self, name: Ident, original: &ast::Path) -> Env {
        let mut env = Env::default();
        let (fun, constructors) = match self.lookup_type(original) {
            Some(tystr) => (tystr.fun.clone(), tystr.constructors.clone()),
            None => {
                env.incomplete = true;
                (Types::ERROR.into(), Vec::new())
            }
        };
        bind_with_constructors(&mut env, name.name, TyStr { fun, constructors, span: name.span });
        env
    }

    /// Rule 19.
    pub fn abstype(&mut self, datatypes: &ast::Datatypes, decs: &'a [ast::Dec]) {
        let start = self.scope.mark();
        let types = self.datatypes(datatypes, Phrase::Declaration);
        self.scope.open(&types);
        let end = self.scope.mark();
        self.decs(decs);
        let declared = self.scope.take(end);
        self.scope.restore(start);
        for (name, item) in types.iter() {
            let Item::Type(tystr) = item else { continue };
            if !tystr.constructors.is_empty()
                && let Some(tyname) = self.types.name_of_fun(&tystr.fun)
            {
                self.types[tyname].equality = self.types[tyname].equality.min(Equality::Tolerated);
            }
            self.scope.bind(name, Item::Type(TyStr::plain(tystr.fun.clone(), tystr.span)));
        }
        self.scope.open(&declared);
    }

    /// Rules 30 and 83.
    pub fn exception(&mut self, bind: &ast::ConBind, phrase: Phrase) -> Item {
        let mark = self.scope.mark();
        let arg = bind.arg.as_ref().map(|ty| self.ty(ty));
        self.scope.restore(mark);
        let mut target = Target::Absent;
        if phrase == Phrase::Declaration {
            let id = self.new_constructor(bind.name, self.builtins.exn_name, arg);
            self.decs.push(Dec::Exception(id));
            target = Target::Constructor(id);
        }
        let ty = arg.map_or(self.builtins.exn, |arg| self.types.arrow(arg, self.builtins.exn));
        Item::Value(Value::new(ty.into(), Status::Exception, target, bind.name.span))
    }

    pub fn exceptions(&mut self, binds: &[ast::ExBind]) {
        let mut env = Env::default();
        for bind in binds {
            match bind {
                ast::ExBind::New(new) => {
                    env.insert(new.name.name, self.exception(new, Phrase::Declaration));
                }
                ast::ExBind::Alias(name, original) => match self.exception_alias(original) {
                    Some(item) => env.insert(name.name, item),
                    None => env.incomplete = true,
                },
            }
        }
        self.scope.open(&env);
    }

    /// Rule 31.
    fn exception_alias(&mut self, original: &ast::Path) -> Option<Item> {
        let item = self.lookup(Space::Value, original)?;
        if matches!(&item, Item::Value(value) if value.status == Status::Exception) {
            return Some(item);
        }
        let title = format!("`{original}` is not an exception constructor");
        let error = Diagnostic::error("E0212", title, original.span());
        self.report(error.label("only an exception can be given another name here"));
        None
    }
}
