//! Written by `scripts/pin_items.py`.

fn gale_syntax_Label(it: &gale_syntax::Label) {
    let gale_syntax::Label { span, text } = it;
    let _: &gale_syntax::Span = span;
    let _: &String = text;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_syntax_Problem(it: &gale_syntax::Problem) {
    let gale_syntax::Problem { severity, message, labels, help } = it;
    let _: &gale_syntax::Severity = severity;
    let _: &String = message;
    let _: &Vec<gale_syntax::Label> = labels;
    let _: &Option<String> = help;
    fn error(a: impl Into<String>) -> gale_syntax::Problem {
        gale_syntax::Problem::error(a)
    }
    fn warning(a: impl Into<String>) -> gale_syntax::Problem {
        gale_syntax::Problem::warning(a)
    }
    fn at(a: gale_syntax::Problem, b: gale_syntax::Span, c: impl Into<String>) -> gale_syntax::Problem {
        gale_syntax::Problem::at(a, b, c)
    }
    fn help(a: gale_syntax::Problem, b: impl Into<String>) -> gale_syntax::Problem {
        gale_syntax::Problem::help(a, b)
    }
    let _: fn(gale_syntax::Span, &str, &str) -> gale_syntax::Problem = gale_syntax::Problem::miscased;
    let _: fn(gale_syntax::Span, &str) -> Option<gale_syntax::Problem> = gale_syntax::Problem::misused_form;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Eq)) {}
    has(it);
}

fn gale_syntax_Problems(it: &gale_syntax::Problems) {
    let _: &usize = &gale_syntax::Problems::MAX_KEPT;
    let _: fn(&mut gale_syntax::Problems, gale_syntax::Problem) = gale_syntax::Problems::push;
    let _: fn(&mut gale_syntax::Problems, gale_syntax::Problem) = gale_syntax::Problems::close_with;
    let _: fn(&gale_syntax::Problems) -> bool = gale_syntax::Problems::is_closed;
    let _: fn(&gale_syntax::Problems) -> bool = gale_syntax::Problems::has_errors;
    let _: fn(&gale_syntax::Problems) -> bool = gale_syntax::Problems::is_full;
    let _: fn(gale_syntax::Problems) -> Vec<gale_syntax::Problem> = gale_syntax::Problems::into_sorted;
    fn has(_: &(impl Send + Sync + Clone + std::fmt::Debug + Default)) {}
    has(it);
}

fn gale_syntax_Severity(it: &gale_syntax::Severity) {
    match it {
        gale_syntax::Severity::Error => {}
        gale_syntax::Severity::Warning => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Eq + std::hash::Hash)) {}
    has(it);
}

fn gale_syntax_Span(it: &gale_syntax::Span) {
    let gale_syntax::Span { start, end } = it;
    let _: &u32 = start;
    let _: &u32 = end;
    let _: fn(std::ops::Range<usize>) -> gale_syntax::Span = gale_syntax::Span::new;
    let _: fn(gale_syntax::Span, usize) -> std::ops::Range<usize> = gale_syntax::Span::within;
    let _: fn(gale_syntax::Span, gale_syntax::Span) -> gale_syntax::Span = gale_syntax::Span::to;
    let _: fn(gale_syntax::Span, gale_syntax::Span) -> bool = gale_syntax::Span::contains;
    let _: fn(gale_syntax::Span) -> gale_syntax::Span = gale_syntax::Span::after;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + Default + Eq + std::hash::Hash)) {}
    has(it);
}

fn foreign_statement(a: &str, b: fn(&str) -> bool, c: impl Fn(&str) -> bool) -> Option<gale_syntax::Problem> {
    gale_syntax::foreign_statement(a, b, c)
}

fn gale_syntax_forms_Directive<'a>(it: &gale_syntax::forms::Directive<'a>) {
    match it {
        gale_syntax::forms::Directive::Assert(field_0, field_1) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
            let _: &Option<&'a gale_syntax::tree::Expr> = field_1;
        }
        gale_syntax::forms::Directive::Keep(field_0) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::forms::Directive::Option(field_0, field_1) => {
            let _: &(&'a str, gale_syntax::Span) = field_0;
            let _: &(&'a str, gale_syntax::Span) = field_1;
        }
        _ => {}
    }
    let _: fn(&'a gale_syntax::tree::Declaration) -> Option<gale_syntax::forms::Directive<'a>> =
        gale_syntax::forms::Directive::of;
    fn has(_: &(impl Send + Sync + Copy)) {}
    has(it);
}

fn gale_syntax_forms_Form<'a>(it: &gale_syntax::forms::Form<'a>) {
    match it {
        gale_syntax::forms::Form::Sequence { word, items, .. } => {
            let _: &gale_syntax::Span = word;
            let _: &&'a [gale_syntax::tree::Expr] = items;
        }
        gale_syntax::forms::Form::Restart { head, arguments, body, .. } => {
            let _: &gale_syntax::Span = head;
            let _: &&'a [gale_syntax::tree::Expr] = arguments;
            let _: &&'a gale_syntax::tree::Expr = body;
        }
        gale_syntax::forms::Form::Each(field_0) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::forms::Form::Shared(field_0) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::forms::Form::Typed(field_0, field_1) => {
            let _: &(&'a str, gale_syntax::Span) = field_0;
            let _: &&'a gale_syntax::tree::Expr = field_1;
        }
        gale_syntax::forms::Form::As(field_0) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::forms::Form::Open => {}
        _ => {}
    }
    let _: fn(&'a gale_syntax::tree::Expr) -> Option<gale_syntax::forms::Form<'a>> = gale_syntax::forms::Form::of;
    fn has(_: &(impl Send + Sync)) {}
    has(it);
}

fn gale_syntax_forms_Item<'a>(it: &gale_syntax::forms::Item<'a>) {
    match it {
        gale_syntax::forms::Item::Segment(field_0, field_1) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
            let _: &&'a gale_syntax::tree::Expr = field_1;
        }
        gale_syntax::forms::Item::Lone(field_0) => {
            let _: &&'a gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::forms::Item::Let(field_0) => {
            let _: &&'a [gale_syntax::tree::Declaration] = field_0;
        }
        gale_syntax::forms::Item::Repeat(field_0, field_1, field_2) => {
            let _: &gale_syntax::Span = field_0;
            let _: &&'a [gale_syntax::tree::Argument] = field_1;
            let _: &&'a [gale_syntax::tree::Expr] = field_2;
        }
        gale_syntax::forms::Item::Invalid => {}
        _ => {}
    }
    let _: fn(&'a gale_syntax::tree::Expr) -> gale_syntax::forms::Item<'a> = gale_syntax::forms::Item::of;
    fn has(_: &(impl Send + Sync)) {}
    has(it);
}

fn gale_syntax_tree_Argument(it: &gale_syntax::tree::Argument) {
    let gale_syntax::tree::Argument { name, value } = it;
    let _: &Option<gale_syntax::tree::Name> = name;
    let _: &gale_syntax::tree::Expr = value;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Arithmetic(it: &gale_syntax::tree::Arithmetic) {
    match it {
        gale_syntax::tree::Arithmetic::Add => {}
        gale_syntax::tree::Arithmetic::Subtract => {}
        gale_syntax::tree::Arithmetic::Multiply => {}
        gale_syntax::tree::Arithmetic::Divide => {}
        gale_syntax::tree::Arithmetic::FloorDivide => {}
        gale_syntax::tree::Arithmetic::Remainder => {}
        gale_syntax::tree::Arithmetic::Power => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Arm(it: &gale_syntax::tree::Arm) {
    let gale_syntax::tree::Arm { condition, value } = it;
    let _: &gale_syntax::tree::Expr = condition;
    let _: &gale_syntax::tree::Expr = value;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Block(it: &gale_syntax::tree::Block) {
    let gale_syntax::tree::Block { declarations, results } = it;
    let _: &Vec<gale_syntax::tree::Declaration> = declarations;
    let _: &Vec<gale_syntax::tree::Expr> = results;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Chain<Operator>(it: &gale_syntax::tree::Chain<Operator>) {
    let gale_syntax::tree::Chain { first, links } = it;
    let _: &Box<gale_syntax::tree::Expr> = first;
    let _: &Vec<gale_syntax::tree::Link<Operator>> = links;
}

fn gale_syntax_tree_Comparison(it: &gale_syntax::tree::Comparison) {
    match it {
        gale_syntax::tree::Comparison::Equal => {}
        gale_syntax::tree::Comparison::NotEqual => {}
        gale_syntax::tree::Comparison::Less => {}
        gale_syntax::tree::Comparison::LessOrEqual => {}
        gale_syntax::tree::Comparison::Greater => {}
        gale_syntax::tree::Comparison::GreaterOrEqual => {}
        gale_syntax::tree::Comparison::Near => {}
        gale_syntax::tree::Comparison::NotNear => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Declaration(it: &gale_syntax::tree::Declaration) {
    let gale_syntax::tree::Declaration { role, name, series } = it;
    let _: &gale_syntax::tree::Role = role;
    let _: &gale_syntax::tree::Name = name;
    let _: &gale_syntax::tree::Series = series;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Expr(it: &gale_syntax::tree::Expr) {
    let gale_syntax::tree::Expr { kind, span } = it;
    let _: &gale_syntax::tree::ExprKind = kind;
    let _: &gale_syntax::Span = span;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_ExprKind(it: &gale_syntax::tree::ExprKind) {
    match it {
        gale_syntax::tree::ExprKind::Invalid => {}
        gale_syntax::tree::ExprKind::Number(field_0) => {
            let _: &gale_syntax::tree::Number = field_0;
        }
        gale_syntax::tree::ExprKind::Quantity(field_0) => {
            let _: &Box<gale_syntax::tree::Quantity> = field_0;
        }
        gale_syntax::tree::ExprKind::Text(field_0) => {
            let _: &String = field_0;
        }
        gale_syntax::tree::ExprKind::Name(field_0) => {
            let _: &String = field_0;
        }
        gale_syntax::tree::ExprKind::Parenthesised(field_0) => {
            let _: &Box<gale_syntax::tree::Expr> = field_0;
        }
        gale_syntax::tree::ExprKind::List(field_0) => {
            let _: &Vec<gale_syntax::tree::Expr> = field_0;
        }
        gale_syntax::tree::ExprKind::Range(field_0) => {
            let _: &Box<gale_syntax::tree::Range> = field_0;
        }
        gale_syntax::tree::ExprKind::Block(field_0) => {
            let _: &Box<gale_syntax::tree::Block> = field_0;
        }
        gale_syntax::tree::ExprKind::Function(field_0) => {
            let _: &Box<gale_syntax::tree::Function> = field_0;
        }
        gale_syntax::tree::ExprKind::Loop(field_0) => {
            let _: &Box<gale_syntax::tree::Loop> = field_0;
        }
        gale_syntax::tree::ExprKind::Factor(field_0) => {
            let _: &Box<gale_syntax::tree::Factor> = field_0;
        }
        gale_syntax::tree::ExprKind::Juxtaposition(field_0) => {
            let _: &Vec<gale_syntax::tree::Expr> = field_0;
        }
        gale_syntax::tree::ExprKind::Prefix(field_0, field_1) => {
            let _: &gale_syntax::tree::Prefix = field_0;
            let _: &Box<gale_syntax::tree::Expr> = field_1;
        }
        gale_syntax::tree::ExprKind::Arithmetic(field_0) => {
            let _: &gale_syntax::tree::Chain<gale_syntax::tree::Arithmetic> = field_0;
        }
        gale_syntax::tree::ExprKind::Conversion(field_0) => {
            let _: &gale_syntax::tree::Chain<()> = field_0;
        }
        gale_syntax::tree::ExprKind::Comparison(field_0) => {
            let _: &gale_syntax::tree::Chain<gale_syntax::tree::Comparison> = field_0;
        }
        gale_syntax::tree::ExprKind::Logic(field_0) => {
            let _: &gale_syntax::tree::Chain<gale_syntax::tree::Logic> = field_0;
        }
        gale_syntax::tree::ExprKind::If { arms, otherwise } => {
            let _: &Vec<gale_syntax::tree::Arm> = arms;
            let _: &Option<Box<gale_syntax::tree::Expr>> = otherwise;
        }
    }
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Factor(it: &gale_syntax::tree::Factor) {
    let gale_syntax::tree::Factor { base, suffixes, exponent } = it;
    let _: &gale_syntax::tree::Expr = base;
    let _: &Vec<gale_syntax::tree::Suffix> = suffixes;
    let _: &Option<gale_syntax::tree::Expr> = exponent;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Function(it: &gale_syntax::tree::Function) {
    let gale_syntax::tree::Function { parameters, body } = it;
    let _: &Vec<gale_syntax::tree::Name> = parameters;
    let _: &gale_syntax::tree::Expr = body;
    let _: for<'own> fn(
        &'own gale_syntax::tree::Function,
    ) -> (&'own [gale_syntax::tree::Declaration], &'own gale_syntax::tree::Expr) = gale_syntax::tree::Function::parts;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Import(it: &gale_syntax::tree::Import) {
    let gale_syntax::tree::Import { path, position } = it;
    let _: &gale_syntax::tree::Name = path;
    let _: &usize = position;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Link<Operator>(it: &gale_syntax::tree::Link<Operator>) {
    let gale_syntax::tree::Link { operator, operator_span, operand } = it;
    let _: &Operator = operator;
    let _: &gale_syntax::Span = operator_span;
    let _: &gale_syntax::tree::Expr = operand;
}

fn gale_syntax_tree_Logic(it: &gale_syntax::tree::Logic) {
    match it {
        gale_syntax::tree::Logic::And => {}
        gale_syntax::tree::Logic::Or => {}
        gale_syntax::tree::Logic::Nand => {}
        gale_syntax::tree::Logic::Nor => {}
        gale_syntax::tree::Logic::Xor => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Loop(it: &gale_syntax::tree::Loop) {
    let gale_syntax::tree::Loop { kind, head, arguments, body, test } = it;
    let _: &gale_syntax::tree::LoopKind = kind;
    let _: &gale_syntax::Span = head;
    let _: &Vec<gale_syntax::tree::Argument> = arguments;
    let _: &Option<gale_syntax::tree::Block> = body;
    let _: &Option<gale_syntax::tree::Test> = test;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_LoopKind(it: &gale_syntax::tree::LoopKind) {
    match it {
        gale_syntax::tree::LoopKind::Sum => {}
        gale_syntax::tree::LoopKind::Prod => {}
        gale_syntax::tree::LoopKind::Iter => {}
        gale_syntax::tree::LoopKind::Iterate => {}
    }
    let _: fn(&str) -> Option<gale_syntax::tree::LoopKind> = gale_syntax::tree::LoopKind::named;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Name(it: &gale_syntax::tree::Name) {
    let gale_syntax::tree::Name { text, span } = it;
    let _: &String = text;
    let _: &gale_syntax::Span = span;
    let _: fn(&str) -> Option<usize> = gale_syntax::tree::Name::count_items;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Number(it: &gale_syntax::tree::Number) {
    let gale_syntax::tree::Number { value, is_integer, is_huge } = it;
    let _: &f64 = value;
    let _: &bool = is_integer;
    let _: &bool = is_huge;
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Prefix(it: &gale_syntax::tree::Prefix) {
    match it {
        gale_syntax::tree::Prefix::Plus => {}
        gale_syntax::tree::Prefix::Minus => {}
        gale_syntax::tree::Prefix::SquareRoot => {}
        gale_syntax::tree::Prefix::CubeRoot => {}
        gale_syntax::tree::Prefix::Basic => {}
        gale_syntax::tree::Prefix::Size => {}
        gale_syntax::tree::Prefix::Not => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Program(it: &gale_syntax::tree::Program) {
    let gale_syntax::tree::Program { imports, declarations, result } = it;
    let _: &Vec<gale_syntax::tree::Import> = imports;
    let _: &Vec<gale_syntax::tree::Declaration> = declarations;
    let _: &Option<gale_syntax::tree::Series> = result;
    fn has(_: &(impl Send + Sync + std::fmt::Debug + Default)) {}
    has(it);
}

fn gale_syntax_tree_Quantity(it: &gale_syntax::tree::Quantity) {
    let gale_syntax::tree::Quantity { digits, unit } = it;
    let _: &String = digits;
    let _: &String = unit;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Range(it: &gale_syntax::tree::Range) {
    let gale_syntax::tree::Range { start, end, step } = it;
    let _: &gale_syntax::tree::Expr = start;
    let _: &gale_syntax::tree::Expr = end;
    let _: &Option<gale_syntax::tree::Expr> = step;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Role(it: &gale_syntax::tree::Role) {
    match it {
        gale_syntax::tree::Role::Let => {}
        gale_syntax::tree::Role::Out => {}
    }
    fn has(_: &(impl Send + Sync + Copy + std::fmt::Debug + PartialEq)) {}
    has(it);
}

fn gale_syntax_tree_Series(it: &gale_syntax::tree::Series) {
    let gale_syntax::tree::Series { body, interval } = it;
    let _: &gale_syntax::tree::Expr = body;
    let _: &Option<gale_syntax::tree::Expr> = interval;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Suffix(it: &gale_syntax::tree::Suffix) {
    let gale_syntax::tree::Suffix { kind, span, starts_line } = it;
    let _: &gale_syntax::tree::SuffixKind = kind;
    let _: &gale_syntax::Span = span;
    let _: &bool = starts_line;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_SuffixKind(it: &gale_syntax::tree::SuffixKind) {
    match it {
        gale_syntax::tree::SuffixKind::Call(field_0) => {
            let _: &Vec<gale_syntax::tree::Expr> = field_0;
        }
        gale_syntax::tree::SuffixKind::Index(field_0) => {
            let _: &gale_syntax::tree::Expr = field_0;
        }
        gale_syntax::tree::SuffixKind::Power(field_0) => {
            let _: &u8 = field_0;
        }
    }
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn gale_syntax_tree_Test(it: &gale_syntax::tree::Test) {
    let gale_syntax::tree::Test { is_until, condition } = it;
    let _: &bool = is_until;
    let _: &gale_syntax::tree::Expr = condition;
    fn has(_: &(impl Send + Sync + std::fmt::Debug)) {}
    has(it);
}

fn unreserved_words() -> impl Iterator<Item = &'static str> {
    gale_syntax::unreserved_words()
}

fn with_stack<R>(a: impl FnOnce() -> R) -> R {
    gale_syntax::with_stack(a)
}

fn values() {
    let _: &usize = &gale_syntax::MAX_NESTING;
    let _: &&str = &gale_syntax::SHELL_HINT;
    let _: fn(&str, fn(&str) -> bool) -> bool = gale_syntax::is_unfinished;
    let _: fn(&str) -> Option<&'static str> = gale_syntax::miscased_keyword;
    let _: fn(&str, fn(&str) -> bool) -> Vec<gale_syntax::Span> = gale_syntax::names;
    let _: fn(&str, usize, fn(&str) -> bool, &mut gale_syntax::Problems) -> gale_syntax::tree::Program =
        gale_syntax::parse;
    let _: fn(&str, usize, fn(&str) -> bool, &[&str], &mut gale_syntax::Problems) -> gale_syntax::tree::Program =
        gale_syntax::parse_with_names;
    let _: fn(&str) -> String = gale_syntax::shorten;
    let _: fn(&str) -> std::borrow::Cow<'_, str> = gale_syntax::tidy;
    let _: &&[&str] = &gale_syntax::tree::UNITS;
}
