//! The natural loops of a function, and how they nest.

use cranelift_entity::SecondaryMap;

use crate::cfg::Cfg;
use crate::{Block, Function};

/// A loop goes by its header. A cycle with several entries is no loop.
pub struct Loops {
    innermost: SecondaryMap<Block, Option<Block>>,
    parents: SecondaryMap<Block, Option<Block>>,
    sizes: SecondaryMap<Block, usize>,
    /// Each loop before those around it.
    pub headers: Vec<Block>,
}

impl Loops {
    pub fn new(function: &Function, cfg: &Cfg) -> Loops {
        let (innermost, parents, sizes) = Default::default();
        let mut loops = Loops { innermost, parents, sizes, headers: Vec::new() };
        let mut stack = Vec::new();
        for header in function.blocks.keys().rev() {
            let latches = cfg.preds[header].iter().filter(|&&pred| pred >= header);
            stack.extend(latches.filter(|&&pred| cfg.dominates(header, pred)));
            if stack.is_empty() {
                continue;
            }
            loops.headers.push(header);
            loops.innermost[header] = Some(header);
            while let Some(block) = stack.pop() {
                match loops.around(block).last() {
                    Some(outermost) if outermost == header => {}
                    Some(inner) => {
                        loops.parents[inner] = Some(header);
                        stack.extend_from_slice(&cfg.preds[inner]);
                    }
                    None => {
                        loops.innermost[block] = Some(header);
                        loops.sizes[header] += 1;
                        stack.extend_from_slice(&cfg.preds[block]);
                    }
                }
            }
        }
        loops
    }

    pub fn innermost(&self, block: Block) -> Option<Block> {
        self.innermost[block]
    }

    /// How many blocks the loop has besides its header and its inner loops.
    pub fn blocks(&self, header: Block) -> usize {
        self.sizes[header]
    }

    pub fn parent(&self, header: Block) -> Option<Block> {
        self.parents[header]
    }

    /// The loops that hold `block`, from the innermost.
    pub fn around(&self, block: Block) -> impl Iterator<Item = Block> {
        std::iter::successors(self.innermost[block], |&header| self.parents[header])
    }
}
