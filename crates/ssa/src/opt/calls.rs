//! The call graph.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{Con, Const, Exit, Func, Function, Op, Program, cfg};

/// The functions that `main` reaches, each after those that it calls but for recursion.
pub fn bottom_up(program: &Program) -> Vec<Func> {
    let mut order = cfg::reverse_postorder(program.main, program.functions.len(), |func, visit| {
        program.functions[func].callees().for_each(visit);
    });
    order.reverse();
    order
}

/// Drops the functions that nothing calls, and numbers the rest in the order of [`bottom_up`].
pub fn drop_unreachable(program: &mut Program) {
    let order = bottom_up(program);
    let mut numbers = vec![program.main; program.functions.len()];
    for (number, func) in order.iter().enumerate() {
        numbers[func.index()] = Func::new(number);
    }
    let functions = std::mem::take(&mut program.functions);
    let mut functions: Vec<Option<Function>> = functions.into_iter().map(|f| Some(f.1)).collect();
    program.functions = order
        .iter()
        .filter_map(|func| functions[func.index()].take())
        .collect::<PrimaryMap<_, _>>();
    program.main = numbers[program.main.index()];
    for data in program.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        if let Some((callee, _)) = data.exit.call_mut() {
            *callee = numbers[callee.index()];
        }
    }
}

pub struct CallGraph {
    /// How many calls name each function.
    pub sites: SecondaryMap<Func, usize>,
    /// It may be called while it runs.
    pub recursive: SecondaryMap<Func, bool>,
    /// A loop or a recursion leads to it.
    pub repeated: SecondaryMap<Func, bool>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let (mut sites, mut recursive) = (SecondaryMap::new(), SecondaryMap::new());
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        program.functions.keys().for_each(|_| _ = graph.add_node(()));
        for (func, function) in &program.functions {
            for callee in function.callees() {
                sites[callee] += 1;
                recursive[func] |= callee == func;
                graph.add_edge(NodeIndex::new(func.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let mut repeated: SecondaryMap<Func, bool> = SecondaryMap::new();
        // Callers come first.
        for component in petgraph::algo::kosaraju_scc(&graph).iter().rev() {
            for func in component.iter().map(|node| Func::new(node.index())) {
                recursive[func] |= component.len() > 1;
                repeated[func] |= recursive[func];
                let function = &program.functions[func];
                let in_cycles = if repeated[func] { Vec::new() } else { cfg::in_cycles(function) };
                for (block, data) in &function.blocks {
                    if let Some((callee, _)) = data.exit.call() {
                        repeated[callee] |= repeated[func] || in_cycles[block.index()];
                    }
                }
            }
        }
        CallGraph { sites, recursive, repeated }
    }
}

/// The constructor of each object that the program builds at run time, and whether a loop or a
/// recursion leads there.
pub fn constructions(program: &Program) -> Vec<(Con, bool)> {
    let (graph, mut found) = (CallGraph::new(program), Vec::new());
    for func in bottom_up(program) {
        let function = &program.functions[func];
        for (data, in_cycle) in function.blocks.values().zip(cfg::in_cycles(function)) {
            found.extend(data.insts.iter().filter_map(|inst| match inst.op {
                Op::Construct(con) | Op::Reserve(con) => {
                    Some((con, in_cycle || graph.repeated[func]))
                }
                _ => None,
            }));
        }
    }
    found
}

/// For each result of `function`, the constant that it always is. Even a tail call of itself may
/// give another, since that call may yet take a shortcut that the function no longer has.
pub fn fixed_results(function: &Function) -> Vec<Option<Const>> {
    let exits = || function.blocks.values().map(|data| &data.exit);
    let delegates = exits().any(|exit| matches!(exit, Exit::TailCall { .. }));
    let fixed = |index: usize| {
        let returns = exits().filter(|exit| matches!(exit, Exit::Return(_)));
        let mut values = returns.map(|exit| exit.operands()[index]);
        values.next().filter(|&first| !delegates && values.all(|value| value == first))?.constant()
    };
    (0..function.results.len()).map(fixed).collect()
}
