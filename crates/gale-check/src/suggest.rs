//! Finds the known name that a misspelt one most likely meant.

/// Names from other languages, and what to write for them.
#[rustfmt::skip]
const MEANINGS: &[(&str, &str)] = &[
    ("clamp clip limit saturate", "write `constrain(x, lo, hi)`"),
    ("std sd stdev", "write `stddev(list)`, or `moving_std(x, n)` for a series"),
    ("var variance", "write `stddev(x, …)^2`"),
    ("avg average", "write `mean(list)`, or `moving_mean(x, n)` for a series"),
    ("rolling rolling_mean sma", "write `moving_mean(x, n)`"),
    ("lag shift", "write `delay(x, n)` or `prev(x)`"),
    ("butter", "write `lowpass(x, f, order)`, or `highpass`, `bandpass` or `bandstop`"),
    ("choice", "write `choiceR(items)`"),
    ("shuffle", "write `shuffleR(list)`"),
    ("rand random uniform runif", "write `unifR(0, 1)`"),
    ("randn normal rnorm whitenoise white_noise wgn", "write `normR(0, 1)`, which is white noise"),
    ("gauss gaussian", "for noise, write `normR(0, 1)`; for a bell-shaped envelope, `exp(-(($t - centre) / width)² / 2)`"),
    ("last previous", "write `prev(x)` for the step before, `hold(x, c)` for the last time that c held, or `list[-1]`"),
    ("resample interpolate upsample downsample", "for a file, write `read(file, column, \"linear\")` with the `--step` that you want; for a series, `moving_mean(x, n) @ n`"),
    ("holiday holidays is_holiday", "there are none built in; name the dates, as in `month($t) = 12 and day($t) = 25`"),
    ("sorted", "write `sort(list)`"),
    ("rep repmat replicate", "write `copies(x, n)`"),
    ("pnorm ndtr", "write `normcdf(x)`"),
    ("wait wait_for", "among segments, write `until lick: 0`, or with a limit `2s until lick: 0`"),
    ("forever", "a segment with no end is `inf: value`, and `repeat { … }` goes round for ever"),
    ("frames samples steps ticks", "a plain number counts steps, as in `3: 255`; with `--rate 60Hz`, each is a frame"),
    ("randint", "write `intR(lo, hi)`, which leaves out hi: a die is `intR(1, 7)`"),
    ("poisson rpois", "write `poissonR(mean)`"),
    ("noise", "`normR(0, 1)` is white noise, `pinkR()` is pink, and `smoothR(1s)` wanders"),
    ("sign", "write `sgn(x)`"),
    ("int trunc", "write `floor(x)`, `round(x)` or `ceil(x)`"),
    ("len size", "write `length(list)`"),
    ("map", "write `transform(list, x -> …)`"),
    ("isna isnull", "x is missing or NaN where `x ≠ x`"),
    ("fillna coalesce", "write `fill(x, value)`"),
    ("null None NA", "write `missing`"),
    ("load read_csv", "write `read(\"file\", \"column\")`"),
    ("dayofweek dow", "write `weekday($t)`"),
    ("dayofyear doy", "write `yearday($t)`"),
    ("ramp", "write `interp($t, [0s, 2s], [0, 10])`, which in a segment counts from its start"),
    ("arange range seq", "a list of even steps is `0..10 by 2`, and the step itself is `$t`"),
    ("pct_change", "write `x / prev(x) - 1`"),
    ("ewm", "write `ema(x, alpha)`"),
    ("ffill", "write `hold(x, x = x)`"),
    ("sawtooth", "write `saw(x)`"),
    ("where ifelse", "write `if c: a else: b`, or `keep c` to leave out the other rows"),
    ("csv write save print", "a program only gives values; write them to a file with `-o data.csv`"),
];

/// What to write for a name that is spelt rightly, but is not Gale's.
pub(crate) fn by_meaning(name: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|(names, _)| names.split(' ').any(|known| known == name)).map(|&(_, advice)| advice)
}

/// The candidate nearest to `name`, if one is near enough to be a slip. Case counts for nothing.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > 40 {
        return None;
    }
    let name = name.to_lowercase();
    let scored = candidates.into_iter().filter_map(|candidate| {
        let lower = candidate.to_lowercase();
        let distance = strsim::osa_distance(&name, &lower);
        let shared_start =
            name.chars().zip(lower.chars()).take_while(|(a, b)| a == b).filter(|&(a, _)| a != '$').count();
        // A slip seldom changes the first letter, and any two short names are a slip apart.
        let is_swap = distance < strsim::levenshtein(&name, &lower);
        let is_slip = distance <= 1 + length / 8 && length > 2 && (shared_start > 0 || is_swap || length > 4);
        let is_near = distance == 0 || is_slip || shared_start >= 4;
        is_near.then_some((distance, std::cmp::Reverse(shared_start), candidate))
    });
    scored.min().map(|(.., candidate)| candidate)
}
