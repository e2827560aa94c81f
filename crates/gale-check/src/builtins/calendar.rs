//! The calendar: the parts of a step's local time, and the step of a date.

use std::sync::Arc;

use gale_graph::calendar::{Calendar, Field, Start, Stride, decimals_of};
use gale_graph::mapping::Mapping;
use gale_syntax::{Problem, shorten};
use num_traits::ToPrimitive;

use super::Body::General;
use super::{Call, Function, Term, row};
use crate::fraction::{Fraction, whole};
use crate::values::term::{MappingKey, Note};
use crate::values::{Scalar, Sort, Value};

/// The row of a field, with its value on the evening of a Christmas Day.
macro_rules! field {
    ($name:literal, $field:ident, $summary:literal, $value:literal) => {
        row(
            &[$name],
            "step",
            $summary,
            [concat!("option start = \"2024-12-25 18:30:05\"; ", $name, "($t)"), $value],
            General(|call| Some(Scalar::integer(field(call, Field::$field)?).into())),
        )
        .later()
    };
}

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    field!("year", Year, "the year of a step, in local time", "2024"),
    field!("month", Month, "its month, from 1 to 12", "12"),
    field!("day", Day, "its day of the month, from 1", "25"),
    field!("hour", Hour, "its hour, from 0 to 23", "18"),
    field!("minute", Minute, "its minute, from 0 to 59", "30"),
    field!("second", Second, "its whole second, from 0 to 59", "5"),
    field!("weekday", Weekday, "its day of the week, from 0 for Monday to 6 for Sunday", "2"),
    field!("yearday", Yearday, "its day of the year, from 1", "360"),
    field!("week", Week, "its ISO week, from 1 to 53", "52"),
    row(&["date"], "when, month = none, day = none", "the step of a local date and time in quotes, or of a year, a month and a day",
        ["option start = \"2024-12-01\"; option step = 1d; date(\"2024-12-25 18:00\")", "24.75"], General(date)).later(),
    row(&["easter"], "year", "the step at which Easter Sunday begins, in the Western churches",
        ["option start = \"2025-04-01\"; option step = 1d; easter(2025)", "19"], General(easter)).later(),
    row(&["isdate"], "step, days", "whether a step is on one of some days, each with or without its year",
        ["option start = \"2024-12-25\"; isdate($t, [\"12-25\", \"2024-07-04\"])", "true"], General(is_date)).later(),
    row(&["timestamp"], "step", "a step, perhaps with a fraction, that is written as its date and time",
        ["option start = \"2024-12-25\"; option step = 1min; timestamp($t + 0.5)", "2024-12-25T00:00:30Z"], General(timestamp)).later(),
];

fn calendar(call: &mut Call) -> Option<Arc<Calendar>> {
    let calendar = call.checker.inputs.calendar();
    if calendar.is_none() {
        let problem = Problem::error("step 0 has no date").at(call.span, "this needs one");
        let help = "give it one with `--start 2025-01-01`, with `option start = \"2025-01-01\"`, or in Python with `gale.compile(…, origin=…)`";
        call.checker.report(problem.help(help));
    }
    calendar
}

/// The first argument, which is a step.
fn step<'a>(call: &mut Call<'_, 'a>) -> Scalar<'a> {
    let step = call.number(0);
    if call.checker.clock().is_some_and(|clock| clock.elapsed.id == step.term.id) {
        let problem = Problem::warning("here `$t` starts afresh, so this is not the date and time of the step")
            .at(call.arguments[0].span, "this counts from the start of its segment or `restart`");
        call.checker.warn(problem.help("put `let now = $t` outside, and write `now` here"));
    }
    step
}

fn field<'a>(call: &mut Call<'_, 'a>, field: Field) -> Option<Term<'a>> {
    let (step, builder) = (step(call).term, call.checker.builder);
    Some(
        builder
            .node(builder.mapping(Some(MappingKey::Field(field)), Mapping::Field(calendar(call)?, field)), &[step])
            .noted(Note::Field),
    )
}

fn date<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    if call.arguments.len() == 3 {
        call.numbers = (0..3).map(|position| call.number(position)).collect();
        let [year, month, day] = [(0, 0.0, 9999.0), (1, 1.0, 12.0), (2, 1.0, 31.0)].map(|(position, low, high)| {
            let part = call[position];
            let holds = part.equals(part.floor()).and(part.at_least(low)).and(part.at_most(high));
            call.valid(position, holds, &format!("be a whole number from {low} to {high}"))
        });
        return step_of_day(call, [year, month, day]);
    }
    if call.arguments.len() == 2
        || call.arguments[0].value.scalar().is_some_and(|own| matches!(own.sort, Sort::Integer | Sort::Real))
    {
        let problem = Problem::error("a date is one text, or three numbers").at(call.span, "this is neither");
        return Some(
            call.checker.refuse(problem.help("write `date(\"2024-12-25\")`, with the quotes, or `date(2024, 12, 25)`")),
        );
    }
    let text = call.fixed_text(0)?;
    let time = text.parse::<Start>().map_err(|help| {
        let problem = Problem::error(format!("there is no date `{}`", shorten(&text)));
        call.checker.report(problem.at(call.arguments[0].span, "not understood").help(help));
    });
    let step = calendar(call)?.step_of_time(&time.ok()?);
    Some(Scalar::literal(call.checker.builder.constant(step)).into())
}

fn step_of_day<'a>(call: &mut Call<'_, 'a>, [year, month, day]: [Term<'a>; 3]) -> Option<Value<'a>> {
    let (builder, digits) = (call.checker.builder, year * 10_000.0 + month * 100.0 + day);
    let step = builder.node(builder.mapping(Some(MappingKey::Date), Mapping::Date(calendar(call)?)), &[digits]);
    if let (Some(year), Some(month), Some(day)) = (year.known, month.known, day.known)
        && step.known.is_some_and(f64::is_nan)
        && !(year + month + day).is_nan()
        && !call.checker.is_never_reached()
    {
        let problem = Problem::error(format!("there is no date {year:04}-{month:02}-{day:02}"));
        return Some(call.checker.refuse(problem.at(call.span, "that month is shorter")));
    }
    Some(Scalar::literal(step).into())
}

/// The first Sunday after the first full moon of spring, as the Gregorian tables have that moon.
fn easter<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    call.numbers = vec![call.number(0)];
    let is_year = call[0].equals(call[0].floor()).and(call[0].at_least(0.0)).and(call[0].at_most(9999.0));
    let year = call.valid(0, is_year, "be a whole number from 0 to 9999");
    let per = |number: Term<'a>, divisor: f64| (number / divisor).floor();
    let (lunar_year, century) = (year.modulo(19.0), per(year, 100.0));
    let skipped_leap_days = century - per(century, 4.0);
    let moon = (19.0 * lunar_year + 15.0 + skipped_leap_days - per(8.0 * century + 13.0, 25.0)).modulo(30.0);
    // The tables put no full moon after 18 April, and none twice on one day in 19 years.
    let moon = moon - per(moon + per(lunar_year, 11.0), 29.0);
    let since_sunday = (year + per(year, 4.0) - skipped_leap_days + moon + 2.0).modulo(7.0);
    let of_march = 28.0 + moon - since_sunday;
    let is_april = of_march.above(31.0);
    step_of_day(call, [year, 3.0 + is_april, of_march - 31.0 * is_april])
}

fn is_date<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (days, span) = (call.arguments[1].value.plain().clone(), call.arguments[1].span);
    let items = if let Value::List(list) = &days { &list.items[..] } else { std::slice::from_ref(&days) };
    // The days of one year, and those of every year.
    let mut numbers = [Vec::new(), Vec::new()];
    for item in items.iter().filter(|item| !item.is_unknown()) {
        let text = call.checker.afford(8, span).then(|| call.checker.known_text(item))?;
        let is_yearly = text.as_ref().is_some_and(|text| text.len() == 5);
        // 2000 had a 29 February.
        let whole = text.as_ref().map(|text| if is_yearly { format!("2000-{text}") } else { text.clone() });
        let whole = whole.filter(|whole| whole.len() == 10 && whole.parse::<Start>().is_ok());
        let Some(digits) = whole.and_then(|whole| whole.replace('-', "").parse::<f64>().ok()) else {
            let label = text.map_or(format!("one is {}", item.described()), |text| {
                format!("there is no day \"{}\"", shorten(&text))
            });
            call.complain(1, "be fixed texts such as \"12-25\" and \"2024-07-04\"", label);
            return None;
        };
        numbers[usize::from(is_yearly)].push(if is_yearly { digits % 10_000.0 } else { digits });
    }
    let (date, builder) = (field(call, Field::Date)?, call.checker.builder);
    let is_one = builder.is_among(date, &numbers[0]).or(builder.is_among(date.modulo(10_000.0), &numbers[1]));
    Some(Scalar::condition(is_one).into())
}

fn timestamp<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (step, calendar) = (step(call), calendar(call)?);
    let of_line = |call: &mut Call<'_, 'a>| {
        let (line, Stride::Nanoseconds(length, 1)) = (call.checker.lines.line(step.term)?, calendar.stride()) else {
            return None;
        };
        let needs =
            |steps: Fraction| Some(steps * whole(length)).filter(Fraction::is_integer)?.to_i128().map(decimals_of);
        Some(needs(line.slope)?.max(needs(line.offset)?))
    };
    let own = if step.sort == Sort::Real { of_line(call).unwrap_or(6) } else { 0 };
    Some(Value::Timestamp(step.term, own.max(calendar.decimals())))
}
