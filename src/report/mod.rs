//! Results to tables, figures and HTML. Nothing here computes a result.

pub mod bundle;
pub mod chart;
pub mod drift;
pub mod folder;
mod html;
pub mod tables;

/// Text that is safe in HTML, SVG and XML, in content and in quoted attributes.
fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into()
}

/// Without the characters that would move a terminal's cursor or break XML.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') { ' ' } else { c }).collect()
}
