//! The colours that `domain` gives to complex numbers which have already been computed.
//!
//! The formula is not repeated here: the checked tree of a call to `domain` is evaluated, a column at a time.

use std::sync::LazyLock;

use gale_math::{Cpu, Operand};

use super::{Block, Checked, Kind, Options, check};
use crate::graph::{NodeId, Op};

/// The parts of `z` only hold a place, which the numbers to be coloured take.
static CALL: LazyLock<Checked> = LazyLock::new(|| {
    check("out z = ($t + 0.25) + ($t + 0.5) * i; out c = domain(z)", &Options::new()).expect("the program is right")
});

impl Block<'_> {
    /// The red, green and blue that `domain` gives each row of a channel, or none if the channel is not complex.
    ///
    /// ```
    /// let mut stream = gale::compile("$t * i")?.runner().stream(0..1)?;
    /// let block = stream.next_block()?.unwrap();
    /// assert_eq!(block.domain_colours(0), Some([vec![0.0], vec![0.0], vec![0.0]]));
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn domain_colours(&self, channel: usize) -> Option<[Vec<f64>; 3]> {
        let channel = Some(&self.channels()[channel]).filter(|channel| channel.kind == Kind::Complex)?;
        let (model, cpu, rows) = (&CALL.model, Cpu::best(), self.rows());
        let root = |column: usize| model.series[model.columns[column] as usize].root;
        let mut values: Vec<Vec<f64>> = Vec::with_capacity(model.graph.nodes.len());
        for id in model.graph.ids() {
            let (node, mut out) = (&model.graph[id], vec![0.0; rows]);
            let of = |id: NodeId| values[id.index()].as_slice();
            let input = |position: usize| of(node.inputs[position]);
            if let Some(part) = (0..2).find(|&part| root(part) == id) {
                out.copy_from_slice(self.column(channel.columns.start + part));
            } else if let Op::Constant(bits) = node.op {
                out.fill(bits.value());
            } else if let Op::Present(series) = node.op {
                out.copy_from_slice(of(model.series[series as usize].root));
            } else if let Op::Unary(op) = node.op {
                op.block(cpu, input(0), &mut out);
            } else if let Op::Binary(op) = node.op {
                op.block(cpu, Operand::Varying(input(0)), Operand::Varying(input(1)), &mut out);
            } else if node.op != Op::Time {
                for (row, out) in out.iter_mut().enumerate() {
                    let folded = model.graph.fold(node.op, |position| Some(input(position)[row]));
                    *out = folded.expect("`domain` depends only on its argument");
                }
            }
            values.push(out);
        }
        Some([2, 3, 4].map(|column| values[root(column).index()].clone()))
    }
}
