//! Signature matching (section 5.6): a realisation, then enrichment.
//!
//! A functorized program matches large structures again and again, mostly against the signatures
//! that they already have. So the result shares with the structure all that the signature leaves as
//! it is, and the body of a functor is not made to prove again what it proved where it was declared.

use std::ptr::from_ref;
use std::rc::Rc;

use korma_core::{List, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Signature, Status, Structure, TyStr, Value};
use crate::report::Fault;
use crate::types::{Equality, GENERIC, Node, Realisation, Ty, TyFun, Types};

/// Why a structure is matched against a signature.
#[derive(Clone, Copy)]
pub enum Role {
    Ascription,
    /// It is the argument of this functor.
    Argument(Symbol),
}

pub struct Matching {
    /// The signature, or the functor's name.
    pub span: Span,
    pub role: Role,
    /// The structures that lead to the component at hand.
    pub path: Vec<Symbol>,
    /// From the signature's bound names to the structure's types.
    realisation: Realisation,
    /// From those names to the ones that the result has, if the signature is opaque.
    sealing: Option<Realisation>,
    /// The pairs of a specified and an actual structure that have been compared.
    compared: FxHashSet<(*const Env, *const Env)>,
    /// What a specified structure shows of a declared one, whatever signatures lie between them.
    shown: FxHashMap<(*const Env, *const Env), Rc<Env>>,
}

impl Matching {
    pub fn new(span: Span, role: Role) -> Matching {
        let (realisation, compared, shown) = Default::default();
        Matching { span, role, path: Vec::new(), realisation, sealing: None, compared, shown }
    }

    pub fn seal(&mut self, sealing: Realisation) {
        self.sealing = Some(sealing);
    }

    fn result(&mut self) -> &mut Realisation {
        self.sealing.as_mut().unwrap_or(&mut self.realisation)
    }
}

impl Elaborator<'_> {
    /// Finds the structure's type for each bound name of the signature.
    pub fn realise(
        &mut self,
        sig: &Signature,
        actual: &Env,
        matching: &mut Matching,
    ) -> Vec<TyFun> {
        let mut funs = Vec::with_capacity(sig.bound.len());
        for (name, path) in &sig.bound {
            let data = self.types[*name].clone();
            let fun = match actual.type_at(path) {
                Some(tystr) if tystr.fun.params.len() == data.arity => {
                    // A datatype's constructors are compared first, and tell more.
                    let is_datatype =
                        sig.env.type_at(path).is_some_and(|it| !it.constructors.is_empty());
                    if data.equality != Equality::Never
                        && !is_datatype
                        && !self.types.admits_equality(tystr.fun.ty)
                    {
                        let fault = Fault::Equality(tystr.fun.ty);
                        self.mismatched(matching, path, (tystr.span, data.span), fault);
                    }
                    tystr.fun.clone()
                }
                // `enrich` will report it.
                _ => TyFun { params: self.types.generic_params(data.arity), ty: Types::ERROR },
            };
            matching.realisation.insert(&self.types, *name, fun.clone());
            funs.push(fun);
        }
        funs
    }

    /// Checks that `actual` enriches `spec` (section 5.5), and gives what `spec` shows of it.
    pub fn enrich(&mut self, spec: &Env, actual: &Rc<Env>, matching: &mut Matching) -> Rc<Env> {
        let is_same_shape = spec.shape.is_some() && spec.shape == actual.shape;
        if is_same_shape && self.has_passed() && matching.sealing.is_none() {
            return Rc::clone(actual);
        }
        let (mut missing, mut index) = (Vec::new(), 0);
        let mut constructors = FxHashSet::default();
        let mut env = spec.map(|name, specified| {
            let found = actual.get_near(index, specified.space(), name);
            index += 1;
            if let Item::Type(tystr) = specified {
                constructors.extend(tystr.constructors.iter().map(|it| it.0));
            }
            // What is wrong with a constructor has been said of its datatype.
            let is_quiet = matches!(specified, Item::Value(_)) && constructors.contains(&name);
            if found.is_none() && !is_quiet {
                missing.push((name, specified.clone()));
            }
            matching.path.push(name);
            let item = match (specified, found) {
                (Item::Value(specified), Some(Item::Value(found))) => {
                    Item::Value(self.match_value(specified, found, matching, is_quiet))
                }
                (Item::Value(specified), _) => Item::Value(self.shown(specified, None, matching)),
                (Item::Type(specified), Some(Item::Type(found))) => {
                    if !self.has_passed() {
                        self.match_type(specified, found, matching);
                    }
                    Item::Type(self.shown_type(specified, Some(found), matching))
                }
                (Item::Type(specified), _) => {
                    Item::Type(self.shown_type(specified, None, matching))
                }
                (Item::Structure(specified), Some(Item::Structure(found))) => {
                    let env = self.enrich_once(&specified.env, &found.env, matching);
                    Item::Structure(Structure { env, span: found.span })
                }
                (Item::Structure(specified), _) => {
                    let env = self.enrich(&specified.env, &Env::unknown(), matching);
                    Item::Structure(Structure { env, span: specified.span })
                }
                _ => unreachable!("only values, types and structures are specified"),
            };
            matching.path.pop();
            item
        });
        if !missing.is_empty() && !actual.incomplete {
            self.missing_components(matching, &missing, spec, actual);
        }
        // A step that hides nothing has nothing to tell a message, and need not be kept.
        let hides_nothing = missing.is_empty() && env.len() == actual.len();
        let original = actual.original.as_ref().filter(|_| hides_nothing).unwrap_or(actual);
        Rc::make_mut(&mut env).original = Some(Rc::clone(original));
        env
    }

    /// As `enrich`, for a structure that several paths may reach. It stays one in the result.
    fn enrich_once(&mut self, spec: &Env, actual: &Rc<Env>, matching: &mut Matching) -> Rc<Env> {
        let key = (from_ref(spec), from_ref(actual.source()));
        if matching.compared.insert((key.0, Rc::as_ptr(actual))) {
            let env = self.enrich(spec, actual, matching);
            matching.shown.entry(key).or_insert(env);
        }
        Rc::clone(&matching.shown[&key])
    }

    /// The specified value, standing for what was `found`.
    fn shown(&mut self, spec: &Value, found: Option<&Value>, matching: &mut Matching) -> Rc<Value> {
        let scheme = matching.result().scheme(&mut self.types, &spec.scheme);
        let target = found.map_or(spec.target, |found| found.target);
        Value::new(scheme, spec.status, target, spec.span)
    }

    fn shown_type(
        &mut self,
        spec: &TyStr,
        found: Option<&TyStr>,
        matching: &mut Matching,
    ) -> Rc<TyStr> {
        let found = found.map(TyStr::by_name).unwrap_or_default();
        let constructors = spec
            .constructors
            .iter()
            .map(|(name, value)| (*name, self.shown(value, found.get(name).copied(), matching)));
        let constructors = constructors.collect();
        let fun = matching.result().scheme(&mut self.types, &spec.fun);
        Rc::new(TyStr { fun, constructors, span: spec.span })
    }

    fn match_value(
        &mut self,
        spec: &Value,
        found: &Rc<Value>,
        matching: &mut Matching,
        is_quiet: bool,
    ) -> Rc<Value> {
        // A value that has met this specification before has no unknowns left for it to solve.
        let is_settled = self.has_passed()
            && (spec.span, &spec.scheme.params) == (found.span, &found.scheme.params);
        let args = match (is_settled, &matching.sealing) {
            (true, None) => return Rc::clone(found),
            (true, Some(_)) => found.args.clone(),
            (false, _) => self.check_value(spec, found, matching, is_quiet),
        };
        let scheme = matching.result().scheme(&mut self.types, &spec.scheme);
        let (status, target, span) = (spec.status, found.target, spec.span);
        let is_unchanged = (status, span, &args) == (found.status, found.span, &found.args)
            && scheme.params == found.scheme.params
            && self.types.find(scheme.ty) == self.types.find(found.scheme.ty);
        if is_unchanged {
            return Rc::clone(found);
        }
        Rc::new(Value { scheme, status, target, args, span })
    }

    /// Gives the target's type arguments in terms of the specification's parameters.
    fn check_value(
        &mut self,
        spec: &Value,
        found: &Value,
        matching: &mut Matching,
        is_quiet: bool,
    ) -> Option<List<Ty>> {
        // A value that is monomorphic, or has met this specification before, needs no instance.
        if (spec.status, &spec.scheme.params) == (found.status, &found.scheme.params)
            && matching.realisation.gives(&mut self.types, spec.scheme.ty, found.scheme.ty)
        {
            self.types.compared_abstype = None;
            return found.args.clone();
        }
        // The specification's type variables are constants here, and the unknowns of the value's
        // instance are as young as can be, so that only they may stand for those constants.
        let wanted = matching.realisation.scheme(&mut self.types, &spec.scheme);
        let (ty, args) = self.types.instantiate_at(&found.scheme, found.args.as_deref(), GENERIC);
        let spans = (found.span, spec.span);
        if spec.status != Status::Variable && spec.status != found.status {
            self.mismatched(matching, &[], spans, Fault::Status(spec.status, found.status));
        } else if let Err(failure) = self.types.unify(ty, wanted.ty)
            && !(is_quiet && self.errors > 0)
        {
            let fault = Fault::Value { actual: found, instance: ty, wanted: wanted.ty, failure };
            self.mismatched(matching, &[], spans, fault);
        }
        self.types.compared_abstype = None;
        Some(args.into_vec().into())
    }

    fn match_type(&mut self, spec: &TyStr, found: &TyStr, matching: &mut Matching) {
        let spans = (found.span, spec.span);
        let (arity, wanted_arity) = (found.fun.params.len(), spec.fun.params.len());
        if self.types.find(found.fun.ty) == Types::ERROR {
            return;
        }
        if arity != wanted_arity {
            return self.mismatched(matching, &[], spans, Fault::Arity(wanted_arity, arity));
        }
        let wanted = matching.realisation.scheme(&mut self.types, &spec.fun);
        let actual = self.types.apply(&found.fun, &wanted.params);
        if !self.types.equal(actual, wanted.ty) {
            let fault = Fault::Type { actual, wanted: wanted.ty };
            return self.mismatched(matching, &[], spans, fault);
        }
        if spec.constructors.is_empty() {
            return;
        }
        let (ours, theirs) = (found.by_name(), spec.by_name());
        let lacking = |these: &TyStr, those: &FxHashMap<Symbol, &Value>| -> Vec<_> {
            these.constructors.iter().map(|it| it.0).filter(|it| !those.contains_key(it)).collect()
        };
        let (missing, extra) = (lacking(spec, &ours), lacking(found, &theirs));
        if !missing.is_empty() || !extra.is_empty() {
            let fault = match ours.is_empty() {
                true => Fault::NotDatatype,
                false => Fault::Constructors { missing, extra },
            };
            return self.mismatched(matching, &[], spans, fault);
        }
        let (own_name, errors) = (matching.path.pop(), self.errors);
        for (name, value) in &spec.constructors {
            matching.path.push(*name);
            self.check_value(value, ours[name], matching, false);
            matching.path.pop();
        }
        matching.path.extend(own_name);
        let needs_equality = self.errors == errors && self.types.admits_equality(spec.fun.ty);
        if needs_equality && !self.types.admits_equality(found.fun.ty) {
            match self.gains_equality(spec, found) {
                true => self.equality_gained(matching, spans),
                false => self.mismatched(matching, &[], spans, Fault::Equality(found.fun.ty)),
            }
        }
    }

    /// Whether a datatype comes from a functor, and has the constructors of a specification that
    /// admits equality by them, not just by a sharing constraint. MLton then grants it equality.
    fn gains_equality(&mut self, spec: &TyStr, found: &TyStr) -> bool {
        let Some(name) = self.types.name_of_fun(&found.fun) else { return false };
        self.applications.iter().any(|declared| declared.contains(&name))
            && spec.constructors.iter().all(|(_, value)| match self.types.node(value.scheme.ty) {
                Node::Arrow(arg, _) => self.types.admits_equality(arg),
                _ => true,
            })
    }
}
