//! The checker rejects each kind of ill-formed program, and says why.

use korma_core::{Binding, Const, Dec, Defaults, Exp, ExpKind, List, Prim, Program, Scoping, Span};
use korma_core::{TyVarData, Var, check, check_first_order};

fn program() -> Program {
    Program::new(&Defaults::default())
}

fn int(program: &mut Program, value: i128) -> Exp {
    program.exp(ExpKind::Const(Const::int(value)), program.builtins.int, Span::NONE)
}

fn int_var(program: &mut Program, name: &str) -> Var {
    program.fresh_var(name, program.builtins.int, Span::NONE)
}

fn declare(program: &mut Program, var: Var, exp: Exp) {
    let dec = program.val(var, exp);
    program.decs.push(dec);
}

/// `val it = exp`.
fn evaluate(program: &mut Program, exp: Exp) {
    let var = program.fresh_var("it", program[exp].ty, Span::NONE);
    declare(program, var, exp);
}

/// `fun f x = body`.
fn function(program: &mut Program, body: Exp) -> Var {
    let param = int_var(program, "x");
    let lambda = program.lambda([param], body, Span::NONE);
    let var = program.fresh_var("f", program[lambda].ty, Span::NONE);
    let bindings = [Binding { var, lambda }].into();
    program.decs.push(Dec::Fun { tyvars: List::default(), bindings });
    var
}

#[track_caller]
fn assert_fault(verdict: Result<(), String>, expected: &str) {
    let fault = verdict.expect_err("the program is ill formed");
    assert!(fault.contains(expected), "{fault}");
}

#[test]
fn a_shared_expression() {
    let mut p = program();
    let one = int(&mut p, 1);
    let pair = p.tuple(&[one, one], Span::NONE);
    evaluate(&mut p, pair);
    assert_fault(check(&p), "has two parents");
}

#[test]
fn a_variable_with_two_binders() {
    let mut p = program();
    let x = int_var(&mut p, "x");
    for value in [1, 2] {
        let exp = int(&mut p, value);
        declare(&mut p, x, exp);
    }
    assert_fault(check(&p), "is bound twice");
}

#[test]
fn a_variable_after_its_scope() {
    let mut p = program();
    let (x, one) = (int_var(&mut p, "x"), int(&mut p, 1));
    let (dec, inside, outside) =
        (p.val(x, one), p.use_var(x, Span::NONE), p.use_var(x, Span::NONE));
    let block = p.let_in(vec![dec], inside);
    let pair = p.tuple(&[block, outside], Span::NONE);
    evaluate(&mut p, pair);
    assert_fault(check(&p), "is not in scope");
}

#[test]
fn a_later_global_needs_global_scoping() {
    let mut p = program();
    let (late, one) = (int_var(&mut p, "late"), int(&mut p, 1));
    let body = p.use_var(late, Span::NONE);
    function(&mut p, body);
    declare(&mut p, late, one);
    assert_fault(check(&p), "`late` (var0) is not in scope");
    p.scoping = Scoping::Global;
    assert_eq!(check(&p), Ok(()));
}

#[test]
fn an_operand_of_the_wrong_type() {
    let mut p = program();
    let body = int(&mut p, 1);
    let f = function(&mut p, body);
    let (f, unit) = (p.use_var(f, Span::NONE), p.tuple(&[], Span::NONE));
    let call = p.apply(f, [unit], Span::NONE);
    evaluate(&mut p, call);
    assert_fault(check(&p), "an operand has type `unit` instead of `int");
}

#[test]
fn a_literal_out_of_range() {
    let mut p = program();
    let least = int(&mut p, i64::MIN.into());
    evaluate(&mut p, least);
    assert_eq!(check(&p), Ok(()));
    let too_large = int(&mut p, 1 << 63);
    evaluate(&mut p, too_large);
    assert_fault(check(&p), "the literal");
}

#[test]
fn type_variables_need_a_binder_and_a_value() {
    let mut p = program();
    let tyvar = p.tyvars.push(TyVarData { equality: false });
    let element = p.types.var(tyvar);
    let list = p.types.app(p.builtins.list, [element]);
    let cell = p.types.app(p.builtins.reference, [list]);
    let empty = p.exp(ExpKind::List(List::default()), list, Span::NONE);
    let reference = p.exp(ExpKind::Prim(Prim::Ref, [empty].into()), cell, Span::NONE);
    let var = p.fresh_var("r", cell, Span::NONE);

    let mut unbound = p.clone();
    declare(&mut unbound, var, reference);
    assert_fault(check(&unbound), "is not in scope in");

    p[var].tyvars = [tyvar].into();
    declare(&mut p, var, reference);
    assert_fault(check(&p), "not a value");
}

#[test]
fn a_function_value_is_not_first_order() {
    let mut p = program();
    let (body, operand) = (int(&mut p, 1), int(&mut p, 2));
    let f = function(&mut p, body);
    let (called, passed) = (p.use_var(f, Span::NONE), p.use_var(f, Span::NONE));
    let call = p.apply(called, [operand], Span::NONE);
    evaluate(&mut p, call);
    assert_eq!(check_first_order(&p), Ok(()));
    evaluate(&mut p, passed);
    assert_eq!(check(&p), Ok(()));
    assert_fault(check_first_order(&p), "a value has the type");
}
