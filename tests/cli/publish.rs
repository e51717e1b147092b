//! Figures and tables that are fit to publish. No test here needs TeX.

use crate::support::*;
use std::collections::BTreeSet;
use std::io::Read;

const POINTS: &str =
    "system,x,y\nn-C7 + n-C28,1,2\nn-C7 + n-C28,2,3\nn-C7 + n-C26,1,1\nn-C7 + n-C26,2,2\n";
const CURVES: &str = "fluid,x,y\nn-C26,0,0\nn-C26,3,3\nn-C28,0,1\nn-C28,3,4\n";
const GROUPS: &str = "name,x,xi,xi.at_bound\na,1,0.1,0\nb,2,0.21,0\nc,3,9,1\nd,4,0.39,0\n";
const LAYERS: &str = "layers: [{from: curves, x: x, y: y, by: fluid, style: line}, {from: points, x: x, y: y, by: system}]";
const ROWS: &str = "stages: {rows: {compute: {from: points, columns: {z: x}}}}";

/// With the campaign `c.yaml`, which ends in `rest`.
fn desk(rest: &str) -> Desk {
    let desk = Desk::new();
    desk.write("points.csv", POINTS)
        .write("curves.csv", CURVES)
        .write("groups.csv", GROUPS)
        .write("c.yaml", format!("version: 1\ndatasets: {{points: {{file: points.csv}}, curves: {{file: curves.csv}}, groups: {{file: groups.csv}}}}\n{rest}\n"));
    desk
}

fn bytes(desk: &Desk, name: &str) -> Vec<u8> {
    std::fs::read(desk.path(name)).unwrap()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap();
    rest.split_once(end).unwrap().0
}

fn page_mm(desk: &Desk, name: &str) -> Vec<f64> {
    let pdf = String::from_utf8_lossy(&bytes(desk, name)).into_owned();
    let sides = between(&pdf, "/MediaBox [0 0 ", "]").split(' ');
    sides
        .map(|pt| pt.parse::<f64>().unwrap() * 25.4 / 72.0)
        .collect()
}

/// Those that are compressed, inflated.
fn streams(pdf: &[u8]) -> Vec<Vec<u8>> {
    let start = b"\nstream\n";
    let inflated = |at: usize| {
        let mut stream = Vec::new();
        let mut decoder = flate2::read::ZlibDecoder::new(pdf[at..].strip_prefix(start)?);
        decoder.read_to_end(&mut stream).ok().map(|_| stream)
    };
    (0..pdf.len()).filter_map(inflated).collect()
}

/// Of the SVG's shapes of one kind, without those of the axes.
fn colours(svg: &str, shape: &str, attribute: &str) -> BTreeSet<String> {
    let start = format!("{attribute}=\"#");
    let shapes = svg
        .lines()
        .filter(|line| line.starts_with(shape) && line.contains(&start));
    let all = shapes.map(|line| between(line, &start, "\"").to_owned());
    all.filter(|colour| colour[..2] != colour[2..4]).collect()
}

#[test]
fn a_figure_is_a_pdf_with_a_subset_of_its_font() {
    let desk = desk(&format!(
        "{ROWS}\nfigures: {{f: {{title: T, x: x_C26, y: xi, {LAYERS}}}}}"
    ));
    desk.ok("run c.yaml");
    let pdf = bytes(&desk, "out/c/f.pdf");
    // The characters U+03BE and U+2086 are ξ and ₆.
    says(
        &String::from_utf8_lossy(&pdf),
        &["%PDF-1.4", "/FontFile2", "+DejaVuSans", "<03BE>", "<2086>"],
    );
    let streams = streams(&pdf);
    let mut fonts = streams
        .iter()
        .filter_map(|own| ttf_parser::Face::parse(own, 0).ok());
    assert!((10..40).contains(&fonts.next().unwrap().number_of_glyphs()));
    says(&desk.read("out/index.html"), &["f.pdf\">pdf</a>"]);

    let again = desk.ok("run c.yaml");
    assert!(bytes(&desk, "out/c/f.pdf") == pdf && !again.err.contains("set aside"));
    desk.write("out/c/f.pdf", "mine").ok("run c.yaml");
    assert_eq!(desk.read("out/c/f.pdf.kept-1"), "mine");
}

#[test]
fn names_get_subscripts_and_greek_letters() {
    let title = "CO2 and C20H42 in S1, C007 and Beta at 9 psi";
    let desk = desk(&format!(
        "{ROWS}\nfigures: {{f: {{title: '{title}', x: 'x_C26 and WAT_{{calc}} by xi', y: Tm_K, {LAYERS}}}}}"
    ));
    desk.ok("run c.yaml");
    let svg = desk.read("out/c/f.svg");
    says(
        &svg,
        &[
            "CO₂ and C₂₀H₄₂ in S1, C007 and Beta at 9 psi",
            "n-C₂₈",
            "\nx<tspan",
            ">C₂₆</tspan>",
            ">calc</tspan>",
            "by ξ",
            ">m</tspan>",
            " (K)",
        ],
    );
    assert!(!svg.contains(|c: char| c.is_control() && c != '\n'));
    says(&desk.read("out/c/f.figure.csv"), &["n-C7 + n-C28"]);
}

#[test]
fn a_figure_has_its_stated_size_and_its_text_keeps_its_own() {
    let figure = |size: &str| format!("{{title: T, x: X, y: Y, {size} {LAYERS}}}");
    let desk = desk(&format!(
        "figure_size: column\nstages: {{r: {{regress: {{from: points, formula: y = a*x, parameters: {{a: 1}}, plot: true}}}}}}\nfigures: {{usual: {}, own: {}}}",
        figure(""),
        figure("size: 6 x 3 in,")
    ));
    desk.ok("run c.yaml");
    near(page_mm(&desk, "out/c/usual.pdf")[0], 85.0, 0.05);
    near(page_mm(&desk, "out/c/r.fit.pdf")[0], 85.0, 0.05);
    let own = page_mm(&desk, "out/c/own.pdf");
    near(own[0], 152.4, 0.05);
    near(own[1], 76.2, 0.05);
    assert_eq!(bytes(&desk, "out/c/own.png")[16..20], 1800u32.to_be_bytes());
    says(
        &desk.read("out/c/own.svg"),
        &["width=\"152.4mm\" height=\"76.2mm\""],
    );

    let content = streams(&bytes(&desk, "out/c/usual.pdf")).pop().unwrap();
    let content = String::from_utf8_lossy(&content);
    let fonts = content
        .lines()
        .filter_map(|line| line.strip_prefix("/F ")?.strip_suffix(" Tf"));
    let smallest = fonts.map(|dots| dots.parse().unwrap()).reduce(f64::min);
    assert!(smallest.unwrap() * 72.0 / 300.0 >= 8.0);
}

#[test]
fn a_size_that_cannot_be_printed_is_refused() {
    for size in ["wide", "5 mm", "85 x 70 x 60 mm", "nan mm"] {
        desk(&format!("{ROWS}\nfigure_size: {size}")).refuses("check c.yaml", &["`column`"]);
    }
    let title = "A title that takes up several of the lines of a figure as small as this one is; MORE THAN IT CAN HOLD";
    desk(&format!(
        "{ROWS}\nfigures: {{f: {{title: {title}, x: X, y: Y, size: 50 x 50 mm, {LAYERS}}}}}"
    ))
    .refuses("run c.yaml", &["no room", "a height of at least"]);
}

#[test]
fn a_system_has_one_colour_under_either_name() {
    let desk = desk(&format!(
        "{ROWS}\nfigures: {{f: {{title: T, x: X, y: Y, {LAYERS}}}}}"
    ));
    let point_colours = || {
        desk.ok("run c.yaml");
        let svg = desk.read("out/c/f.svg");
        assert_eq!(colours(&svg, "<polyline", "stroke").len(), 2);
        let points = &colours(&svg, "<circle", "fill") | &colours(&svg, "<polygon", "fill");
        let own = &points - &colours(&svg, "<polyline", "stroke");
        (points.len(), own.len())
    };
    assert_eq!(point_colours(), (2, 0));
    // The first points drawn are those of n-C28, which has the second curve and so the second colour.
    let svg = desk.read("out/c/f.svg");
    let first = svg
        .lines()
        .find(|line| line.starts_with("<polygon") || line.starts_with("<circle"));
    says(first.unwrap(), &["#D55E00"]);

    // With two solvents, neither is known to be the curve's.
    desk.write("points.csv", format!("{POINTS}toluene + n-C26,2,1\n"));
    assert_eq!(point_colours(), (3, 2));
}

#[test]
fn a_value_on_a_bound_is_not_drawn() {
    let desk = desk(
        "stages: {r: {regress: {from: groups, formula: xi = a*x, parameters: {a: 1}, plot: true}}}
figures: {f: {title: T, x: X, y: Y, layers: [{from: groups, x: x, y: 2*xi}]}}",
    );
    let remark = "1 value on a bound is not drawn";
    says(&desk.ok("run c.yaml").err, &[remark]);
    says(&desk.read("out/c/f.svg"), &[remark]);
    desk.ok("regress groups.csv --formula 'xi = a*x' --start a=1 --out alone");
    for figure in [
        "out/c/f",
        "out/c/r.fit",
        "out/c/r.residuals",
        "alone/regress.fit",
    ] {
        let marks = desk.rows(&format!("{figure}.figure.csv"));
        let points = marks.iter().filter(|row| !row["series"].starts_with("fit"));
        let places: Vec<f64> = points.map(|row| number(row, "x")).collect();
        assert_eq!(places, [1.0, 2.0, 4.0], "{figure}");
    }
}

fn latex(table: &str) -> String {
    let desk = Desk::new();
    desk.write("t.csv", table)
        .write("c.yaml", "version: 1\nformats: [latex]\ndatasets: {t: {file: t.csv}}\nstages: {s: {compute: {from: t, columns: {n: 1}}}}\n")
        .ok("run c.yaml");
    desk.read("out/c/s.tex")
}

#[test]
fn a_latex_table_has_readable_headers_with_units() {
    let tex = latex(
        "name,xi,xi.at_bound,unit,aad,Tm_K\nn-C28,0.5,1,K,-0.0000544,334\n50% & more,0.2,0,K,2,300\n",
    );
    says(
        &tex,
        &[
            "Name & $\\xi$ & ",
            "AAD\\\\(K)",
            "T$_{\\mbox{\\scriptsize m}}$\\\\(K)",
            "n-C$_{28}$ & $^\\dagger$0.5 & $-$5.44$\\times$10$^{-5}$",
            "50\\% \\& more & 0.2",
            "On a bound",
        ],
    );
    assert!(
        tex.is_ascii() && !tex.contains("Unit") && !tex.contains("\\_"),
        "{tex}"
    );
    assert_eq!(tex.matches("\\noindent").count(), 1);
}

#[test]
fn a_latex_table_is_split_to_fit_the_page_and_loses_no_value() {
    let line = |first: String, cell: &dyn Fn(usize) -> String| {
        format!("{first},{}\n", Vec::from_iter((0..20).map(cell)).join(","))
    };
    let value = |row: usize, column: usize| (100_000 + 100 * row + column).to_string();
    let header = line("name".into(), &|column| format!("v{column}"));
    let rows = (0..50).map(|row| line(format!("row{row}"), &|column| value(row, column)));
    let tex = latex(&(header + &rows.collect::<String>()));
    for (row, column) in (0..50).flat_map(|row| (0..20).map(move |column| (row, column))) {
        let found: Vec<&str> = tex
            .lines()
            .filter(|line| line.contains(&value(row, column)))
            .collect();
        assert!(found.len() == 1 && found[0].starts_with(&format!("row{row} &")));
        // Nine such numbers with their gaps and a name fill the 345 pt of `article`.
        assert!(found[0].matches('&').count() <= 10);
    }
    assert!(
        tex.split("\\noindent")
            .all(|part| part.lines().count() < 46)
    );
    let of_latex_itself = [
        "footnotesize",
        "setlength",
        "tabcolsep",
        "noindent",
        "begin",
        "end",
        "hline",
        "par",
        "medskip",
        "",
    ];
    for command in tex.split('\\').skip(1) {
        let name = command.split(|c: char| !c.is_alphabetic()).next().unwrap();
        assert!(of_latex_itself.contains(&name), "{name}");
    }
}
