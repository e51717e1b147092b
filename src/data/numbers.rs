//! Numbers as people write them.

/// The decimal mark.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unreadable {
    NotANumber,
    /// Such as `1,234`, where nothing says which mark is the decimal one.
    Ambiguous,
}

/// A number, with what was written after it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number<'a> {
    pub value: f64,
    pub uncertainty: Option<f64>,
    pub unit: &'a str,
}

pub fn is_missing(text: &str) -> bool {
    [
        "", "-", "--", "–", "—", "−", "n/a", "na", "n.a.", "nd", "n.d.", "nan", "null", "none",
    ]
    .iter()
    .any(|word| text.eq_ignore_ascii_case(word))
}

/// For a cell such as `<0.005` or `BDL`: the limit that follows its sign, which may be empty.
pub fn detection_limit(text: &str) -> Option<&str> {
    let is_word = |text: &str| {
        ["bdl", "lod", "loq", "dl", "mdl", "tr", "tr.", "trace"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
    };
    match text
        .strip_prefix(['<', '≤', '＜'])
        .map(|limit| limit.trim_start_matches([' ', '=']))
    {
        Some(limit) if !is_word(limit) => Some(limit),
        Some(_) => Some(""),
        None => is_word(text).then_some(""),
    }
}

/// Whether the text is a number under either decimal mark, with no unit but per cent.
pub fn is_number(text: &str) -> bool {
    parse(text, Some(Decimal::Point)).is_ok_and(|number| matches!(number.unit, "" | "%"))
}

/// The decimal mark that this text proves, if it proves one.
pub fn evidence(text: &str) -> Option<Decimal> {
    parse(text, None)
        .ok()
        .filter(|number| number.unit.is_empty())?;
    text.rfind(['.', ',']).map(|at| {
        if text.as_bytes()[at] == b'.' {
            Decimal::Point
        } else {
            Decimal::Comma
        }
    })
}

pub fn parse(text: &str, decimal: Option<Decimal>) -> Result<Number<'_>, Unreadable> {
    if let (Some(Decimal::Point), Ok(value)) = (decimal, text.parse::<f64>()) {
        return value
            .is_finite()
            .then_some(Number {
                value,
                uncertainty: None,
                unit: "",
            })
            .ok_or(Unreadable::NotANumber);
    }
    // Asterisks and daggers point to footnotes.
    let text = text.trim_end_matches(['*', '†', '‡']);
    let (digits, unit) = text.split_at(
        text.trim_end_matches(|c: char| !c.is_numeric() && c != '.')
            .len(),
    );
    let (value, uncertainty) = match ["±", "+/-", "+/−", "+-"]
        .iter()
        .find_map(|sign| digits.split_once(sign))
    {
        Some((value, uncertainty)) => (value, Some(plain(uncertainty, decimal)?)),
        None => (digits, None),
    };
    Ok(Number {
        value: plain(value, decimal)?,
        uncertainty,
        unit: unit.trim(),
    })
}

/// Whether `separator` divides the whole part into thousands.
fn grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.trim_start_matches(['+', '-']).split(separator);
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The exponent of `10^-3`, `10⁻³` or, as it comes out of a PDF, `10−3`.
fn exponent_of_ten(text: &str) -> Option<i32> {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let rest = text.trim().strip_prefix("10")?;
    let ordinary = |c: char| match SUPERSCRIPTS.chars().position(|own| own == c) {
        Some(digit) => char::from(b'0' + digit as u8),
        None if "⁻−–".contains(c) => '-',
        None => c,
    };
    let exponent: String = rest.trim_start_matches('^').chars().map(ordinary).collect();
    // A plain digit after the 10 may belong to a hundred.
    let is_marked = !rest.starts_with(|c: char| c.is_ascii_digit());
    exponent
        .parse()
        .ok()
        .filter(|power: &i32| is_marked && power.unsigned_abs() < 30)
}

fn plain(text: &str, decimal: Option<Decimal>) -> Result<f64, Unreadable> {
    if let Some((mantissa, power)) = text.split_once(['×', '·'])
        && let Some(exponent) = exponent_of_ten(power)
    {
        return Ok(plain(mantissa, decimal)? * 10f64.powi(exponent));
    }
    let ordinary = |c: char| match c {
        '−' | '–' | '‑' | '－' => '-',
        '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’' => ' ',
        '０'..='９' | '．' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        _ => c,
    };
    let text: String = text.trim().chars().map(ordinary).collect();
    let marks: Vec<(usize, &str)> = text.match_indices(['.', ',']).collect();
    let point = match marks[..] {
        [] => None,
        [(at, mark)] if grouped(&text, if mark == "." { '.' } else { ',' }) => {
            ((decimal.ok_or(Unreadable::Ambiguous)? == Decimal::Point) == (mark == "."))
                .then_some(at)
        }
        [.., (_, before), (_, last)] if before == last => None,
        [.., (at, _)] => Some(at),
    };
    let (whole, fraction) = point.map_or((&text[..], ""), |at| (&text[..at], &text[at + 1..]));
    if whole
        .chars()
        .find(|c| ".', ".contains(*c))
        .is_some_and(|separator| !grouped(whole, separator))
    {
        return Err(Unreadable::NotANumber);
    }
    let digits = format!(
        "{}{}{fraction}",
        whole.replace(['.', ',', ' '], ""),
        if point.is_some() { "." } else { "" }
    );
    digits
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or(Unreadable::NotANumber)
}
