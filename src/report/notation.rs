//! Plain names as they are printed: subscripts, Greek letters and units.

/// These two enclose a subscript. They are control characters, which `printable` keeps out of users' text.
pub const LOWER: char = '\u{E}';
pub const RAISE: char = '\u{F}';

pub const SUBSCRIPT_DIGITS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// With the names that TeX gives them.
#[rustfmt::skip]
pub const GREEK: [(&str, char); 33] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'),
    ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'),
    ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'),
    ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// The endings of columns' names. One that ends in another comes before it.
#[rustfmt::skip]
const UNITS: [(&str, &str); 24] = [
    ("J_mol_K", "J/(mol K)"), ("K_per_MPa", "K/MPa"), ("K_MPa", "K/MPa"), ("kJ_mol", "kJ/mol"), ("J_mol", "J/mol"),
    ("g_mol", "g/mol"), ("cm3_mol", "cm³/mol"), ("kg_m3", "kg/m³"), ("g_cm3", "g/cm³"), ("J_g", "J/g"),
    ("mass_pct", "mass %"), ("mole_pct", "mol %"), ("mol_pct", "mol %"), ("vol_pct", "vol %"), ("pct", "%"),
    ("K", "K"), ("C", "°C"), ("F", "°F"),
    ("MPa", "MPa"), ("kPa", "kPa"), ("bar", "bar"), ("barg", "barg"), ("psia", "psia"), ("psig", "psig"),
];

/// The words of columns' names that are printed otherwise.
#[rustfmt::skip]
const WORDS: [(&str, &str); 15] = [
    ("aad", "AAD"), ("rms", "RMS"), ("aicc", "AICc"), ("wat", "WAT"), ("nrtl", "NRTL"), ("max", "max."), ("std", "std."),
    ("Tm", "T_m"), ("Ttr", "T_tr"), ("dHm", "ΔH_m"), ("dHtr", "ΔH_tr"), ("dH", "ΔH"), ("dG", "ΔG"),
    ("dg12", "Δg₁₂"), ("dg21", "Δg₂₁"),
];

fn looked_up<T: Copy>(list: &[(&str, T)], name: &str) -> Option<T> {
    let entry = list.iter().find(|entry| entry.0 == name);
    entry.map(|entry| entry.1)
}

/// `C28`, `nC7`, `CO2` or `C20H42`, but not a sample called `S1` or `C007`.
fn is_chemical(word: &str) -> bool {
    let formula = word.strip_prefix(['n', 'i']).unwrap_or(word);
    let mut counts = formula.split(['C', 'H', 'N', 'O', 'S']);
    let is_count = |count: &str| {
        count.len() <= 3 && !count.starts_with('0') && count.chars().all(|c| c.is_ascii_digit())
    };
    formula.starts_with('C') && counts.all(is_count)
        || ["N2", "O2", "H2", "H2S", "H2O"].contains(&word)
}

fn printed_word(word: &str) -> String {
    // `psi` is a pressure, and a capital starts a proper name, such as that of a field.
    let may_be_letter = word != "psi" && word.starts_with(char::is_lowercase);
    let lowered = |c: char| c.to_digit(10).map_or(c, |k| SUBSCRIPT_DIGITS[k as usize]);
    match looked_up(&GREEK, word) {
        Some(letter) if may_be_letter => letter.into(),
        _ if is_chemical(word) => word.chars().map(lowered).collect(),
        _ => word.into(),
    }
}

/// Splits after the leading characters that `belong`.
fn leading(text: &str, belong: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !belong(c)).unwrap_or(text.len()))
}

fn is_symbol(word: &str) -> bool {
    let mut letters = word.strip_prefix('Δ').unwrap_or(word).chars();
    letters.next().is_some_and(char::is_alphabetic) && letters.next().is_none()
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// With Greek letters for their names, and subscripts for `C28`, `x_C26` and `WAT_{calc}`.
pub fn typeset(text: &str) -> String {
    let text = super::printable(text);
    let mut printed = String::new();
    let mut rest = text.as_str();
    while !rest.is_empty() {
        let (gap, after) = leading(rest, |c| !is_in_name(c));
        let (name, after) = leading(after, is_in_name);
        printed += gap;
        rest = after;
        let braced = after.strip_prefix('{').and_then(|own| own.split_once('}'));
        if let Some((base, (index, after))) = name.strip_suffix('_').zip(braced) {
            // Without a closing brace in it, the index holds no further braced one.
            let index = typeset(index).replace([LOWER, RAISE], "");
            printed += &format!("{}{LOWER}{index}{RAISE}", printed_word(base));
            rest = after;
            continue;
        }
        printed += &match name.split_once('_') {
            Some((base, index))
                if is_symbol(&printed_word(base))
                    && !index.is_empty()
                    && !index.contains('_')
                    && looked_up(&UNITS, index).is_none() =>
            {
                let [base, index] = [base, index].map(printed_word);
                format!("{base}{LOWER}{index}{RAISE}")
            }
            _ => printed_word(name),
        };
    }
    printed
}

/// The pieces of typeset text, each with whether it is a subscript.
pub fn runs(typeset: &str) -> impl Iterator<Item = (&str, bool)> {
    let pieces = typeset.split([LOWER, RAISE]);
    pieces.zip([false, true].into_iter().cycle())
}

/// Breaks typeset text into lines of at most `room`: at spaces, and within a word that is too long for any line.
pub fn wrapped(typeset: &str, room: f64, width: impl Fn(&str) -> f64) -> Vec<String> {
    if width(typeset) <= room {
        return vec![typeset.into()];
    }
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut is_lowered = false;
    for c in typeset.chars() {
        is_lowered = c == LOWER || is_lowered && c != RAISE;
        line.push(c);
        let may_break = !is_lowered && c != ' ' && line.chars().count() > 1;
        if !may_break || width(&line) <= room {
            continue;
        }
        let is_outside_subscript = |at: &usize| {
            let before = &line[..*at];
            before.matches(LOWER).count() == before.matches(RAISE).count()
        };
        let mut spaces = line.rmatch_indices(' ').map(|(at, _)| at);
        let at = match spaces.find(is_outside_subscript) {
            Some(at) => at,
            None if c == RAISE => continue,
            None => line.len() - c.len_utf8(),
        };
        let next = line.split_off(at).trim_start().to_owned();
        lines.push(std::mem::replace(&mut line, next));
    }
    lines.push(line);
    lines
}

/// A column's name in words, and the unit that it ends in.
pub fn heading(name: &str) -> (String, Option<&'static str>) {
    let with_unit = UNITS.iter().find_map(|(ending, unit)| {
        let stem = name.strip_suffix(ending)?.strip_suffix('_')?;
        Some((stem, Some(*unit)))
    });
    let (stem, unit) = with_unit.unwrap_or((name, None));
    if stem.contains([' ', '{']) {
        return (stem.into(), unit);
    }
    let stem = stem.replace("held_out", "held-out");
    let stem = stem.replace(".std_", "_std_");
    let words: Vec<&str> = stem.split('_').collect();
    if let [symbol, index] = words[..]
        && is_symbol(&printed_word(symbol))
    {
        return (format!("{symbol}_{{{index}}}"), unit);
    }
    let spelt = |word: &&str| looked_up(&WORDS, word).unwrap_or(word).to_owned();
    let mut text = words.iter().map(spelt).collect::<Vec<_>>().join(" ");
    let first = leading(&text, char::is_alphanumeric).0;
    let is_word = first.chars().all(|c| c.is_ascii_lowercase()) && !is_symbol(&printed_word(first));
    if is_word && let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    (text, unit)
}

/// An axis's label. One that is just a column's name with a unit, such as `Tm_K`, is put into words.
pub fn label(text: &str) -> String {
    match heading(text) {
        (words, Some(unit)) if text.chars().all(is_in_name) => format!("{words} ({unit})"),
        _ => text.into(),
    }
}
