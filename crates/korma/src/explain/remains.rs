//! What the first-order program says: which calls are left, and where closures are made.

use korma_core::{Dec, Exp, ExpKind, Program, Span, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::executable::Executable;

#[derive(Default)]
pub struct Remains {
    /// The calls, but for those in functions that the executable has lost.
    pub sites: Vec<Site>,
    /// The functions that each function names.
    callees: FxHashMap<Var, Vec<Var>>,
    /// How often the argument of each constructor is made. Equal closures share a constructor, so
    /// the executable cannot tell that of each.
    pub makings: FxHashMap<Exp, Frequency>,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    pub callee: Var,
    /// The place of the callee's name, and that of the first operand, which may be a closure.
    pub name: Span,
    pub first: Option<Span>,
}

/// How often some code can run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Frequency {
    /// It is in a function that is gone, or it makes a constant.
    Never,
    Once,
    Any,
}

impl Remains {
    pub fn of(core: &Program, executable: &Executable) -> Remains {
        let mut remains = Remains::default();
        for dec in &core.decs {
            let Dec::Fun { bindings, .. } = dec else {
                dec.for_each_child(|exp| remains.read(core, exp, Frequency::Once));
                continue;
            };
            for binding in bindings.iter() {
                let is_left = executable.code.contains_key(&binding.var);
                let frequency = if is_left { Frequency::Any } else { Frequency::Never };
                let first = remains.sites.len();
                remains.read(core, binding.lambda, frequency);
                let callees = remains.sites[first..].iter().map(|site| site.callee);
                remains.callees.insert(binding.var, callees.collect());
            }
        }
        remains
    }

    /// Whether `function` can reach itself without a call of any of the `choosers`.
    pub fn is_recursive(&self, function: Var, choosers: &FxHashSet<Var>) -> bool {
        let (mut pending, mut seen) = (vec![function], FxHashSet::default());
        while let Some(caller) = pending.pop() {
            let callees = self.callees.get(&caller).into_iter().flatten();
            for &callee in callees.filter(|callee| !choosers.contains(callee)) {
                if callee == function {
                    return true;
                }
                pending.extend(seen.insert(callee).then_some(callee));
            }
        }
        false
    }

    fn read(&mut self, core: &Program, root: Exp, frequency: Frequency) {
        core.walk(root, &mut |exp| match core[exp].kind {
            ExpKind::Apply(operator, ref operands) if frequency > Frequency::Never => {
                if let ExpKind::Var(callee, _) = core[operator].kind {
                    let (span, name) = (core[exp].span, core[operator].span);
                    let first = operands.first().map(|&first| core[first].span);
                    self.sites.push(Site { span, callee, name, first });
                }
            }
            ExpKind::Con(_, Some(argument)) => {
                let own = if is_constant(core, argument) { Frequency::Never } else { frequency };
                self.makings.insert(argument, own);
            }
            _ => {}
        });
    }
}

fn is_constant(core: &Program, exp: Exp) -> bool {
    match &core[exp].kind {
        ExpKind::Const(_) | ExpKind::Con(_, None) => true,
        ExpKind::Record(fields) => fields.iter().all(|field| is_constant(core, field.1)),
        _ => false,
    }
}
