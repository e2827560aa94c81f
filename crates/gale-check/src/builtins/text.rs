//! The functions that give text.

use super::Body::General;
use super::{Function, row};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["text"], "part, …", "text and numbers, joined into one text", ["text(\"step \", $t)", "step 0"],
        General(|x| Some(x.checker.join_text(&x.spread(), x.span)))),
    row(&["show"], "x", "any value as the text that `gale eval` prints", ["show([1, \"a\"])", "[1, \"a\"]"],
        General(|x| Some(x.checker.show(&x.arguments[0], None)))).later(),
    row(&["kind"], "x", "the name of a value's kind", ["kind(1 + i)", "complex"], General(|x| x.checker.kind(&x.arguments[0].value))).later(),
];
