//! The restricted typing rules of eta-long form (Figure 6), for terms that are well typed.

use crate::term::{Arena, Arg, Let, Node, Term};
use crate::types::Kind;

/// `Γ ⊢η^E e : τ`: the term has a `\~` for each extensional arrow and quantifier of its type.
pub fn is_expanded(arena: &Arena, term: Term) -> bool {
    match arena[term] {
        // η⇝I, η∀~
        Node::Lambda(Kind::E, _, body) => is_expanded(arena, body),
        // V
        _ => arena.kind(term) == Kind::V && is_eta_long(arena, term),
    }
}

/// `Γ ⊢η e : τ`: the term may lack abstractions, for its context supplies the arguments.
fn is_eta_long(arena: &Arena, term: Term) -> bool {
    let all = |terms: &[Term]| terms.iter().all(|&term| is_eta_long(arena, term));
    match arena[term] {
        // ηVar, ηError
        Node::Var(_) | Node::Error(_) | Node::Int(_) | Node::Bool(_) => true,
        // η→I, η∀I
        Node::Lambda(_, _, body) => is_expanded(arena, body),
        // η→Ex, η→E
        Node::Apply(function, Arg::Term(operand)) => {
            (matches!(arena[operand], Node::Var(_)) || is_expanded(arena, operand))
                && all(&[function])
        }
        // η∀E
        Node::Apply(function, Arg::Type(_)) => all(&[function]),
        Node::Let(Let { value, body, .. }) => is_expanded(arena, value) && all(&[body]),
        Node::If(test, yes, no) => all(&[test, yes, no]),
        Node::Binary(_, left, right) | Node::Seq(left, right) => all(&[left, right]),
        Node::Tick(operand) => all(&[operand]),
    }
}
