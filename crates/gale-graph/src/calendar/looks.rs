//! Texts and headings that look like times, whether or not they can be read as such.

const MONTHS: &str = "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// The [shapes](shape) with which a time can begin.
const BEGINNINGS: &str = "Y-2|Y/2/2|Y.2.2|Y_2_2|2-2-Y|2/2/Y|2.2.Y|2/2/2|2:2|2/2 2:2|2-2 2:2|2.2. 2:2|2 w 2:2|\
                          YQ2|Y-Q2|Y Q2|Q2 Y|Q2-Y|Q2/Y|2QY|YW2|Y-W2|Ym2|Yw2w|Yw2w2w|\
                          M-2|M 2|M/2|M. 2|M 2w|2-M|2 M|2/M/Y|2M2|2MY|M-Y|M Y|MY|Y-M|Y M|2. M Y|2w M Y|\
                          2. w Y|2 w Y|2 w. Y|2-w-Y";

fn is_among(names: &str, word: &str) -> bool {
    let starts = |name: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    word.len() >= 3 && names.split(' ').any(starts)
}

/// A text with a letter for each of its words and numbers: `Y` is a year, `D` a date of eight digits, `2` one or two
/// digits, `9` any others, `M` a month's name and `w` another word. A weekday at the start is left out.
fn shape(mut text: &str) -> String {
    let mut shape = String::new();
    while let Some(first) = text.chars().next() {
        let is_alike = |letter: char| match first {
            '0'..='9' => letter.is_ascii_digit(),
            _ => first.is_alphabetic() && letter.is_alphabetic() || first == ' ' && letter == ' ',
        };
        let token;
        (token, text) =
            text.split_at(text.find(|letter| !is_alike(letter)).unwrap_or(text.len()).max(first.len_utf8()));
        shape.push(match (token.len(), token.parse::<u32>()) {
            (1, Ok(_)) if shape.ends_with(':') => '9',
            (1 | 2, Ok(_)) => '2',
            (4, Ok(1500..3000)) => 'Y',
            (8, Ok(19_000_101..21_000_000)) => 'D',
            _ if first.is_ascii_digit() => '9',
            _ if matches!(token, "Q" | "W" | "T") || !first.is_alphabetic() => first,
            _ if token == "M" => 'm',
            _ if is_among(MONTHS, token) => 'M',
            _ if shape.is_empty() && is_among(WEEKDAYS, token) => {
                text = text.trim_start_matches([',', '.', ' ']);
                continue;
            }
            _ => 'w',
        });
    }
    shape
}

/// Whether a text has the shape of a date, a period or a time of day, such as `Jan-24`, `2023Q1` or `09:00:09`.
pub fn looks_like_time(text: &str) -> bool {
    if text.len() > 64 || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let (shape, digits) = (shape(text.trim()), ['2', '9', 'Y']);
    let is_rest_of_time = |rest: &str| {
        let rest = rest.strip_prefix(',').filter(|rest| rest.starts_with(' ')).unwrap_or(rest);
        let goes_on =
            rest.strip_prefix(['T', ' ', '-', '/', '_', ':', '.', '+']).is_some_and(|on| on.starts_with(digits));
        let is_name = rest.split('w').skip(1).any(|after| after.starts_with(digits));
        let is_hardware_address = rest.contains(":2:2:2:2");
        rest.is_empty() || goes_on && !is_name && !is_hardware_address && !rest.contains([',', ';', '|', '\t', '"'])
    };
    matches!(&shape[..], "2:2 w" | "2:2w")
        || shape.strip_prefix('D').is_some_and(|rest| rest.starts_with(['T', ':', ' ', '_']) && is_rest_of_time(rest))
        || BEGINNINGS.split('|').filter_map(|beginning| shape.strip_prefix(beginning)).any(is_rest_of_time)
}

/// Whether a heading says that its column tells when each row is, as `ts`, `Year` and `Time (s)` do.
pub fn is_time_heading(heading: &str) -> bool {
    const NAMES: &str = "t ts time date datetime timestamp day month year epoch elapsed seconds millis zeit datum jahr";
    const ADDITIONS: &str = "s sec secs seconds ms us µs ns min h hr hours d days utc gmt local unix stamp in";
    let is_in = |all: &str, word: &str| all.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let mut words = heading.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.clone().any(|word| is_in(NAMES, word)) && words.all(|word| is_in(NAMES, word) || is_in(ADDITIONS, word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_told_from_other_texts() {
        let times = "2024-01-05 00:00 CST|2024-01-01T05|2023Q1|Jan-24|20240101:0010|09:00:09|9:30 pm|2024-W05|\
                     Mon Jan  5 00:00:00 2024|Fri, 05 Jan 2024 00:00:00 GMT|5. März 2024|2024年1月5日|2023M01|01/05 10:00";
        assert_eq!(times.split('|').find(|text| !looks_like_time(text)), None);
        let others = "May|3:2|1.2.10|192.168.100.200|00:11:22:33:44:55|A-24|20240101|2024-01-01,5|09:00 a1|12 kg";
        assert_eq!(others.split('|').find(|text| looks_like_time(text)), None);
        assert!(["ts", "Time (s)", "_time", "elapsed_ms"].into_iter().all(is_time_heading));
        assert!(!["reaction time", "s", "T (K)", ""].into_iter().any(is_time_heading));
    }
}
