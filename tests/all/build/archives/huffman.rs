//! The encoders that use a Huffman code.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::super::words;
use super::bits::Bits;

const END: usize = 256;

/// Squeeze's tree and codes, for bytes whose runs are shortened already.
pub fn squeeze(bytes: &[u8]) -> Vec<u8> {
    let mut counts = [0; END + 1];
    let symbols = || bytes.iter().map(|&byte| usize::from(byte)).chain([END]);
    symbols().for_each(|symbol| counts[symbol] += 1);
    // Each tree has a weight, the child that stands for it, and its symbols. The last to be made is node 0.
    let used = (0..=END).filter(|&symbol| counts[symbol] > 0);
    let mut trees: Vec<_> = used.map(|symbol| (counts[symbol], !(symbol as u16), vec![symbol])).collect();
    let (mut nodes, mut codes) = (vec![[0; 2]; trees.len() - 1], vec![Vec::new(); END + 1]);
    for node in (0..nodes.len()).rev() {
        trees.sort_by_key(|tree| Reverse(tree.0));
        let [zero, one] = [(); 2].map(|()| trees.pop().unwrap());
        for (bit, tree) in [(false, &zero), (true, &one)] {
            tree.2.iter().for_each(|&symbol| codes[symbol].insert(0, bit));
        }
        nodes[node] = [zero.1, one.1];
        trees.push((zero.0 + one.0, node as u16, [zero.2, one.2].concat()));
    }
    let data = Bits(symbols().flat_map(|symbol| codes[symbol].iter().copied()).collect());
    [words(&[nodes.len() as u16]), words(nodes.as_flattened()), data.low_bytes()].concat()
}

/// LHA's `-lh5-`, with a code of eight bits for each byte and no repeats.
pub fn lh5(bytes: &[u8]) -> Vec<u8> {
    let mut bits = Bits::default();
    for block in bytes.chunks(0x4000) {
        // The count of codes; one code for lengths, which means 8; 256 lengths; one code for distances.
        for (value, width) in [(block.len(), 16), (0, 5), (10, 5), (256, 9), (0, 4), (0, 4)] {
            bits.high_first(value, width);
        }
        block.iter().for_each(|&byte| bits.high_first(byte.into(), 8));
    }
    bits.high_bytes()
}

#[derive(Clone, Copy, PartialEq)]
enum Node {
    Leaf(usize),
    /// The place of its first child.
    Fork(usize),
}

/// LZHUF's tree, in order of weight.
struct Adaptive {
    nodes: Vec<(u32, Node)>,
    /// Where the node is that has each leaf or pair of children.
    leaves: Vec<usize>,
    forks: Vec<usize>,
}

impl Adaptive {
    fn new(mut nodes: Vec<(u32, Node)>) -> Adaptive {
        let symbols = nodes.len();
        for first in (0..2 * symbols - 2).step_by(2) {
            let weight = nodes[first].0 + nodes[first + 1].0;
            nodes.insert(
                nodes.iter().rposition(|node| node.0 <= weight).unwrap() + 1,
                (weight, Node::Fork(first)),
            );
        }
        let mut tree = Adaptive { nodes, leaves: vec![0; symbols], forks: vec![0; symbols] };
        (0..tree.nodes.len()).for_each(|place| tree.note(place));
        tree
    }

    fn note(&mut self, place: usize) {
        match self.nodes[place].1 {
            Node::Leaf(symbol) => self.leaves[symbol] = place,
            Node::Fork(first) => self.forks[first / 2] = place,
        }
    }

    fn write(&mut self, symbol: usize, bits: &mut Bits) {
        let root = self.nodes.len() - 1;
        let path = std::iter::successors(Some(self.leaves[symbol]), |place| Some(self.forks[place / 2]));
        let code: Vec<bool> = path.take_while(|&place| place != root).map(|place| place % 2 == 1).collect();
        bits.0.extend(code.iter().rev());
        if self.nodes[root].0 == 0x8000 {
            let leaves = self.nodes.iter().filter(|node| matches!(node.1, Node::Leaf(_)));
            *self = Adaptive::new(leaves.map(|&(weight, leaf)| (weight.div_ceil(2), leaf)).collect());
        }
        let mut place = self.leaves[symbol];
        while place != root {
            let last =
                (place..root).take_while(|&other| self.nodes[other].0 == self.nodes[place].0).last().unwrap();
            self.nodes.swap(place, last);
            [place, last].into_iter().for_each(|place| self.note(place));
            self.nodes[last].0 += 1;
            place = self.forks[last / 2];
        }
        self.nodes[root].0 += 1;
    }
}

/// LZHUF, with `plain_bits` of each distance stored as they are.
pub fn lzhuf(bytes: &[u8], has_end: bool, plain_bits: u32) -> Vec<u8> {
    const LONGEST: usize = 60;
    let length_base = END + usize::from(has_end) - 3;
    let mut tree = Adaptive::new((0..=length_base + LONGEST).map(|symbol| (1, Node::Leaf(symbol))).collect());
    let (mut bits, mut seen, mut at) = (Bits::default(), HashMap::new(), 0);
    while at < bytes.len() {
        let earlier = bytes.get(at..at + 3).and_then(|start| seen.insert(start, at));
        let Some(earlier) = earlier.filter(|earlier| at - earlier < 1900) else {
            tree.write(bytes[at].into(), &mut bits);
            at += 1;
            continue;
        };
        let len = bytes[at..]
            .iter()
            .zip(&bytes[earlier..])
            .take(LONGEST)
            .take_while(|(new, old)| new == old)
            .count();
        tree.write(length_base + len, &mut bits);
        write_distance(at - earlier - 1, plain_bits, &mut bits);
        at += len;
    }
    if has_end {
        tree.write(END, &mut bits);
    }
    bits.high_bytes()
}

fn write_distance(distance: usize, plain_bits: u32, bits: &mut Bits) {
    // The first upper part that has each length of code, and its code.
    let firsts = [(48, 8, 0xF0), (24, 7, 0x60), (12, 6, 0x24), (4, 5, 0x0A), (1, 4, 0x02), (0, 3, 0)];
    let upper = distance >> plain_bits;
    let (first, width, code) = firsts.into_iter().find(|first| first.0 <= upper).unwrap();
    bits.high_first(code + upper - first, width);
    bits.high_first(distance, plain_bits);
}
