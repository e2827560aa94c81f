//! Finds the known name that a misspelt one most likely meant.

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
        let is_near = distance <= length / 3 || distance == 1 && shared_start > 0 || shared_start >= 4;
        is_near.then_some((distance, std::cmp::Reverse(shared_start), candidate))
    });
    scored.min().map(|(.., candidate)| candidate)
}
