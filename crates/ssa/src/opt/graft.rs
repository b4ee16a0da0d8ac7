//! Copying code from one function to another.

use cranelift_entity::EntityRef;
use korma_syntax::Span;
use rustc_hash::FxHashMap;

use crate::{Block, BlockData, Exit, Function, Value, Var};

/// Where the results and the exceptions of grafted code go: to a block, by a jump, or out of the
/// function.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Continuation {
    pub next: Option<Block>,
    pub handler: Option<Block>,
}

impl Continuation {
    /// That of a call.
    pub fn of(exit: &Exit) -> Continuation {
        match *exit {
            Exit::Call { next, handler, .. } => Continuation { next: Some(next), handler },
            _ => Continuation::default(),
        }
    }

    /// Sends here what `block` would have sent out of its function.
    pub fn redirect(self, host: &mut Function, block: Block) {
        let mut exit = std::mem::take(&mut host.blocks[block].exit);
        let mut toward = |to: Block| host.add_forwarder(&host.param_types(to), to);
        exit = match (exit, self.next, self.handler) {
            (Exit::Return(results), Some(next), _) => Exit::Jump(next, results),
            (Exit::Raise(packet), _, Some(handler)) => Exit::Jump(handler, [packet][..].into()),
            (Exit::TailCall { callee, args }, Some(next), handler) => {
                Exit::Call { callee, args, next: toward(next), handler: handler.map(toward) }
            }
            (Exit::Call { callee, args, next, handler: None }, _, handler) => {
                Exit::Call { callee, args, next, handler: handler.map(toward) }
            }
            (exit, ..) => exit,
        };
        host.blocks[block].exit = exit;
    }
}

fn rename(data: &mut BlockData, mut var: impl FnMut(Var) -> Var, block: impl Fn(Block) -> Block) {
    let results = data.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
    data.params.iter_mut().chain(results).for_each(|bound| *bound = var(*bound));
    for operand in data.operands_mut() {
        if let Value::Var(used) = operand {
            *used = var(*used);
        }
    }
    data.exit.for_each_successor_mut(|next| *next = block(*next));
}

/// Adds the blocks of `guest` to `host`, exits unchanged. Gives them in order.
pub fn adopt(host: &mut Function, guest: Function) -> impl Iterator<Item = Block> + Clone + use<> {
    let (first_var, first_block) = (host.vars.len(), host.blocks.len());
    guest.vars.values().for_each(|&ty| _ = host.vars.push(ty));
    for (_, mut data) in guest.blocks {
        let block = |block: Block| Block::new(first_block + block.index());
        rename(&mut data, |var| Var::new(first_var + var.index()), block);
        host.blocks.push(data);
    }
    (first_block..host.blocks.len()).map(Block::new)
}

/// Puts the code of `body` that has no place in the user's source at the place of its `call`.
pub fn attribute(body: &mut Function, call: Span) {
    let unplaced = body.blocks.values_mut().filter(|block| block.span == Span::NONE);
    unplaced.for_each(|block| block.span = call);
}

/// Replaces the call that ends `block` by the sorted function `body`.
pub fn replace_call(host: &mut Function, block: Block, mut body: Function) {
    attribute(&mut body, host.blocks[block].span);
    let call = std::mem::take(&mut host.blocks[block].exit);
    host.blocks[block].exit = Exit::Jump(host.blocks.next_key(), call.operands().into());
    adopt(host, body).for_each(|block| Continuation::of(&call).redirect(host, block));
}

/// Some blocks of a function, on their way to becoming a function of their own.
#[derive(Default)]
pub struct Excerpt {
    /// The first is the entry, and each comes after those that dominate it.
    pub blocks: Vec<(Block, BlockData)>,
}

impl Excerpt {
    pub fn finish(self, source: &Function) -> Function {
        let mut function = Function::new(source.name, source.span, &[], source.results.clone());
        function.blocks.clear();
        let numbers = self.blocks.iter().enumerate().map(|(i, entry)| (entry.0, Block::new(i)));
        let numbers: FxHashMap<Block, Block> = numbers.collect();
        let mut vars: FxHashMap<Var, Var> = FxHashMap::default();
        for (_, mut data) in self.blocks {
            let var =
                |var| *vars.entry(var).or_insert_with(|| function.vars.push(source.vars[var]));
            rename(&mut data, var, |block| numbers[&block]);
            function.blocks.push(data);
        }
        function
    }
}
