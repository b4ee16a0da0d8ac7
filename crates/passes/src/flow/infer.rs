//! One walk over the program, which unifies shapes wherever the type checker compares types.

use cranelift_entity::SecondaryMap;
use korma_core::{Con, Dec, Exp, ExpKind, Origin, Pat, PatKind, Prim, Program, Rule};
use korma_core::{TyConKind, Type, Var};

use super::graph::Graph;
use super::{Flow, FlowOptions, Shape, Shapes};

pub(super) fn infer(program: &Program, options: FlowOptions) -> Flow {
    let mut inference = Inference {
        program,
        options,
        graph: Graph::new(program, options),
        shapes: Shapes::default(),
        is_function: SecondaryMap::new(),
    };
    inference.shapes.exps.resize(program.exps.len());
    inference.shapes.pats.resize(program.pats.len());
    inference.program();
    inference.graph.finish(inference.shapes)
}

struct Inference<'a> {
    program: &'a Program,
    options: FlowOptions,
    graph: Graph<'a>,
    shapes: Shapes,
    is_function: SecondaryMap<Var, bool>,
}

impl Inference<'_> {
    fn program(&mut self) {
        let program = self.program;
        for (tycon, data) in &program.tycons {
            if let TyConKind::Data(cons) = &data.kind
                && !self.graph.is_split(tycon)
            {
                cons.iter().for_each(|&con| self.declare_visible_con(con));
            }
        }
        // Under `Scoping::Global`, a use may come before the declaration.
        for dec in &program.decs {
            self.note_functions(dec);
            if let Dec::Exception(con) = dec {
                self.declare_visible_con(*con);
            }
        }
        program.decs.iter().for_each(|dec| self.dec(dec));
        if let Some(uncaught) = program.uncaught {
            self.var(uncaught.packet);
            self.exp(uncaught.body);
        }
        if self.options.keep_interface {
            for &var in &program.exports {
                let shape = self.var(var);
                self.graph.fix(shape);
            }
        }
    }

    fn note_functions(&mut self, dec: &Dec) {
        if let Dec::Fun { bindings, .. } = dec {
            bindings.iter().for_each(|binding| self.is_function[binding.var] = true);
        }
    }

    fn declare_visible_con(&mut self, con: Con) {
        if let Some(shape) = self.declared_arg(con)
            && self.options.keep_interface
        {
            self.graph.fix(shape);
        }
    }

    fn declared_arg(&mut self, con: Con) -> Option<Shape> {
        if self.shapes.cons[con].is_none() {
            let data = &self.program[con];
            self.shapes.cons[con] = Some(self.declared(data.arg?, data.origin));
        }
        self.shapes.cons[con]
    }

    fn var(&mut self, var: Var) -> Shape {
        let data = &self.program[var];
        let shape = self.shapes.vars[var].unwrap_or_else(|| self.declared(data.ty, data.origin));
        self.shapes.vars[var] = Some(shape);
        shape
    }

    fn declared(&mut self, ty: Type, origin: Origin) -> Shape {
        let shape = self.graph.fresh(ty);
        if origin == Origin::External {
            self.graph.fix(shape);
        }
        shape
    }

    fn bind(&mut self, var: Var, shape: Shape) {
        match self.shapes.vars[var] {
            Some(used) => self.graph.unify(used, shape),
            None => self.shapes.vars[var] = Some(shape),
        }
    }

    /// The shape of the argument, of type `ty`, with which `con` builds a value of shape `built`.
    fn con_arg(&mut self, con: Con, built: Shape, ty: Type) -> Shape {
        let tycon = self.program[con].tycon;
        if self.graph.is_split(tycon) {
            return self.graph.instance_con(built, con, ty);
        }
        if self.graph.is_plain(ty) {
            return Shape::Plain(ty);
        }
        let declared = self.declared_arg(con).expect("the constructor takes an argument");
        let args = self.graph.parts(built);
        self.graph.instantiate(declared, &self.program[tycon].params, &args, ty)
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Val { pat, exp, .. } => {
                let shape = self.exp(*exp);
                self.pat(*pat, shape);
            }
            Dec::Fun { bindings, .. } => {
                self.note_functions(dec);
                for binding in bindings.iter() {
                    let shape = self.exp(binding.lambda);
                    self.bind(binding.var, shape);
                }
            }
            Dec::Exception(con) => {
                self.declared_arg(*con);
            }
        }
    }

    fn pat(&mut self, pat: Pat, shape: Shape) {
        self.shapes.pats[pat] = Some(shape);
        match &self.program[pat].kind {
            PatKind::Wild | PatKind::Const(_) | PatKind::Con(_, None) => {}
            PatKind::Var(var, inner) => {
                self.bind(*var, shape);
                if let Some(inner) = inner {
                    self.pat(*inner, shape);
                }
            }
            PatKind::Con(con, Some(arg)) => {
                let shape = self.con_arg(*con, shape, self.program[*arg].ty);
                self.pat(*arg, shape);
            }
            kind @ (PatKind::Record(_) | PatKind::Ref(_)) => {
                for (index, &part) in kind.children().iter().enumerate() {
                    self.pat(part, self.graph.part(shape, index));
                }
            }
        }
    }

    /// Analyzes `exp`, whose value goes where `expected` is.
    fn flow_into(&mut self, exp: Exp, expected: Shape) {
        let shape = self.exp(exp);
        self.graph.unify(shape, expected);
    }

    /// The shape of a value that is either `exp` or, if there is one, `other`.
    fn join(&mut self, other: Option<Shape>, exp: Exp) -> Shape {
        let shape = self.exp(exp);
        self.graph.unify(shape, other.unwrap_or(shape));
        shape
    }

    fn rules(&mut self, subjects: &[Shape], rules: &[Rule], result: &mut Option<Shape>) {
        for rule in rules {
            rule.pats.iter().zip(subjects).for_each(|(&pat, &shape)| self.pat(pat, shape));
            *result = Some(self.join(*result, rule.body));
        }
    }

    fn exp(&mut self, exp: Exp) -> Shape {
        let program = self.program;
        let ty = program[exp].ty;
        let shape = match &program[exp].kind {
            ExpKind::Const(_) | ExpKind::Con(_, None) => self.graph.fresh(ty),
            ExpKind::Var(var, args) => self.use_var(exp, *var, args),
            ExpKind::Record(fields) => {
                let mut parts: Vec<_> = fields.iter().map(|&(l, e)| (l, self.exp(e))).collect();
                if !self.graph.is_plain(ty) {
                    parts.sort_by_key(|part| part.0);
                }
                self.graph.around(ty, parts.into_iter().map(|part| part.1))
            }
            ExpKind::Select(label, record) => match self.exp(*record) {
                Shape::Plain(_) => Shape::Plain(ty),
                shape => {
                    let field = program.types.field(program[*record].ty, *label);
                    self.graph.part(shape, field.expect("the record has the field").0)
                }
            },
            ExpKind::Con(con, Some(arg)) => {
                let built = self.graph.fresh(ty);
                let expected = self.con_arg(*con, built, program[*arg].ty);
                self.flow_into(*arg, expected);
                built
            }
            ExpKind::List(elements) => {
                let list = self.graph.fresh(ty);
                let element = self.graph.part(list, 0);
                elements.iter().for_each(|&exp| self.flow_into(exp, element));
                list
            }
            ExpKind::Prim(prim, operands) => self.prim(*prim, operands, ty),
            ExpKind::Fn(params, body) => {
                let mut parts: Vec<Shape> = params.iter().map(|&param| self.var(param)).collect();
                parts.push(self.exp(*body));
                self.graph.around(ty, parts)
            }
            ExpKind::Apply(function, args) => {
                let arrow = self.exp(*function);
                for (index, &arg) in args.iter().enumerate() {
                    self.flow_into(arg, self.graph.part(arrow, index));
                }
                self.graph.part(arrow, args.len())
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.exp(*body)
            }
            ExpKind::If(test, yes, no) => {
                self.exp(*test);
                let yes = self.exp(*yes);
                self.join(Some(yes), *no)
            }
            ExpKind::Case(subjects, rules) => {
                let subjects: Vec<Shape> = subjects.iter().map(|&exp| self.exp(exp)).collect();
                let mut result = None;
                self.rules(&subjects, rules, &mut result);
                result.unwrap_or_else(|| self.graph.fresh(ty))
            }
            ExpKind::Raise(packet) => {
                self.exp(*packet);
                self.graph.fresh(ty)
            }
            ExpKind::Handle(body, rules) => {
                let result = self.exp(*body);
                self.rules(&[Shape::Plain(program.builtins.exn)], rules, &mut Some(result));
                result
            }
        };
        self.shapes.exps[exp] = Some(shape);
        shape
    }

    fn use_var(&mut self, exp: Exp, var: Var, args: &[Type]) -> Shape {
        let ty = self.program[exp].ty;
        let mut shape = self.var(var);
        if !args.is_empty() {
            let args: Box<[Shape]> = args.iter().map(|&arg| self.graph.fresh(arg)).collect();
            shape = self.graph.instantiate(shape, &self.program[var].tyvars, &args, ty);
            if args.iter().any(|arg| matches!(arg, Shape::Labelled(_))) {
                self.shapes.type_args.insert(exp, args);
            }
        }
        if self.options.fresh_uses && self.is_function[var] {
            shape = self.graph.around(ty, self.graph.parts(shape));
        }
        shape
    }

    fn prim(&mut self, prim: Prim, operands: &[Exp], ty: Type) -> Shape {
        let mut labelled = !self.graph.is_plain(ty);
        for &operand in operands {
            labelled |= matches!(self.exp(operand), Shape::Labelled(_));
        }
        let result = self.graph.fresh(ty);
        if !labelled {
            return result;
        }
        let shapes: Vec<Shape> = operands.iter().filter_map(|&exp| self.shapes.exps[exp]).collect();
        let content = |shape| self.graph.part(shape, 0);
        let (left, right) = match prim {
            Prim::Allocate | Prim::Length | Prim::HoldsPointer => return result,
            Prim::Equal | Prim::NotEqual | Prim::Identical => (shapes[0], shapes[1]),
            Prim::Ref => (content(result), shapes[0]),
            Prim::Deref | Prim::Index => (content(shapes[0]), result),
            Prim::Assign => (content(shapes[0]), shapes[1]),
            Prim::Update => (content(shapes[0]), shapes[2]),
            Prim::Copy => (content(shapes[0]), content(shapes[2])),
            Prim::Freeze | Prim::Reinterpret => (content(shapes[0]), content(result)),
            // Only a C function is left that could be given a function.
            _ => {
                shapes.into_iter().chain([result]).for_each(|shape| self.graph.fix(shape));
                return result;
            }
        };
        self.graph.unify(left, right);
        result
    }
}
