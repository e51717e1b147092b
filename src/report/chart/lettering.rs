//! The font, and text with subscripts in it.

use super::{Drawn, FINE, Pixel};
use crate::error::shorten_to;
use crate::report::notation::{self, LOWER, RAISE, runs, typeset};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

/// A subscript's size, as a share of its text's.
const SUBSCRIPT_SIZE: f64 = 0.8;
/// How far a subscript's middle lies below its text's, as a share of the text's size.
const SUBSCRIPT_DROP: f64 = 0.24;

pub static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the font is built in"));

pub fn font(size: i32) -> TextStyle<'static> {
    scaled_font(f64::from(size * FINE))
}

fn scaled_font(pixels: f64) -> TextStyle<'static> {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(
            "sans-serif",
            FontStyle::Normal,
            dejavu::sans::regular(),
        ))
    });
    ("sans-serif", pixels).into_font().color(&BLACK)
}

/// The font's mark of a missing character, if it has no other.
pub fn glyph(c: char) -> GlyphId {
    FACE.glyph_index(c).unwrap_or_default()
}

/// In ems.
pub fn advance(glyph: GlyphId) -> f64 {
    f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

/// To plotters, a font's size is the height from its descenders to its ascenders.
pub fn em(size: f64) -> f64 {
    size * f64::from(FACE.units_per_em()) / f64::from(FACE.height())
}

/// Of typeset text, in ems.
pub fn ems(text: &str) -> f64 {
    let of_run = |(run, is_subscript): (&str, bool)| {
        let scale = if is_subscript { SUBSCRIPT_SIZE } else { 1.0 };
        scale * run.chars().map(glyph).map(advance).sum::<f64>()
    };
    runs(text).map(of_run).sum()
}

/// Turns the marks around subscripts into SVG. The empty space returns to the baseline.
pub fn with_svg_subscripts(svg: &str) -> String {
    svg.replace(LOWER, "<tspan dy=\"0.25em\" font-size=\"80%\">")
        .replace(RAISE, "</tspan><tspan dy=\"-0.2em\">&#8203;</tspan>")
}

/// Who places subscripts.
#[derive(Clone, Copy, PartialEq)]
pub enum Subscripts {
    /// Each is drawn as a text of its own.
    Placed,
    /// They stay marked in their text, for a viewer that may use another font.
    Marked,
}

/// One line of typeset text.
#[derive(Clone)]
pub struct Text {
    text: String,
    size: i32,
}

impl Text {
    /// Cut short after `length` characters.
    pub fn new(text: &str, length: usize, size: i32) -> Self {
        let text = typeset(&shorten_to(text, length));
        Self { text, size }
    }

    fn em(&self) -> f64 {
        em(f64::from(self.size * FINE))
    }

    pub fn width(&self) -> i32 {
        (ems(&self.text) * self.em()).ceil() as i32
    }

    pub fn wrapped(&self, room: i32) -> Vec<Self> {
        let lines = notation::wrapped(&self.text, f64::from(room) / self.em(), ems);
        let size = self.size;
        lines.into_iter().map(|text| Self { text, size }).collect()
    }
}

/// Writes on a whole figure.
pub struct Pen<'a, DB: DrawingBackend> {
    pub root: &'a DrawingArea<DB, Shift>,
    pub subscripts: Subscripts,
}

impl<DB: DrawingBackend> Pen<'_, DB> {
    /// `at` is the middle of the text's left end.
    pub fn left(&self, text: &Text, at: Pixel) -> Drawn<(), DB> {
        self.write(text, at, HPos::Left, FontTransform::None)
    }

    /// Moved sideways if it would leave the figure.
    pub fn centred(&self, text: &Text, (x, y): Pixel) -> Drawn<(), DB> {
        let half = text.width() / 2 + FINE;
        let x = x.min(self.root.dim_in_pixel().0 as i32 - half).max(half);
        self.write(text, (x, y), HPos::Center, FontTransform::None)
    }

    /// Centred, and read from below.
    pub fn upwards(&self, text: &Text, at: Pixel) -> Drawn<(), DB> {
        self.write(text, at, HPos::Center, FontTransform::Rotate270)
    }

    fn write(&self, text: &Text, at: Pixel, anchor: HPos, turn: FontTransform) -> Drawn<(), DB> {
        let size = f64::from(text.size * FINE);
        let style = |size: f64, anchor: HPos| {
            let style = scaled_font(size).pos(Pos::new(anchor, VPos::Center));
            style.transform(turn.clone())
        };
        if self.subscripts == Subscripts::Marked || !text.text.contains(LOWER) {
            return self.root.draw_text(&text.text, &style(size, anchor), at);
        }
        let mut along = match anchor {
            HPos::Center => -f64::from(text.width()) / 2.0,
            _ => 0.0,
        };
        for (run, is_subscript) in runs(&text.text) {
            let (size, drop) = if is_subscript {
                (size * SUBSCRIPT_SIZE, size * SUBSCRIPT_DROP)
            } else {
                (size, 0.0)
            };
            let (right, down) = turn.transform(along as i32, drop as i32);
            let start = (at.0 + right, at.1 + down);
            self.root.draw_text(run, &style(size, HPos::Left), start)?;
            along += ems(run) * em(size);
        }
        Ok(())
    }
}
