//! Bytes to text.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use std::borrow::Cow;

/// The text, with `\n` for every line end. A code page that had to be inferred is added to `notes`.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>, notes: &mut Vec<String>) -> Result<Cow<'a, str>> {
    let named = |label: &str| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::unknown("encoding", label, ["utf-8", "utf-16", "windows-1252", "windows-1251"]))
    };
    let (encoding, mark) = match (Encoding::for_bom(bytes), label.map(named).transpose()?) {
        (Some(marked), _) => marked,
        (None, Some(encoding)) => (encoding, 0),
        (None, None) => (infer(bytes), 0),
    };
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let binary = text.bytes().take(4096).filter(|&byte| byte < 9).count() > 8 + text.len().min(4096) / 50;
    if damaged || binary {
        let line = text.find('\u{FFFD}').map_or(0, |at| text[..at].matches('\n').count() + 1);
        let fix = "save it as CSV in UTF-8, or name its encoding with --encoding";
        return Err(Error::input(format!("this is not {} text", encoding.name()), fix).at_line(line));
    }
    if label.is_none() && encoding.is_single_byte() {
        notes.push(format!("read as {}; if names look wrong, set --encoding", encoding.name()));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}

fn infer(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    if 8 * zeros(0).max(zeros(1)) > head.len() {
        return if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // Accented letters stand among plain ones. Cyrillic letters make up whole words.
    let words = bytes.split(|&byte| !byte.is_ascii_alphabetic() && byte < 0xC0).filter(|word| !word.is_ascii());
    let cyrillic: isize = words.map(|word| if word.iter().any(u8::is_ascii) { -1 } else { 1 }).sum();
    if cyrillic > 0 { WINDOWS_1251 } else { WINDOWS_1252 }
}
