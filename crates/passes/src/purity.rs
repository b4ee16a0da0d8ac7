//! What evaluating an expression may do besides giving its value.

use korma_core::{Dec, Exp, ExpKind, Pat, PatKind, Prim, Program, Rule, TyConKind, Type};

/// In increasing order: a whole has the greatest effect of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It may be dropped, moved or shared.
    None,
    /// It reads mutable state or makes some, so it may be dropped but not moved.
    Observes,
    /// It may raise, loop or write.
    Any,
}

/// Whether `exp` cannot raise, loop or touch state.
pub fn is_pure(program: &Program, exp: Exp) -> bool {
    effect(program, exp) == Effect::None
}

/// The effect of `exp`, where any call may do anything.
pub fn effect(program: &Program, exp: Exp) -> Effect {
    let kind = &program[exp].kind;
    if let ExpKind::Fn(..) = kind {
        return Effect::None;
    }
    let mut worst = own_effect(program, exp);
    kind.for_each_child(|child| {
        if worst < Effect::Any {
            worst = worst.max(effect(program, child));
        }
    });
    worst
}

/// The effect of `exp` apart from those of the expressions inside it.
pub fn own_effect(program: &Program, exp: Exp) -> Effect {
    match &program[exp].kind {
        ExpKind::Const(_)
        | ExpKind::Var(..)
        | ExpKind::Record(_)
        | ExpKind::Select(..)
        | ExpKind::Con(..)
        | ExpKind::List(_)
        | ExpKind::Fn(..)
        | ExpKind::If(..) => Effect::None,
        ExpKind::Prim(prim, args) => prim_effect(program, *prim, args, program[exp].ty),
        ExpKind::Let(decs, _) => greatest(decs.iter().map(|dec| binding_effect(program, dec))),
        ExpKind::Case(_, rules) if is_exhaustive(program, rules) => {
            greatest(rules.iter().flat_map(|rule| &*rule.pats).map(|&pat| reading(program, pat)))
        }
        ExpKind::Case(..) | ExpKind::Apply(..) | ExpKind::Raise(_) | ExpKind::Handle(..) => {
            Effect::Any
        }
    }
}

/// The effect of `dec` apart from that of its expression.
pub fn binding_effect(program: &Program, dec: &Dec) -> Effect {
    match *dec {
        Dec::Val { pat, .. } if is_irrefutable(program, pat) => reading(program, pat),
        Dec::Val { .. } => Effect::Any,
        Dec::Fun { .. } => Effect::None,
        Dec::Exception(_) => Effect::Observes,
    }
}

/// Whether `pat` matches every value of its type.
pub fn is_irrefutable(program: &Program, pat: Pat) -> bool {
    let kind = &program[pat].kind;
    let head_matches = match *kind {
        PatKind::Wild | PatKind::Var(..) | PatKind::Record(_) | PatKind::Ref(_) => true,
        PatKind::Const(_) => false,
        PatKind::Con(con, _) => {
            matches!(&program[program[con].tycon].kind, TyConKind::Data(cons) if cons.len() == 1)
        }
    };
    head_matches && kind.children().iter().all(|&child| is_irrefutable(program, child))
}

/// Whether one of `rules` must apply. It may answer no for a match that takes long to analyze.
pub fn is_exhaustive(program: &Program, rules: &[Rule]) -> bool {
    if rules.iter().any(|rule| rule.pats.iter().all(|&pat| is_irrefutable(program, pat))) {
        return true;
    }
    let rows = rules.iter().map(|rule| rule.pats.iter().copied().map(Some).collect()).collect();
    covers(program, rows, &mut (1024 * rules.len()))
}

/// Whether every row of values matches one of `rows`, in which `None` matches anything.
fn covers(program: &Program, mut rows: Vec<Vec<Option<Pat>>>, fuel: &mut usize) -> bool {
    let Some(left) = fuel.checked_sub(rows.len()) else { return false };
    *fuel = left;
    if rows.first().is_none_or(Vec::is_empty) {
        return !rows.is_empty();
    }
    let test = |mut pat: Option<Pat>| loop {
        match &program[pat?].kind {
            PatKind::Wild => return None,
            PatKind::Var(_, inner) => pat = *inner,
            kind => return Some(kind),
        }
    };
    let column: Vec<Option<&PatKind>> = rows.iter_mut().map(|row| test(row.pop()?)).collect();
    let mut covers_where = |width: usize, applies: &dyn Fn(&PatKind) -> bool| {
        let specialized = rows.iter().zip(&column).filter(|(_, kind)| kind.is_none_or(applies));
        let specialized = specialized.map(|(row, kind)| {
            let parts = (0..width).map(|i| kind.map(|kind| kind.children()[i]));
            row.iter().copied().chain(parts).collect()
        });
        covers(program, specialized.collect(), fuel)
    };
    match column.iter().find_map(|&kind| kind) {
        Some(kind @ (PatKind::Record(_) | PatKind::Ref(_))) => {
            covers_where(kind.children().len(), &|_| true)
        }
        Some(PatKind::Con(con, _))
            if let TyConKind::Data(all) = &program[program[*con].tycon].kind
                && all.len() <= column.len() =>
        {
            all.iter().all(|&con| {
                let applies = |kind: &PatKind| matches!(*kind, PatKind::Con(c, _) if c == con);
                covers_where(usize::from(program[con].arg.is_some()), &applies)
            })
        }
        _ => covers_where(0, &|_| false),
    }
}

fn greatest(effects: impl Iterator<Item = Effect>) -> Effect {
    effects.max().unwrap_or(Effect::None)
}

fn reading(program: &Program, pat: Pat) -> Effect {
    match &program[pat].kind {
        PatKind::Ref(_) => Effect::Observes,
        kind => greatest(kind.children().iter().map(|&child| reading(program, child))),
    }
}

/// An unchecked primitive counts as an observer: it must not move above the test that guards it.
fn prim_effect(program: &Program, prim: Prim, args: &[Exp], result: Type) -> Effect {
    use Prim::*;
    match prim {
        Add | Subtract | Multiply | Negate | Abs => match program.tycon_kind(result) {
            Some(TyConKind::Word(_) | TyConKind::IntInf) => Effect::None,
            // The rounding mode is state.
            Some(TyConKind::Real(_)) => Effect::Observes,
            _ => Effect::Any,
        },
        Div | Mod | Quot | Rem => match &program[args[1]].kind {
            ExpKind::Const(korma_core::Const::Int(divisor)) if **divisor > 0.into() => Effect::None,
            _ => Effect::Any,
        },
        Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual | InBounds | And | Or
        | Xor | Not | LeadingZeros | CountOnes | Reinterpret | IsSmall | Floor | Ceil | Trunc
        | RoundEven | Length | ExnName | HoldsPointer => Effect::None,
        Divide | Sqrt | Convert | UncheckedAdd | UncheckedSubtract | ShiftLeft | ShiftRight
        | ShiftRightSigned | Identical | Ref | Deref | Allocate | Index | Freeze | Load => {
            Effect::Observes
        }
        Foreign(foreign) if program.foreigns[foreign].pure => Effect::Observes,
        Assign | Update | Copy | Store | Rarely | Foreign(_) => Effect::Any,
    }
}
