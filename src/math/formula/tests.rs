use super::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn value(text: &str) -> f64 {
    Formula::parse(text)
        .unwrap()
        .evaluate(|_| 3.0, &mut Vec::new())
        .unwrap()
}

#[test]
fn precedence_is_that_of_mathematics() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("8/4/2", 1.0),
        ("1-2-3", -4.0),
        ("-x**2 + 1e1", -9.0 + 10.0),
        ("(-2)^x", -8.0),
        ("exp[ln(x)] * cos(pi)", -3.0),
        ("not 1 > 2 and 2 > 1", 1.0),
        ("if(`odd name` == 3, order, 0)", 3.0),
    ];
    for (text, expected) in cases {
        assert!((value(text) - expected).abs() < 1e-12, "{text}");
    }
}

#[test]
fn mistakes_are_named() {
    let deep = format!("{}1{}", "(".repeat(200), ")".repeat(200));
    for (text, part) in [
        ("2x", "character 2"),
        ("(1", "`)`"),
        ("sqr(2)", "`sqrt`"),
        ("1 < x < 2", "`and`"),
        ("", "its end"),
        (&deep, "limit"),
    ] {
        assert!(
            Formula::parse(text).unwrap_err().to_string().contains(part),
            "{text}"
        );
    }
    assert!(
        Formula::equation("a*x")
            .unwrap_err()
            .to_string()
            .contains("`=`")
    );
}

/// A formula's text with the value that it must have at x = 3.
fn expressions() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        (1..99u32).prop_map(|n| (n.to_string(), f64::from(n))),
        Just(("x".to_owned(), 3.0))
    ];
    leaf.prop_recursive(6, 40, 2, |inner| {
        (inner.clone(), inner, 0..5).prop_map(|((a, x), (b, y), op)| match op {
            0 => (format!("({a} + {b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("({a}*-{b})"), x * -y),
            3 => (format!("({a}/(2 + sin({b})))"), x / (2.0 + y.sin())),
            _ => (format!("(-atan({a})^2)"), -x.atan().powf(2.0)),
        })
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..Config::default() })]

    #[test]
    fn printed_formulas_read_back((text, expected) in expressions()) {
        prop_assert!((value(&text) - expected).abs() <= 1e-9 * expected.abs());
    }

    #[test]
    fn any_text_gives_an_error_or_a_whole_program(text in "([-+*/^()\\[\\]<=,.e`'x0-9 −é]|if|ln|not|and){0,16}") {
        if let Ok(formula) = Formula::parse(&text) {
            let (mut stack, has_text) = (Vec::new(), text.contains('\''));
            prop_assert!(has_text || formula.evaluate(|_| 1.0, &mut stack).is_some() && stack.is_empty());
        }
    }
}
