//! Bytes to text.

use crate::error::{Choice, Error, Kind, Notice, Result, message};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Enough lines with foreign letters to tell a code page by.
const SAMPLED_LINES: usize = 2000;

/// The text, with `\n` for every line end. A code page that had to be inferred is added to `notices`.
pub fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    notices: &mut Vec<Notice>,
) -> Result<Cow<'a, str>> {
    let named = |label: &str| {
        let usual = [
            "utf-8",
            "utf-16",
            "windows-1252",
            "windows-1251",
            "gbk",
            "big5",
            "shift_jis",
            "euc-kr",
        ];
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::unknown("encoding", label, usual))
    };
    let (encoding, mark) = match (Encoding::for_bom(bytes), label.map(named).transpose()?) {
        (Some(marked), _) => marked,
        (None, Some(encoding)) => (encoding, 0),
        (None, None) => (infer(bytes), 0),
    };
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let binary =
        text.bytes().take(4096).filter(|&byte| byte < 9).count() > 8 + text.len().min(4096) / 50;
    if damaged || binary {
        let line = text
            .find('\u{FFFD}')
            .map_or(0, |at| text[..at].matches('\n').count() + 1);
        let fix = message![
            "save it as CSV in UTF-8, or name its encoding with ",
            Choice::Encoding
        ];
        return Err(
            Error::input(format!("this is not {} text", encoding.name()), fix).at_line(line),
        );
    }
    if label.is_none() && ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
        notices.push(Kind::Encoding.says(message![
            format!("read as {}; if names look wrong, set ", encoding.name()),
            Choice::Encoding
        ]));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

fn infer(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |first: usize| {
        head.iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    if 8 * zeros(0).max(zeros(1)) > head.len() {
        return if zeros(1) > zeros(0) {
            UTF_16LE
        } else {
            UTF_16BE
        };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let foreign = || {
        bytes
            .split_inclusive(|&byte| byte == b'\n')
            .filter(|line| !line.is_ascii())
            .take(SAMPLED_LINES)
    };
    if foreign().all(has_only_unit_signs) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in foreign() {
        detector.feed(line, false);
    }
    detector.feed(&[], true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The detector knows languages, and would take the `°C` of an English table for a Chinese letter.
fn has_only_unit_signs(line: &[u8]) -> bool {
    /// °, ±, ², ³, µ, ·, º, a hard space and the dashes, in Windows-1252; and the ° of DOS, which TA's calorimeters write.
    const SIGNS: &[u8] = b"\xB0\xB1\xB2\xB3\xB5\xB7\xBA\xA0\x96\x97\xF8";
    let mut runs = line.split(u8::is_ascii);
    runs.all(|run| {
        run.iter().all(|byte| SIGNS.contains(byte))
            && run.iter().filter(|&&byte| byte != 0xA0).count() < 2
    })
}
