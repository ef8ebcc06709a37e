//! Squeeze: a Huffman code, with its tree in front.
//!
//! The tree is a count of nodes, and for each node two signed 16-bit children. A child is another
//! node or, if negative, the complement of a symbol. Node 0 is the root.

use relic_common::blob::Fields;

use super::bits::LowFirst;
use super::output::{Decoded, Stop};

const END_SYMBOL: i16 = 256;
/// This value replaces a stored child that is neither a node nor a symbol.
const NO_SYMBOL: i16 = 257;
/// A tree with a leaf for each byte and for the end has this many nodes.
const MOST_NODES: usize = 256;
/// Codes up to this long are found by one look in a table, and few symbols of a text have longer ones. On
/// real files that takes under a third of the instructions of walking the tree.
const TABLE_BITS: u32 = 10;

struct Tree {
    nodes: Vec<[i16; 2]>,
    /// For each value of the next bits, this has the child that they lead to and the number of bits used.
    table: [(i16, u8); 1 << TABLE_BITS],
}

/// Whether `input` opens with a plausible tree.
pub fn has_tree(input: &[u8]) -> bool {
    nodes(input).is_some()
}

fn nodes(input: &[u8]) -> Option<Vec<[i16; 2]>> {
    let count = usize::from(input.le16(0));
    let stored = input.get(2..2 + 4 * count).filter(|_| count <= MOST_NODES)?;
    let child = |stored: u16| Some(stored as i16).filter(|child| (!END_SYMBOL..count as i16).contains(child));
    let node = |node: &[u8]| [0, 2].map(|at| child(node.le16(at)).unwrap_or(!NO_SYMBOL));
    let nodes: Vec<_> = stored.chunks_exact(4).map(node).collect();
    // Some encoders leave rubbish in a branch that no code takes. A file that is not squeezed has rubbish
    // in most branches.
    let strays = nodes.as_flattened().iter().filter(|&&child| child == !NO_SYMBOL).count();
    (strays <= count / 2).then_some(nodes)
}

impl Tree {
    /// Fills the table for the subtree at `child`, which the `len` bits of `code` lead to.
    fn fill_table(&mut self, child: i16, code: usize, len: u32) {
        if child < 0 || len == TABLE_BITS {
            self.table[code..].iter_mut().step_by(1 << len).for_each(|entry| *entry = (child, len as u8));
        } else {
            for bit in 0..2 {
                self.fill_table(self.nodes[child as usize][bit], code | bit << len, len + 1);
            }
        }
    }

    fn symbol(&self, bits: &mut LowFirst) -> Option<i16> {
        let (mut child, len) = self.table[bits.peek() as usize % self.table.len()];
        bits.skip(len.into())?;
        while child >= 0 {
            child = self.nodes[child as usize][bits.take(1)?];
        }
        Some(!child)
    }
}

/// Decodes a squeezed stream. The result still has to go through [`runs`](super::runs).
pub fn decode(input: &[u8], limit: usize) -> Decoded {
    let Some(nodes) = nodes(input) else { return Decoded::invalid() };
    let start = 2 + 4 * nodes.len();
    if nodes.is_empty() {
        return Decoded { bytes: Vec::new(), stop: Stop::Mark { used: start } };
    }
    let mut tree = Tree { nodes, table: [(0, 0); _] };
    tree.fill_table(0, 0, 0);
    let mut bits = LowFirst::new(&input[start..]);
    let mut bytes = Vec::with_capacity(limit.min(2 * input.len()));
    let stop = loop {
        match tree.symbol(&mut bits) {
            None => break Stop::Exhausted,
            Some(END_SYMBOL) => break Stop::Mark { used: start + bits.used() },
            Some(NO_SYMBOL) => break Stop::Invalid,
            Some(_) if bytes.len() == limit => break Stop::Limit,
            Some(byte) => bytes.push(byte as u8),
        }
    };
    Decoded { bytes, stop }
}
