//! Text from users' files, made safe to show.

/// Text that is safe in HTML, SVG and XML, in content and in quoted attributes.
pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into()
}

/// Without the characters that would move a terminal's cursor or break XML.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') {
                ' '
            } else {
                c
            }
        })
        .collect()
}
