//! Tells a row of units, as oscilloscopes and loggers write under the header, from a row of names.

use gale_graph::calendar::is_time_heading;

use super::rows::Row;

/// These can have a prefix. Those that are more often names, such as `t` and `x`, are left out.
const SYMBOLS: &str = "s m g A V W Hz Pa N J K C F H T S L l Ω Ohm ohm bar Wh Ah VA var mol M rad lx eV B Sv Vpp Vrms";
const PREFIXES: [char; 11] = ['p', 'n', 'u', 'µ', 'μ', 'm', 'c', 'h', 'k', 'M', 'G'];
/// These can have any letter case, and a plural.
const WORDS: &str = "sec second msec min minute h hr hour day volt amp ampere watt hertz meter metre deg degree degc \
                     degf celsius kelvin percent pct ppm ppb rpm psi db dbm dbv mph kph knot ft inch lb mmhg bpm lux \
                     psu ntu a.u. usd eur gbp chf utc unitless";
/// What Campbell's loggers write for a time, a record's number, and how a value was taken.
const OF_LOGGERS: &str = "TS RN Smp Avg Tot";

fn is_bracketed(text: &str) -> bool {
    text.starts_with(['[', '(']) && text.ends_with([']', ')'])
}

/// As in `°C`, `m/s` or `[CHF]`, which no one would take for a name.
fn is_marked(text: &str) -> bool {
    text == "-" || is_bracketed(text) || text.chars().count() <= 5 && text.contains(['°', '%', '/', 'µ'])
}

fn is_unit(text: &str) -> bool {
    let (is_in, lower) = (|all: &str, word: &str| all.split(' ').any(|known| known == word), text.to_lowercase());
    let is_factor = |factor: &str| {
        let factor = factor.split('^').next().unwrap_or(factor).trim_end_matches(['²', '³']);
        let word = factor.to_lowercase();
        is_in(SYMBOLS, factor)
            || factor.strip_prefix(PREFIXES).is_some_and(|rest| is_in(SYMBOLS, rest))
            || is_in(WORDS, &word)
            || word.strip_suffix('s').is_some_and(|one| is_in(WORDS, one))
    };
    let is_pattern = lower.contains("yyyy") || lower.contains("hh:mm");
    is_marked(text) || is_pattern || is_in(OF_LOGGERS, text) || text.split(['/', '*', '·', ' ']).all(is_factor)
}

/// Whether a row gives the units of the names above it.
pub(super) fn are_units(row: &Row, names: &Row) -> bool {
    let texts: Vec<String> = row.texts().filter(|text| !text.is_empty()).collect();
    let is_short = |text: &String| text.chars().count() <= 5 || is_bracketed(text);
    let is_unit_of_time = |(name, text): (String, String)| is_time_heading(&name) && is_unit(&text);
    !row.has_value()
        && !row.texts().any(|text| is_time_heading(&text) && !is_unit(&text) && !texts.iter().any(|own| is_marked(own)))
        && (texts.iter().any(|text| is_marked(text)) && texts.iter().all(is_short)
            || 2 * texts.iter().filter(|text| is_unit(text)).count() > texts.len()
            || names.texts().zip(row.texts()).any(is_unit_of_time))
}
