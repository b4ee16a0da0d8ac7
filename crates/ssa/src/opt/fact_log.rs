//! Facts about variables. Each holds in the blocks that are dominated by the one where it was learnt.

use cranelift_entity::SecondaryMap;

use crate::cfg::Cfg;
use crate::{Block, Var};

struct Entry<F> {
    block: Block,
    fact: F,
    /// The entry before this one about the same variable.
    earlier: Option<u32>,
}

pub struct FactLog<F> {
    latest: SecondaryMap<Var, Option<u32>>,
    entries: Vec<Entry<F>>,
}

impl<F: Copy> FactLog<F> {
    pub fn new() -> FactLog<F> {
        FactLog { latest: SecondaryMap::new(), entries: Vec::new() }
    }

    pub fn add(&mut self, var: Var, block: Block, fact: F) {
        let earlier = self.latest[var].replace(self.entries.len() as u32);
        self.entries.push(Entry { block, fact, earlier });
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.latest[var].is_some()
    }

    /// Those of the last `searched` facts about `var` that hold in `block`, from the latest.
    pub fn about(
        &self,
        var: Var,
        block: Block,
        cfg: &Cfg,
        searched: usize,
    ) -> impl Iterator<Item = F> {
        let entry = |index: Option<u32>| index.map(|index| &self.entries[index as usize]);
        let all = std::iter::successors(entry(self.latest[var]), move |found| entry(found.earlier));
        all.take(searched).filter(move |found| cfg.dominates(found.block, block)).map(|it| it.fact)
    }
}
