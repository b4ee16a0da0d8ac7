//! Random programs that are well typed and terminate, with ticks and errors in them.

use std::fmt;

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Bool,
    Var(String),
    /// The first part is `~` for an extensional type, and otherwise empty.
    Arrow(&'static str, Box<Ty>, Box<Ty>),
    Forall(&'static str, String, Box<Ty>),
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Int => write!(f, "int"),
            Ty::Bool => write!(f, "bool"),
            Ty::Var(name) => write!(f, "{name}"),
            Ty::Arrow("", param, result) => write!(f, "({param} -> {result})"),
            Ty::Arrow(_, param, result) => write!(f, "({param} ~> {result})"),
            Ty::Forall(tilde, name, body) => write!(f, "(forall{tilde} {name}. {body})"),
        }
    }
}

impl Ty {
    fn is_extensional(&self) -> bool {
        matches!(self, Ty::Arrow("~", ..) | Ty::Forall("~", ..))
    }

    /// Nothing is captured, since `new` is a base type or a fresh variable.
    fn replace(&self, old: &str, new: &Ty) -> Ty {
        let inside = |ty: &Ty| Box::new(ty.replace(old, new));
        match self {
            Ty::Var(name) if name == old => new.clone(),
            Ty::Arrow(tilde, param, result) => Ty::Arrow(tilde, inside(param), inside(result)),
            Ty::Forall(tilde, name, body) if name != old => {
                Ty::Forall(tilde, name.clone(), inside(body))
            }
            _ => self.clone(),
        }
    }
}

pub fn program(seed: u64) -> String {
    Generator { random: fastrand::Rng::with_seed(seed), scope: Vec::new(), names: 0 }
        .exp(&Ty::Int, 5)
}

struct Generator {
    random: fastrand::Rng,
    scope: Vec<(String, Ty)>,
    names: u32,
}

impl Generator {
    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn tilde(&mut self) -> &'static str {
        ["", "~", "~"][self.random.usize(..3)]
    }

    fn ty(&mut self, depth: u32) -> Ty {
        match self.random.u32(if depth == 0 { 0..3 } else { 1..9 }) {
            0 | 1 => Ty::Int,
            2 => Ty::Bool,
            3 => {
                let name = self.fresh("a");
                let var = Ty::Var(name.clone());
                let result = if self.random.bool() { var.clone() } else { self.ty(depth - 1) };
                let body = Ty::Arrow(self.tilde(), var.into(), result.into());
                Ty::Forall(self.tilde(), name, body.into())
            }
            _ => Ty::Arrow(self.tilde(), self.ty(depth - 1).into(), self.ty(depth - 1).into()),
        }
    }

    /// An expression in the scope of a new variable. Few spellings are used, so some are shadowed.
    fn under(&mut self, var: &Ty, ty: &Ty, depth: u32) -> (String, String) {
        let name = format!("x{}", self.random.u32(..12));
        let outer = self.scope.clone();
        self.scope.retain(|entry| entry.0 != name);
        self.scope.push((name.clone(), var.clone()));
        let body = self.exp(ty, depth);
        self.scope = outer;
        (name, body)
    }

    fn exp(&mut self, ty: &Ty, depth: u32) -> String {
        let Some(less) = depth.checked_sub(1) else { return self.value(ty, 0) };
        let other = self.ty(2);
        let text = match self.random.u32(..40) {
            0 if depth < 3 => format!("error @{ty}"),
            0..=3 => format!("tick {}", self.exp(ty, less)),
            4..=11 => {
                let value = self.exp(&other, less);
                let (name, body) = self.under(&other, ty, less);
                format!("let {name}: {other} = {value} in {body}")
            }
            12..=15 => {
                let function = Ty::Arrow(self.tilde(), other.clone().into(), ty.clone().into());
                format!("{} {}", self.exp(&function, less), self.exp(&other, less))
            }
            16..=17 => {
                let test = self.exp(&Ty::Bool, less);
                format!("if {test} then {} else {}", self.exp(ty, less), self.exp(ty, less))
            }
            18..=19 if !other.is_extensional() => {
                format!("seq {} {}", self.exp(&other, less), self.exp(ty, less))
            }
            20 => {
                let (name, tilde) = (self.fresh("loop"), self.tilde());
                let function = Ty::Arrow(tilde, Ty::Int.into(), ty.clone().into());
                let body =
                    format!("if n < 1 then {} else tick ({name} (n - 1))", self.exp(ty, less));
                format!("letrec {name}: {function} = \\{tilde}n: int. {body} in {name} 2")
            }
            21..=33 => return self.use_var(ty, less).unwrap_or_else(|| self.value(ty, less)),
            _ => return self.value(ty, less),
        };
        format!("({text})")
    }

    /// A variable in scope, applied until it has type `ty`.
    fn use_var(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let mut candidates = self.scope.clone();
        self.random.shuffle(&mut candidates);
        candidates.into_iter().find_map(|(name, mut current)| {
            let mut args = Vec::new();
            while current != *ty {
                current = match current {
                    Ty::Arrow(_, param, result) if depth > 0 => {
                        args.push(Ok(*param));
                        *result
                    }
                    Ty::Forall(_, var, body) => {
                        let arg = if *ty == Ty::Bool { Ty::Bool } else { Ty::Int };
                        args.push(Err(format!("@{arg}")));
                        body.replace(&var, &arg)
                    }
                    _ => return None,
                };
            }
            let args =
                args.into_iter().map(|arg| arg.map_or_else(|t| t, |t| self.exp(&t, depth - 1)));
            Some(format!("({name} {})", args.collect::<Vec<_>>().join(" ")))
        })
    }

    /// An expression whose form is that of its type.
    fn value(&mut self, ty: &Ty, depth: u32) -> String {
        if depth == 0
            && let Some(var) = self.use_var(ty, 0)
        {
            return var;
        }
        match ty {
            Ty::Int if depth == 0 => format!("(tick {})", self.random.u32(..10)),
            Ty::Bool if depth == 0 => self.random.bool().to_string(),
            Ty::Int | Ty::Bool => {
                let operators = if *ty == Ty::Int { &["+", "-", "*"][..] } else { &["<", "=="] };
                let operator = operators[self.random.usize(..operators.len())];
                format!("({} {operator} {})", self.exp(&Ty::Int, depth), self.exp(&Ty::Int, depth))
            }
            Ty::Var(_) => self.use_var(ty, 0).unwrap_or_else(|| format!("(error @{ty})")),
            Ty::Arrow(tilde, param, result) => {
                let (name, body) = self.under(param, result, depth);
                format!("(\\{tilde}{name}: {param}. {body})")
            }
            Ty::Forall(tilde, var, body) => {
                let name = self.fresh("b");
                let body = body.replace(var, &Ty::Var(name.clone()));
                format!("(/\\{tilde}{name}. {})", self.exp(&body, depth))
            }
        }
    }
}
