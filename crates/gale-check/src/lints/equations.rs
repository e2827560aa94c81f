//! What `ode` solves less well, or otherwise, than its equation suggests.

use foldhash::HashSet;
use gale_graph::{BinaryOp, Op, UnaryOp};
use gale_syntax::{Problem, Span};

use super::tracing::moves;
use crate::checker::Checker;
use crate::values::{Sort, Spanned, Value};

fn is_plain(value: &Value) -> bool {
    match value.plain() {
        Value::List(list) => list.items.iter().all(is_plain),
        other => other.unit().is_none() && other.scalar().is_none_or(|number| number.time.power == 0),
    }
}

impl<'a> Checker<'a> {
    /// Looks at what `f` has given, which it has made of the nodes from `first` on. A series that is named outside it is
    /// held through each step, as an input should be.
    pub(crate) fn check_slope(&mut self, slope: &Value<'a>, first: usize, span: Span) {
        let (nodes, clock) = (self.builder.nodes(), self.clock().map(|clock| clock.elapsed.id));
        let (mut waiting, mut seen, mut reads_time, mut draws) = (Vec::new(), HashSet::default(), false, false);
        slope.map_terms(&mut |term, sort| {
            waiting.extend((sort != Sort::Unknown).then_some(term.id));
            term
        });
        while let Some(id) = waiting.pop() {
            let node = &nodes.graph[id];
            match node.op {
                _ if id.index() < first && Some(id) != clock || !seen.insert(id) => {}
                _ if moves(&nodes, id) => reads_time = true,
                Op::Draw { .. } => draws = true,
                Op::Mapping(own)
                    if !matches!(nodes.graph.mappings[own as usize], gale_graph::mapping::Mapping::Turns(_)) => {}
                Op::Binary(op) if op.is_comparison() || op == BinaryOp::FloorDivide => {}
                Op::Unary(UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Round)
                | Op::Lookup { .. }
                | Op::Cue(_)
                | Op::Require => {}
                _ => waiting.extend(&node.inputs),
            }
        }
        drop(nodes);
        if draws {
            self.warn(
                Problem::warning("this draws anew for each of the four stages of a step, which about halves the noise")
                    .at(span, "this has a random draw")
                    .help("name the draw outside, and divide it by the root of dt: `let kick = normR(0, 1) / √dt`"),
            );
        } else if reads_time {
            self.warn(
                Problem::warning("`$t` stands still within a step, so this is solved only to first order")
                    .at(span, "this depends on `$t`, which counts steps and not `dt`")
                    .help("carry the time as a variable, as in `ode(s -> [1, cos(s[0]) - s[1]], [0, 0], dt)`; to hold an input through each step, name it outside"),
            );
        }
    }

    /// Looks at a `dt` that is a time, and at whether `f` gives a change per time.
    pub(crate) fn check_time_step(&mut self, [slope, start, dt]: [&Spanned<'a>; 3]) {
        if is_plain(&start.value) && is_plain(&slope.value) {
            let problem = Problem::warning("`dt` is a time, but what `f` gives is not per time")
                .at(dt.span, "so this counts in steps, and changes with the rate")
                .at(slope.span, format!("this gives {}", slope.value.described()));
            self.warn(
                problem.help("divide by a time constant, as in `x -> -x / 50ms`, or give `dt` as a plain number"),
            );
        } else if let Some(steps) =
            dt.value.scalar().and_then(|dt| dt.term.known).filter(|steps| (steps - 1.0).abs() > 1e-9)
        {
            let problem =
                Problem::warning("`dt` is how far the solution moves at each step, so it runs on another time scale")
                    .at(dt.span, format!("this is {} steps", gale_graph::Value::Real(steps)));
            self.warn(problem.help(
                "give `1.step`, with more `substeps` for accuracy; or make the step as long as `dt`, with `--step`",
            ));
        }
    }
}
