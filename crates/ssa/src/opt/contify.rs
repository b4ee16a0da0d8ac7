//! Contification: a function that always returns to one place becomes blocks there.
//!
//! Implements the dominator analysis of Fluet and Weeks, "Contification Using Dominators". The rule:
//! `f` moves to the outermost return point or function that dominates it in the graph of calls, if
//! there is one below the root.
//!
//! Departs from the paper: a return point includes its exception handler, and no function grows
//! past a limit.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexMap;
use korma_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::calls;
use super::cost::{self, MAX_SIZE};
use super::graft::{self, Continuation};
use super::local::simplify;
use crate::cfg::{self, Dominators};
use crate::{Block, Exit, Func, Function, Program};

/// A function, and the place in it to which calls return. A function's tail calls return to the
/// default continuation.
type Home = (Func, Continuation);

pub fn contify(program: &mut Program) {
    calls::drop_unreachable(program);
    let mut groups: Vec<(Home, Vec<Func>)> = find_homes(program).into_iter().collect();
    attribute_to_sole_calls(program, groups.iter().flat_map(|group| &group.1).copied());
    // A function takes in its own guests before it moves, and functions are numbered bottom up.
    groups.sort_by_key(|group| group.0.0);
    let mut sizes: Vec<usize> = program.functions.values().map(cost::size).collect();
    let mut grown: SecondaryMap<Func, bool> = SecondaryMap::new();
    for groups in groups.chunk_by(|a, b| a.0.0 == b.0.0) {
        let host = groups[0].0.0;
        let mut entries: FxHashMap<Func, Block> = FxHashMap::default();
        for ((_, continuation), guests) in groups {
            let size = sizes[host.index()] + guests.iter().map(|g| sizes[g.index()]).sum::<usize>();
            if size <= MAX_SIZE {
                sizes[host.index()] = size;
                move_home(program, host, *continuation, guests, &mut entries);
                guests.iter().for_each(|&guest| grown[guest] = false);
                grown[host] = true;
            }
        }
        for data in program.functions[host].blocks.values_mut() {
            if let Some((callee, args)) = data.exit.call()
                && let Some(&entry) = entries.get(&callee)
            {
                data.exit = Exit::Jump(entry, args.clone());
            }
        }
    }
    for (func, _) in grown.iter().filter(|entry| *entry.1) {
        simplify(func, &mut program.functions[func], &mut program.tables);
    }
    calls::drop_unreachable(program);
}

/// Blames each function that other functions call from just one place on that place.
fn attribute_to_sole_calls(program: &mut Program, moving: impl Iterator<Item = Func>) {
    let mut places: FxHashMap<Func, Span> = FxHashMap::default();
    for (caller, function) in &program.functions {
        for block in function.blocks.values() {
            if let Some((callee, _)) = block.exit.call().filter(|call| call.0 != caller) {
                let place = places.entry(callee).or_insert(block.span);
                *place = if *place == block.span { block.span } else { Span::NONE };
            }
        }
    }
    for func in moving {
        graft::attribute(
            &mut program.functions[func],
            places.get(&func).copied().unwrap_or_default(),
        );
    }
}

fn move_home(
    program: &mut Program,
    host: Func,
    continuation: Continuation,
    guests: &[Func],
    entries: &mut FxHashMap<Func, Block>,
) {
    for &guest in guests {
        let Function { name, span, .. } = program.functions[guest];
        let empty = Function::new(name, span, &[], Vec::new());
        let body = std::mem::replace(&mut program.functions[guest], empty);
        let host = &mut program.functions[host];
        host.trail.note_guest(body.trail.clone(), None, None);
        entries.insert(guest, Block::new(host.blocks.len() + body.entry.index()));
        graft::adopt(host, body).for_each(|block| continuation.redirect(host, block));
    }
}

/// The block that `block` only hands its parameters on to, or else `block`.
fn destination(function: &Function, block: Block) -> Block {
    match &function.blocks[block].exit {
        Exit::Jump(target, args)
            if function.blocks[block].insts.is_empty() && *args == function.param_values(block) =>
        {
            *target
        }
        _ => block,
    }
}

/// A node of the graph of calls: the root, a function, or a return point.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Node(u32);
cranelift_entity::entity_impl!(Node);

fn find_homes(program: &Program) -> IndexMap<Home, Vec<Func>, FxBuildHasher> {
    // The root is node 0, and the entry at index `i` is node `i + 1`.
    let mut edges: IndexMap<Home, Vec<Func>, FxBuildHasher> = program
        .functions
        .keys()
        .map(|func| ((func, Continuation::default()), Vec::new()))
        .collect();
    for (func, function) in &program.functions {
        let preds = cfg::predecessors(function);
        // Only a join can stand for the blocks that forward to it.
        let shared = |block| Some(destination(function, block)).filter(|&to| preds[to].len() > 1);
        let place = |block| shared(block).filter(|&to| to > block).unwrap_or(block);
        let mut returns: FxHashMap<Continuation, usize> = FxHashMap::default();
        let calls = || function.blocks.values().filter_map(|b| Some((b.exit.call()?.0, &b.exit)));
        let merged = |exit| {
            let Continuation { next, handler } = Continuation::of(exit);
            Continuation { next: next.map(place), handler: handler.map(place) }
        };
        calls().for_each(|(_, exit)| *returns.entry(merged(exit)).or_default() += 1);
        for (callee, exit) in calls() {
            let alone = returns[&merged(exit)] == 1;
            let continuation = if alone { Continuation::of(exit) } else { merged(exit) };
            edges.entry((func, continuation)).or_default().push(callee);
        }
    }

    let functions = program.functions.len();
    let stays = |func: Func| program.functions[func].top_level || program.functions[func].cold;
    let successors = |node: Node, visit: &mut dyn FnMut(Node)| match node.index().checked_sub(1) {
        Some(index) => edges[index].iter().for_each(|callee| visit(Node::new(callee.index() + 1))),
        None => (0..edges.len())
            .filter(|&index| index >= functions || stays(Func::new(index)))
            .for_each(|index| visit(Node::new(index + 1))),
    };
    let order = cfg::reverse_postorder(Node(0), edges.len() + 1, successors);
    let mut places = vec![0; edges.len() + 1];
    order.iter().enumerate().for_each(|(place, node)| places[node.index()] = place);
    let mut preds = vec![Vec::new(); order.len()];
    for (place, &node) in order.iter().enumerate() {
        successors(node, &mut |next| preds[places[next.index()]].push(place));
    }
    let dominators = Dominators::new(order.len(), |place| preds[place].iter().copied());

    let mut outermost: Vec<usize> = (0..order.len()).collect();
    let mut groups: IndexMap<Home, Vec<Func>, FxBuildHasher> = IndexMap::default();
    for place in (1..order.len()).filter(|&place| dominators.parent(place) != 0) {
        outermost[place] = outermost[dominators.parent(place)];
        if let Some((&home, _)) = edges.get_index(order[outermost[place]].index() - 1) {
            groups.entry(home).or_default().push(Func::new(order[place].index() - 1));
        }
    }
    groups
}
