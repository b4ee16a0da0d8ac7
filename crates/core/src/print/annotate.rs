//! Finds where the printed program needs type annotations.
//!
//! Replays the type inference that will read it. An overloaded operator or literal whose default is
//! not its true type, and a selector, each leave a doubt about a type. One that still stands when
//! the innermost declaration that could generalize the type ends is settled by an annotation. So is
//! the type of a top-level variable that the value restriction leaves open.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::inferred::{Inferred, Node};
use super::{identifier, sugar, types};
use crate::{
    Con, Dec, Exp, ExpKind, Label, List, Origin, Pat, PatKind, Prim, Program, Rule, TyConKind,
};
use crate::{TyVar, Type, TypeKind, Var};

/// A record type of more nodes is spelled out by a pattern instead.
const LARGEST_RECORD_ANNOTATION: usize = 24;
/// A top-level type of more nodes is left for the rest of the program to settle.
const LARGEST_ANNOTATION: usize = 1000;
/// A record pattern with this many wildcards reads better with `...`.
const FEWEST_ELIDED_FIELDS: usize = 2;

#[derive(Default)]
pub struct Annotations {
    pub exps: EntitySet<Exp>,
    pub pats: EntitySet<Pat>,
    pub vars: EntitySet<Var>,
    /// The selections that are written with a pattern.
    pub spelled_out: EntitySet<Exp>,
    /// The record patterns that may end in `...`.
    pub elided: EntitySet<Pat>,
    /// The type variables that the program has to name.
    pub tyvars: EntitySet<TyVar>,
    /// Whether the type of some top-level variable is left for later declarations to settle.
    pub has_open_types: bool,
}

pub fn annotate(program: &Program) -> Annotations {
    let mut replay = Replay {
        program,
        inferred: Inferred::new(&program.types),
        vars: SecondaryMap::new(),
        tyvars: SecondaryMap::new(),
        doubts: vec![Vec::new()],
        named: EntitySet::new(),
        annotations: Annotations::default(),
    };
    program.decs.iter().for_each(|dec| replay.dec(dec));
    replay.annotations
}

struct Doubt {
    node: Node,
    ty: Type,
    site: Site,
    /// For a record: the fields that the site mentions, by position.
    fields: Vec<(usize, Node)>,
}

#[derive(Clone, Copy)]
enum Site {
    Operand(Exp),
    LiteralPat(Pat),
    Selection { selection: Exp, record: Exp },
    RecordPat(Pat),
}

#[derive(Clone, Copy)]
struct Scheme {
    node: Node,
    /// Unknowns deeper than this are generic.
    level: u32,
}

struct Replay<'a> {
    program: &'a Program,
    inferred: Inferred<'a>,
    vars: SecondaryMap<Var, Option<Scheme>>,
    tyvars: SecondaryMap<TyVar, Option<Node>>,
    /// The doubts that the declaration at each level has to settle.
    doubts: Vec<Vec<Doubt>>,
    /// The functions that are printed with `fun`, and so never as a bare operator.
    named: EntitySet<Exp>,
    annotations: Annotations,
}

impl Replay<'_> {
    fn dec(&mut self, dec: &Dec) {
        let program = self.program;
        match dec {
            Dec::Val { pat, exp, .. } if !program.is_value(*exp) => {
                if self.inferred.level > 0 {
                    return self.val(*pat, *exp);
                }
                self.deeper(&[], |this| this.val(*pat, *exp));
                program.for_each_pat_var(*pat, &mut |var| self.close(var));
            }
            Dec::Val { tyvars, pat, exp } => {
                self.deeper(tyvars, |this| this.val(*pat, *exp));
                self.generalize(dec);
            }
            Dec::Fun { tyvars, bindings } => {
                self.named.extend(bindings.iter().map(|binding| binding.lambda));
                self.deeper(tyvars, |this| {
                    let nodes: Vec<Node> = bindings.iter().map(|b| this.bind(b.var)).collect();
                    bindings.iter().zip(nodes).for_each(|(b, node)| this.expect(b.lambda, node));
                });
                self.generalize(dec);
            }
            Dec::Exception(con) => {
                // Writing the argument's type makes the program name its type variables.
                program[*con].arg.into_iter().for_each(|arg| _ = self.written(arg));
            }
        }
    }

    fn val(&mut self, pat: Pat, exp: Exp) {
        let node = self.pat(pat);
        self.expect(exp, node);
    }

    fn deeper(&mut self, tyvars: &[TyVar], infer: impl FnOnce(&mut Self)) {
        self.inferred.level += 1;
        self.doubts.push(Vec::new());
        tyvars.iter().for_each(|&tyvar| self.tyvars[tyvar] = Some(self.inferred.unknown(None)));
        infer(self);
        self.settle();
        self.inferred.level -= 1;
    }

    fn generalize(&mut self, dec: &Dec) {
        self.program.for_each_dec_var(dec, &mut |var| {
            self.vars[var].iter_mut().for_each(|scheme| scheme.level = self.inferred.level);
        });
    }

    /// Leaves no unknown in the type of a monomorphic top-level variable.
    fn close(&mut self, var: Var) {
        let (Some(Scheme { node, .. }), ty) = (self.vars[var], self.program[var].ty) else {
            return;
        };
        if !self.inferred.is_wholly_known(node) {
            if types::is_writable(self.program, ty, LARGEST_ANNOTATION) {
                self.annotations.vars.insert(var);
                self.declare(node, ty);
            } else {
                self.annotations.has_open_types = true;
            }
        }
        self.inferred.lower(node, 0);
    }

    fn doubt(&mut self, node: Node, ty: Type, site: Site, fields: Vec<(usize, Node)>) {
        let doubt = Doubt { node, ty, site, fields };
        if !self.dispel(&doubt) {
            self.doubts[self.inferred.level as usize].push(doubt);
        }
    }

    /// Draws the consequences if the type in doubt is known by now.
    fn dispel(&mut self, doubt: &Doubt) -> bool {
        if !self.inferred.is_known(doubt.node) {
            return false;
        }
        for &(index, field) in &doubt.fields {
            if let Some(child) = self.inferred.child(doubt.node, index) {
                self.inferred.unify(field, child);
            }
        }
        true
    }

    fn settle(&mut self) {
        let mut doubts = self.doubts.pop().unwrap_or_default();
        doubts.retain(|doubt| !self.dispel(doubt));
        // The type of a record may tell the types of the numbers in it.
        doubts.sort_by_key(|doubt| matches!(doubt.site, Site::Operand(_) | Site::LiteralPat(_)));
        for doubt in doubts {
            if self.dispel(&doubt) {
                continue;
            }
            let level = self.inferred.level_of(doubt.node).max(1);
            if level < self.inferred.level {
                doubt.fields.iter().for_each(|field| self.inferred.lower(field.1, level));
                self.doubts[level as usize].push(doubt);
            } else {
                self.tell(&doubt);
                self.dispel(&doubt);
            }
        }
    }

    /// Changes the printed program so that it shows the type in doubt.
    fn tell(&mut self, &Doubt { node, ty, site, .. }: &Doubt) {
        let program = self.program;
        let owner = self.inferred.owner(node).filter(|&var| program[var].ty == ty);
        match (site, owner) {
            (Site::RecordPat(pat), _) => {
                self.annotations.elided.remove(pat);
                return self.list_fields(node, ty);
            }
            (Site::Selection { selection, .. }, _)
                if !types::is_writable(program, ty, LARGEST_RECORD_ANNOTATION) =>
            {
                self.annotations.spelled_out.insert(selection);
                return self.list_fields(node, ty);
            }
            (_, Some(var)) => self.annotations.vars.insert(var),
            (Site::Operand(exp) | Site::Selection { record: exp, .. }, None) => {
                self.annotations.exps.insert(exp)
            }
            (Site::LiteralPat(pat), None) => self.annotations.pats.insert(pat),
        };
        self.declare(node, ty);
    }

    fn list_fields(&mut self, node: Node, record: Type) {
        let fields = self.program.types[record].children();
        let fields = fields.map(|_| self.inferred.unknown(None)).collect();
        self.constrain(node, fields);
    }

    fn declare(&mut self, node: Node, ty: Type) {
        let written = self.written(ty);
        self.inferred.unify(node, written);
    }

    fn constrain(&mut self, node: Node, children: List<Node>) {
        let outline = self.inferred.outline(children);
        self.inferred.unify(node, outline);
    }

    /// A type that the printed program spells out.
    fn written(&mut self, ty: Type) -> Node {
        self.inferred.written(ty, &mut |inferred, tyvar| {
            self.annotations.tyvars.insert(tyvar);
            self.tyvars[tyvar].unwrap_or_else(|| inferred.unknown(None))
        })
    }

    fn bind(&mut self, var: Var) -> Node {
        let data = &self.program[var];
        let is_printed = data.origin != Origin::Generated;
        let node = self.inferred.unknown(is_printed.then_some(var));
        self.vars[var] = Some(Scheme { node, level: u32::MAX });
        node
    }

    /// A type of an overloaded phrase, which is `default` unless its context says otherwise.
    fn overloaded(&mut self, node: Node, ty: Type, default: Type, site: Site) {
        if ty == default {
            self.declare(node, ty);
        } else if types::is_writable(self.program, ty, LARGEST_ANNOTATION) {
            self.doubt(node, ty, site, Vec::new());
        }
    }

    fn literal(&mut self, ty: Type, site: Site) -> Node {
        let builtins = &self.program.builtins;
        let default = match self.program.tycon_kind(ty) {
            Some(TyConKind::Int(_) | TyConKind::IntInf) => builtins.int,
            Some(TyConKind::Word(_)) => builtins.word,
            Some(TyConKind::Real(_)) => builtins.real,
            Some(TyConKind::Char(_)) => builtins.char,
            _ => builtins.string,
        };
        if ty == default {
            return self.inferred.ground(ty);
        }
        let node = self.inferred.unknown(None);
        self.overloaded(node, ty, default, site);
        node
    }

    /// The type of what `con` builds from an argument of type `arg`.
    fn construct(&mut self, con: Con, arg: Option<Node>) -> Node {
        let data = &self.program[con];
        let params = &self.program[data.tycon].params;
        let args: List<Node> = params.iter().map(|_| self.inferred.unknown(None)).collect();
        if let (Some(arg), Some(declared)) = (arg, data.arg) {
            let declared = self.inferred.written(declared, &mut |inferred, tyvar| {
                let param = params.iter().position(|&param| param == tyvar).map(|i| args[i]);
                param.or(self.tyvars[tyvar]).unwrap_or_else(|| inferred.unknown(None))
            });
            self.inferred.unify(arg, declared);
        }
        self.inferred.outline(args)
    }

    fn pat(&mut self, pat: Pat) -> Node {
        let program = self.program;
        let ty = program[pat].ty;
        match &program[pat].kind {
            PatKind::Wild => self.inferred.unknown(None),
            PatKind::Var(var, inner) => {
                let node = self.bind(*var);
                inner.iter().for_each(|&inner| self.expect_pat(inner, node));
                node
            }
            PatKind::Const(_) => self.literal(ty, Site::LiteralPat(pat)),
            PatKind::Record(pats) => {
                let fields: List<Node> = pats.iter().map(|&field| self.pat(field)).collect();
                let is_wild = |index: usize| matches!(program[pats[index]].kind, PatKind::Wild);
                let is_named =
                    matches!(&program.types[ty], TypeKind::Record(f) if !Label::is_tuple(f));
                if !is_named
                    || (0..pats.len()).filter(|&i| is_wild(i)).count() < FEWEST_ELIDED_FIELDS
                {
                    return self.inferred.outline(fields);
                }
                let node = self.inferred.unknown(None);
                let shown = fields.iter().copied().enumerate().filter(|field| !is_wild(field.0));
                self.annotations.elided.insert(pat);
                self.doubt(node, ty, Site::RecordPat(pat), shown.collect());
                node
            }
            PatKind::Con(con, arg) => {
                let arg = arg.map(|arg| self.pat(arg));
                self.construct(*con, arg)
            }
            PatKind::Ref(inner) => {
                let inner = self.pat(*inner);
                self.inferred.outline([inner].into())
            }
        }
    }

    fn expect_pat(&mut self, pat: Pat, expected: Node) {
        let found = self.pat(pat);
        self.inferred.unify(found, expected);
    }

    fn expect(&mut self, exp: Exp, expected: Node) {
        let found = self.exp(exp);
        self.inferred.unify(found, expected);
    }

    fn rules(&mut self, rules: &[Rule], subjects: &[Node], result: Node) -> Node {
        for rule in rules {
            rule.pats.iter().zip(subjects).for_each(|(&pat, &node)| self.expect_pat(pat, node));
            self.expect(rule.body, result);
        }
        result
    }

    fn exp(&mut self, exp: Exp) -> Node {
        let program = self.program;
        let (ty, builtins) = (program[exp].ty, &program.builtins);
        match &program[exp].kind {
            ExpKind::Const(_) => self.literal(ty, Site::Operand(exp)),
            ExpKind::Var(var, _) => match self.vars[*var] {
                Some(Scheme { node, level }) => self.inferred.instantiate(node, level),
                None => self.inferred.written(program[*var].ty, &mut |this, _| this.unknown(None)),
            },
            ExpKind::Record(fields) => {
                let mut nodes: Vec<_> = fields.iter().map(|&(l, exp)| (l, self.exp(exp))).collect();
                nodes.sort_by_key(|field| field.0);
                self.inferred.outline(nodes.iter().map(|field| field.1).collect())
            }
            &ExpKind::Select(label, record) => {
                let (node, field) = (self.exp(record), self.inferred.unknown(None));
                if let Some((index, _)) = program.types.field(program[record].ty, label) {
                    let site = Site::Selection { selection: exp, record };
                    self.doubt(node, program[record].ty, site, vec![(index, field)]);
                }
                field
            }
            ExpKind::Con(con, arg) => {
                let arg = arg.map(|arg| self.exp(arg));
                self.construct(*con, arg)
            }
            ExpKind::List(items) => {
                let element = self.inferred.unknown(None);
                items.iter().for_each(|&item| self.expect(item, element));
                self.inferred.outline([element].into())
            }
            ExpKind::Prim(prim, args) => self.primitive(*prim, args, ty),
            ExpKind::Fn(params, body) => {
                let mut parts: Vec<Node> = params.iter().map(|&param| self.bind(param)).collect();
                if let Some((_, [_, _])) = sugar::operator_function(program, exp)
                    && !self.named.contains(exp)
                {
                    self.list_fields(parts[0], program[params[0]].ty);
                }
                parts.push(self.exp(*body));
                self.inferred.outline(parts.into())
            }
            ExpKind::Apply(function, args) => {
                let function = self.exp(*function);
                let args: Vec<Node> = args.iter().map(|&arg| self.exp(arg)).collect();
                let result = self.inferred.unknown(None);
                self.constrain(function, args.into_iter().chain([result]).collect());
                result
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(*body)
            }
            ExpKind::If(test, yes, no) => {
                let test = self.exp(*test);
                self.declare(test, builtins.bool);
                let result = self.exp(*yes);
                self.expect(*no, result);
                result
            }
            ExpKind::Case(subjects, rules) => {
                let subjects: Vec<Node> = subjects.iter().map(|&exp| self.exp(exp)).collect();
                let result = self.inferred.unknown(None);
                self.rules(rules, &subjects, result)
            }
            ExpKind::Raise(packet) => {
                let packet = self.exp(*packet);
                self.declare(packet, builtins.exn);
                self.inferred.unknown(None)
            }
            ExpKind::Handle(body, rules) => {
                let (result, packet) = (self.exp(*body), self.inferred.ground(builtins.exn));
                self.rules(rules, &[packet], result)
            }
        }
    }

    fn primitive(&mut self, prim: Prim, args: &[Exp], result: Type) -> Node {
        let (program, builtins) = (self.program, &self.program.builtins);
        let nodes: Vec<Node> = args.iter().map(|&arg| self.exp(arg)).collect();
        match prim {
            Prim::Ref => self.inferred.outline(nodes.into()),
            Prim::Deref => {
                let contents = self.inferred.unknown(None);
                self.constrain(nodes[0], [contents].into());
                contents
            }
            Prim::Assign => {
                self.constrain(nodes[0], [nodes[1]].into());
                self.inferred.ground(builtins.unit)
            }
            Prim::Equal | Prim::NotEqual => {
                self.inferred.unify(nodes[0], nodes[1]);
                self.inferred.ground(builtins.bool)
            }
            _ if prim == Prim::ExnName || identifier::operator(prim).is_none() => {
                for (&node, &arg) in nodes.iter().zip(args) {
                    self.declare(node, program[arg].ty);
                }
                self.written(result)
            }
            _ => {
                nodes.iter().for_each(|&node| self.inferred.unify(node, nodes[0]));
                let default = if prim == Prim::Divide { builtins.real } else { builtins.int };
                self.overloaded(nodes[0], program[args[0]].ty, default, Site::Operand(args[0]));
                if result == builtins.bool { self.inferred.ground(result) } else { nodes[0] }
            }
        }
    }
}
