//! The control-flow graph of a function: its order, predecessors and dominators.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

use crate::{Block, BlockData, Function};

/// The nodes that `root` reaches, each before its successors but for edges that close a cycle.
pub fn reverse_postorder<N: EntityRef>(
    root: N,
    count: usize,
    mut successors: impl FnMut(N, &mut dyn FnMut(N)),
) -> Vec<N> {
    let mut seen = vec![false; count];
    let mut order = Vec::with_capacity(count);
    let mut stack = vec![(root, false)];
    while let Some((node, finished)) = stack.pop() {
        if finished {
            order.push(node);
        } else if !std::mem::replace(&mut seen[node.index()], true) {
            stack.push((node, true));
            successors(node, &mut |next| {
                if !seen[next.index()] {
                    stack.push((next, false));
                }
            });
        }
    }
    order.reverse();
    order
}

/// The dominator tree of a graph, by Cooper, Harvey and Kennedy, "A Simple, Fast Dominance
/// Algorithm". Nodes are their positions in reverse postorder.
pub struct Dominators {
    parents: Vec<u32>,
    /// Each node's place in a preorder of the tree, and the place after its last descendant.
    spans: Vec<(u32, u32)>,
}

impl Dominators {
    pub fn new<I: DoubleEndedIterator<Item = usize>>(
        count: usize,
        predecessors: impl Fn(usize) -> I,
    ) -> Dominators {
        const UNSET: u32 = u32::MAX;
        let mut parents = vec![UNSET; count];
        parents[0] = 0;
        // The last join that climbed past each node, so that a join of the many exits of one long
        // chain climbs that chain once.
        let (mut climbed, mut join) = (vec![0usize; count], 0);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for node in 1..count {
                join += 1;
                let known = predecessors(node).rev().filter(|&p| parents[p] != UNSET);
                let is_new =
                    &mut |below: usize| std::mem::replace(&mut climbed[below], join) != join;
                let parent = known.reduce(|a, b| meet(&parents, a, b, &mut *is_new));
                let parent = parent.map_or(UNSET, |parent| parent as u32);
                changed |= std::mem::replace(&mut parents[node], parent) != parent;
            }
        }

        let mut sizes = vec![1; count];
        for node in (1..count).rev() {
            sizes[parents[node] as usize] += sizes[node];
        }
        let mut spans = vec![(0, 1); count];
        for node in 1..count {
            let parent = &mut spans[parents[node] as usize];
            let start = parent.1;
            parent.1 += sizes[node];
            spans[node] = (start, start + 1);
        }
        Dominators { parents, spans }
    }

    pub fn parent(&self, node: usize) -> usize {
        self.parents[node] as usize
    }

    pub fn dominates(&self, above: usize, below: usize) -> bool {
        let (start, end) = self.spans[above];
        (start..end).contains(&self.spans[below].0)
    }
}

/// The nearest common ancestor. It is `a` if the way up from `b` comes to a node that is not new.
fn meet(
    parents: &[u32],
    mut a: usize,
    mut b: usize,
    mut is_new: impl FnMut(usize) -> bool,
) -> usize {
    while a != b {
        if a > b {
            a = parents[a] as usize;
        } else if is_new(b) {
            b = parents[b] as usize;
        } else {
            break;
        }
    }
    a
}

pub type Predecessors = SecondaryMap<Block, SmallVec<[Block; 4]>>;

/// The graph of a function whose blocks are numbered in reverse postorder, as [`sort`] leaves them.
pub struct Cfg {
    /// In increasing order.
    pub preds: Predecessors,
    dominators: Dominators,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let preds = predecessors(function);
        let dominators = Dominators::new(function.blocks.len(), |node| {
            preds[Block::new(node)].iter().map(|pred| pred.index())
        });
        Cfg { preds, dominators }
    }

    pub fn dominates(&self, above: Block, below: Block) -> bool {
        self.dominators.dominates(above.index(), below.index())
    }

    /// The nearest block that dominates `block` and is not it. The entry is its own.
    pub fn parent(&self, block: Block) -> Block {
        Block::new(self.dominators.parent(block.index()))
    }

    /// The nearest block that dominates both.
    pub fn meet(&self, a: Block, b: Block) -> Block {
        // Most often one is the answer, and the way up from the other may be long.
        if self.dominates(a.min(b), a.max(b)) {
            return a.min(b);
        }
        Block::new(meet(&self.dominators.parents, a.index(), b.index(), |_| true))
    }

    /// The blocks before `block` that lead to it, and those that lead back to it.
    pub fn entries_and_latches(&self, block: Block) -> (&[Block], &[Block]) {
        let preds = &self.preds[block];
        preds.split_at(preds.partition_point(|&pred| pred < block))
    }

    /// Whether an edge leads back to `block`, from itself or a later one.
    pub fn is_reentered(&self, block: Block) -> bool {
        self.preds[block].last().is_some_and(|&last| last >= block)
    }
}

pub fn predecessors(function: &Function) -> Predecessors {
    let mut preds: Predecessors = SecondaryMap::new();
    preds.resize(function.blocks.len());
    for (block, data) in &function.blocks {
        data.exit.for_each_successor(|next| preds[next].push(block));
    }
    preds
}

/// Drops the unreachable blocks, and numbers the rest in reverse postorder. A pass that goes
/// through them by number then meets each definition before its uses.
pub fn sort(function: &mut Function) {
    let order = reachable(function);
    if order.iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut numbers = vec![function.entry; function.blocks.len()];
    for (number, block) in order.iter().enumerate() {
        numbers[block.index()] = Block::new(number);
    }
    let mut blocks: PrimaryMap<Block, BlockData> = PrimaryMap::with_capacity(order.len());
    for block in order {
        let mut data = std::mem::take(&mut function.blocks[block]);
        data.exit.for_each_successor_mut(|next| *next = numbers[next.index()]);
        blocks.push(data);
    }
    function.blocks = blocks;
    function.entry = Block::new(0);
}

/// The predecessors of each block, of a function whose blocks may be in any order or unreachable.
pub fn reachable_predecessors(function: &Function) -> Predecessors {
    let mut preds = Predecessors::new();
    preds.resize(function.blocks.len());
    for block in reachable(function) {
        function.blocks[block].exit.for_each_successor(|next| preds[next].push(block));
    }
    preds
}

fn reachable(function: &Function) -> Vec<Block> {
    reverse_postorder(function.entry, function.blocks.len(), |block, visit| {
        function.blocks[block].exit.for_each_successor(visit);
    })
}

/// Whether each block may run more than once in a call of the sorted function. It errs toward yes.
pub fn in_cycles(function: &Function) -> Vec<bool> {
    // The lowest block that each one reaches. Two sweeps are not always enough, so go on to the end.
    let mut lowest = vec![usize::MAX; function.blocks.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (block, data) in function.blocks.iter().rev() {
            data.exit.for_each_successor(|next| {
                let reached = lowest[next.index()].min(next.index());
                if reached < lowest[block.index()] {
                    lowest[block.index()] = reached;
                    changed |= reached <= block.index();
                }
            });
        }
    }
    lowest.iter().enumerate().map(|(block, &reached)| reached <= block).collect()
}
