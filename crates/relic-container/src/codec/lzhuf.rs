//! LZHUF: LZSS under an adaptive Huffman code. LHarc 1, CrLZH and Teledisk 2 use it.
//!
//! A symbol is a byte, or the length of a repeat of earlier output. The code for symbols follows how
//! often each has come so far. A length is followed by the repeat's distance, in a fixed code.

use super::bits::HighFirst;
use super::output::{Decoded, Output, Span, Stop};

const BYTES: usize = 256;
const SHORTEST_REPEAT: usize = 3;
const LONGEST_REPEAT: usize = 60;
/// The output starts as if this many spaces came before it.
const WINDOW: usize = 4096;
/// When the root weighs this much, all weights are halved.
const HEAVIEST: u16 = 0x8000;
/// The size of the tree's arrays. It is a power of two, so an index that is taken modulo this needs no
/// bounds check. On real files that saves an eighth of the decoder's instructions.
const ROOM: usize = 1024;
const MOST_SYMBOLS: usize = BYTES + 1 + (LONGEST_REPEAT - SHORTEST_REPEAT + 1);
// The arrays are indexed by two nodes for each symbol, and then by the symbols themselves.
const _: () = assert!(ROOM.is_power_of_two() && 3 * MOST_SYMBOLS <= ROOM);
/// How many of the 64 values of a distance's upper part have a code of each length, from 3 bits on.
const DISTANCE_CODES: [usize; 6] = [1, 3, 8, 12, 24, 16];

#[derive(Clone, Copy)]
pub struct Dialect {
    /// Whether symbol 256 marks the end, and lengths follow it.
    has_end: bool,
    /// How many of a distance's low bits are stored as they are.
    plain_bits: u32,
}

impl Dialect {
    /// The original, as in LHarc's `-lh1-` and Teledisk's "advanced compression". It has no mark
    /// for its end, so the padding of the last byte may add a few bytes to the output.
    pub const PLAIN: Dialect = Dialect { has_end: false, plain_bits: 6 };
    pub const CRLZH_1: Dialect = Dialect { has_end: true, plain_bits: 6 };
    pub const CRLZH_2: Dialect = Dialect { has_end: true, plain_bits: 5 };
}

/// The adaptive Huffman tree. Its nodes are in order of weight, with siblings side by side and the root
/// last.
struct Tree {
    nodes: usize,
    weight: [u16; ROOM],
    /// For an inner node, this is the index of its first child. For a leaf, it is `nodes` plus the symbol.
    child: [u16; ROOM],
    /// The parent of each node. At `nodes` plus a symbol, this has the leaf of that symbol.
    parent: [u16; ROOM],
}

impl Tree {
    fn new(symbols: usize) -> Tree {
        let nodes = 2 * symbols - 1;
        let mut tree = Tree { nodes, weight: [u16::MAX; _], child: [0; _], parent: [0; _] };
        tree.build((0..symbols).map(|symbol| (1, (nodes + symbol) as u16)).collect());
        tree
    }

    /// Builds the tree from the weight and the `child` value of each leaf, given with the lightest first.
    fn build(&mut self, mut nodes: Vec<(u16, u16)>) {
        for first in (0..self.nodes - 1).step_by(2) {
            let weight = nodes[first].0 + nodes[first + 1].0;
            nodes.insert(nodes.partition_point(|node| node.0 <= weight), (weight, first as u16));
        }
        for (node, (weight, child)) in nodes.into_iter().enumerate() {
            self.weight[node] = weight;
            self.adopt(node, child);
        }
    }

    #[cold]
    fn halve(&mut self) {
        let leaves = (0..self.nodes).filter(|&node| usize::from(self.child[node]) >= self.nodes);
        self.build(leaves.map(|node| (self.weight[node].div_ceil(2), self.child[node])).collect());
    }

    fn adopt(&mut self, node: usize, child: u16) {
        self.child[node % ROOM] = child;
        let first = usize::from(child);
        self.parent[first % ROOM] = node as u16;
        self.parent[(first + usize::from(first < self.nodes)) % ROOM] = node as u16;
    }

    fn read(&mut self, bits: &mut HighFirst) -> Option<usize> {
        // The weights are small enough that no code is longer than one `peek`. Taking the bits from that
        // word, and not one by one from the input, saves a sixth of the decoder's instructions.
        let (mut ahead, mut len) = (bits.peek(), 0);
        let mut child = usize::from(self.child[(self.nodes - 1) % ROOM]);
        while child < self.nodes {
            child = self.child[(child + (ahead >> 63) as usize) % ROOM].into();
            (ahead, len) = (ahead << 1, len + 1);
        }
        bits.skip(len)?;
        self.count(child);
        Some(child - self.nodes)
    }

    /// Adds one to the weight of a leaf and of all above it. A node that outgrows those after it
    /// changes places with the last of them.
    fn count(&mut self, leaf: usize) {
        let root = (self.nodes - 1) % ROOM;
        if self.weight[root] == HEAVIEST {
            self.halve();
        }
        let mut node = usize::from(self.parent[leaf % ROOM]) % ROOM;
        while node != root {
            let weight = self.weight[node];
            if self.weight[(node + 1) % ROOM] == weight {
                let mut last = node + 1;
                while self.weight[(last + 1) % ROOM] == weight {
                    last += 1;
                }
                let (own, other) = (self.child[node], self.child[last % ROOM]);
                self.adopt(last, own);
                self.adopt(node, other);
                node = last % ROOM;
            }
            self.weight[node] = weight + 1;
            node = usize::from(self.parent[node]) % ROOM;
        }
        self.weight[root] += 1;
    }
}

/// Builds a table that gives, for each value of the next eight bits, the upper part of a distance and the
/// length of its code.
fn distance_table() -> Vec<(u8, u8)> {
    let lengths = (3..).zip(DISTANCE_CODES).flat_map(|(len, count)| std::iter::repeat_n(len, count));
    (0..).zip(lengths).flat_map(|(upper, len)| std::iter::repeat_n((upper, len), 1 << (8 - len))).collect()
}

pub fn decode(input: &[u8], dialect: Dialect, limit: usize) -> Decoded {
    let first_length = BYTES + usize::from(dialect.has_end);
    let mut tree = Tree::new(first_length + LONGEST_REPEAT - SHORTEST_REPEAT + 1);
    let (distances, mut bits) = (distance_table(), HighFirst::new(input));
    let mut output = Output::new(vec![b' '; WINDOW], limit);
    let stop = loop {
        match tree.read(&mut bits) {
            None => break Stop::Exhausted,
            Some(byte @ ..BYTES) => output.push(byte as u8),
            Some(symbol) if symbol < first_length => break Stop::Mark { used: bits.used() },
            Some(symbol) => {
                let (upper, len) = distances[(bits.peek() >> 56) as usize];
                let Some(lower) = bits.skip(len.into()).and_then(|()| bits.take(dialect.plain_bits)) else {
                    break Stop::Exhausted;
                };
                let start = output.end() - 1 - (usize::from(upper) << dialect.plain_bits | lower);
                let len = symbol - first_length + SHORTEST_REPEAT;
                output.repeat(Span { start: start as u32, len: len as u32 });
            }
        }
        if output.is_past_limit() {
            break Stop::Limit;
        }
    };
    output.finish(stop)
}
