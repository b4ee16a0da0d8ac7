//! Theorem 7 of Hannan and Hicks, "Higher-Order UnCurrying": `uncurry` joins as many lambdas and
//! applications as can be. The oracle tries every way of joining them in a small term, and keeps
//! those that are typable where functions take several parameters (the paper's Figure 2).

use korma::Job;

use crate::Outcome;

const TERMS: usize = 250;
const MAX_SITES: usize = 11;

enum Term {
    /// Counted from the outermost binder.
    Var(usize),
    Number,
    Lambda(Box<Term>),
    Apply(Box<Term>, Box<Term>),
    /// Binds a lambda, which the value restriction lets be polymorphic.
    Let(Box<Term>, Box<Term>),
}

fn generate(random: &mut fastrand::Rng, size: usize, scope: usize) -> Term {
    let (choice, left) = (random.u32(..10), random.usize(..size.div_ceil(2).max(1)));
    let mut part = |size, scope| Box::new(generate(&mut random.fork(), size, scope));
    match choice {
        _ if size == 0 => match random.usize(..=2 * scope).checked_sub(1) {
            Some(index) => Term::Var(index / 2),
            None => Term::Number,
        },
        0..=3 => Term::Lambda(part(size - 1, scope + 1)),
        4 if size > 4 => {
            let function = Term::Lambda(Term::Lambda(part(left / 2, scope + 2)).into());
            Term::Let(function.into(), part(size - 1 - left / 2, scope + 1))
        }
        _ => Term::Apply(part(size - 1 - left, scope), part(left, scope)),
    }
}

impl Term {
    fn text(&self, scope: usize) -> String {
        match self {
            Term::Var(index) => format!("x{index}"),
            Term::Number => "1".into(),
            Term::Lambda(body) => format!("(fn x{scope} => {})", body.text(scope + 1)),
            Term::Apply(f, operand) => format!("({} {})", f.text(scope), operand.text(scope)),
            Term::Let(value, body) => {
                format!("let val x{scope} = {} in {} end", value.text(scope), body.text(scope + 1))
            }
        }
    }

    /// The places where a lambda holds a lambda, or an application an application.
    fn sites(&self) -> usize {
        match self {
            Term::Var(_) | Term::Number => 0,
            Term::Lambda(body) => usize::from(matches!(**body, Term::Lambda(_))) + body.sites(),
            Term::Apply(f, operand) => {
                usize::from(matches!(**f, Term::Apply(..))) + f.sites() + operand.sites()
            }
            Term::Let(value, body) => value.sites() + body.sites(),
        }
    }
}

#[derive(Clone)]
enum Type {
    /// With the depth of the outermost `let` that it belongs to.
    Unknown(usize),
    Link(usize),
    Int,
    /// The parameters, then the result.
    Arrow(Vec<usize>),
}

/// Algorithm W on a term whose sites are joined as the bits of `choices` say.
struct Checker {
    types: Vec<Type>,
    /// Each variable's type, and the depth above which its unknowns are generic.
    scope: Vec<(usize, usize)>,
    depth: usize,
    choices: u32,
}

fn is_typable(term: &Term, choices: u32) -> bool {
    Checker { types: Vec::new(), scope: Vec::new(), depth: 0, choices }.infer(term).is_some()
}

impl Checker {
    fn make(&mut self, ty: Type) -> usize {
        self.types.push(ty);
        self.types.len() - 1
    }

    fn joins(&mut self) -> bool {
        let bit = self.choices & 1;
        self.choices >>= 1;
        bit == 1
    }

    fn find(&self, ty: usize) -> usize {
        if let Type::Link(next) = self.types[ty] { self.find(next) } else { ty }
    }

    /// The occurs check, which also lowers the depth of the unknowns in `ty`.
    fn admit(&mut self, unknown: usize, depth: usize, ty: usize) -> Option<()> {
        let ty = self.find(ty);
        match self.types[ty].clone() {
            Type::Unknown(own) => self.types[ty] = Type::Unknown(own.min(depth)),
            Type::Arrow(parts) => parts.iter().try_for_each(|&t| self.admit(unknown, depth, t))?,
            Type::Int | Type::Link(_) => {}
        }
        (ty != unknown).then_some(())
    }

    fn unify(&mut self, left: usize, right: usize) -> Option<()> {
        let (left, right) = (self.find(left), self.find(right));
        match (self.types[left].clone(), self.types[right].clone()) {
            _ if left == right => Some(()),
            (Type::Unknown(depth), _) => {
                self.admit(left, depth, right).map(|()| self.types[left] = Type::Link(right))
            }
            (_, Type::Unknown(_)) => self.unify(right, left),
            (Type::Int, Type::Int) => Some(()),
            (Type::Arrow(a), Type::Arrow(b)) if a.len() == b.len() => {
                a.into_iter().zip(b).try_for_each(|(a, b)| self.unify(a, b))
            }
            _ => None,
        }
    }

    fn instantiate(&mut self, ty: usize, above: usize, copies: &mut Vec<Option<usize>>) -> usize {
        let ty = self.find(ty);
        match self.types[ty].clone() {
            Type::Unknown(depth) if depth > above => {
                *copies[ty].get_or_insert_with(|| self.make(Type::Unknown(self.depth)))
            }
            Type::Arrow(parts) => {
                let parts = parts.iter().map(|&t| self.instantiate(t, above, copies)).collect();
                self.make(Type::Arrow(parts))
            }
            _ => ty,
        }
    }

    fn infer(&mut self, mut term: &Term) -> Option<usize> {
        let (outer, mut parts) = (self.scope.len(), Vec::new());
        let ty = match term {
            Term::Var(index) => {
                let (ty, above) = self.scope[*index];
                self.instantiate(ty, above, &mut vec![None; self.types.len()])
            }
            Term::Number => self.make(Type::Int),
            Term::Lambda(_) => {
                while let Term::Lambda(body) = term
                    && (parts.is_empty() || self.joins())
                {
                    let param = self.make(Type::Unknown(self.depth));
                    self.scope.push((param, usize::MAX));
                    parts.push(param);
                    term = body;
                }
                parts.push(self.infer(term)?);
                self.make(Type::Arrow(parts))
            }
            Term::Apply(..) => {
                while let Term::Apply(function, operand) = term
                    && (parts.is_empty() || self.joins())
                {
                    parts.insert(0, self.infer(operand)?);
                    term = function;
                }
                let (function, result) = (self.infer(term)?, self.make(Type::Unknown(self.depth)));
                parts.push(result);
                let wanted = self.make(Type::Arrow(parts));
                self.unify(function, wanted).map(|()| result)?
            }
            Term::Let(value, body) => {
                self.depth += 1;
                let bound = self.infer(value)?;
                self.depth -= 1;
                self.scope.push((bound, self.depth));
                self.infer(body)?
            }
        };
        self.scope.truncate(outer);
        Some(ty)
    }
}

pub fn test() -> Outcome {
    let mut random = fastrand::Rng::with_seed(7);
    let terms = std::iter::repeat_with(|| {
        let size = random.usize(8..24);
        generate(&mut random, size, 0)
    });
    let terms = terms.filter(|term| (4..=MAX_SITES).contains(&term.sites()) && is_typable(term, 0));
    let mut partly_joined = 0;
    for term in terms.take(TERMS) {
        let typable = (0..1 << term.sites()).filter(|&choices| is_typable(&term, choices));
        let most = typable.map(u32::count_ones).max().unwrap_or(0) as usize;
        let mut job = Job::text("term.sml", format!("fun main () = {}", term.text(0)));
        job.options.verify = true;
        let printed = job.transform(&["uncurry"], &mut ()).expect("the term is well typed");
        // The term has no tuple of its own. The `()` of `main` may join its first lambda.
        let joined = printed.replace("((),", "").matches(',').count();
        assert_eq!(joined, most, "{}\nbecame\n{printed}", term.text(0));
        partly_joined += usize::from(0 < most && most < term.sites());
    }
    assert!(partly_joined > TERMS / 4, "only {partly_joined} terms were joined in part");
    Ok(())
}
