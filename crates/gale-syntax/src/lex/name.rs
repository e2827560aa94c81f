//! Which characters make a name.

pub(super) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub(super) fn continues_name(character: char) -> bool {
    // Unicode allows a middle dot in a name, but here it is far more likely to be meant as a product.
    starts_name(character)
        || matches!(character, '\'' | '₀'..='₉')
        || unicode_ident::is_xid_continue(character) && character != '·'
}

/// The length of the name at the start of `text`, if it is no longer than `limit` characters.
pub(super) fn name_length(text: &str, limit: usize) -> usize {
    text.chars().take(limit).take_while(|&character| continues_name(character)).map(char::len_utf8).sum()
}
