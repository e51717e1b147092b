//! A figure of three mole fractions, in Gibbs's triangle.

use super::{Chart, Drawn, FINE, Hovers, Pixel, caption, font, line, marker};
use crate::present::figure::Style;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// The lower left corner.
const ORIGIN: (f64, f64) = (90.0, 350.0);
const SIDE: f64 = 335.0;
/// The mole fractions that have a grid line and a label.
const TICKS: [f64; 4] = [0.2, 0.4, 0.6, 0.8];

/// Of the mole fractions of the lower right corner's component and of the top's.
fn pixel((right, top): (f64, f64)) -> Pixel {
    let x = ORIGIN.0 + SIDE * (right + 0.5 * top);
    let y = ORIGIN.1 - SIDE * top * 0.75f64.sqrt();
    [x, y]
        .map(|at| (at * f64::from(FINE)).round() as i32)
        .into()
}

fn frame<DB: DrawingBackend>(root: &DrawingArea<DB, Shift>, names: &[String; 3]) -> Drawn<(), DB> {
    let write = |text: &str, size: i32, at: (f64, f64), shift: Pixel| {
        let (x, y) = pixel(at);
        let style = font(size).pos(Pos::new(HPos::Center, VPos::Center));
        root.draw_text(text, &style, (x + shift.0 * FINE, y + shift.1 * FINE))
    };
    for tick in TICKS {
        let rest = 1.0 - tick;
        // Each side counts the component of the corner that it leads to, anticlockwise.
        let lines = [
            ([(tick, 0.0), (tick, rest)], (-4, 11)),
            ([(rest, tick), (0.0, tick)], (18, 0)),
            ([(0.0, rest), (rest, 0.0)], (-16, -6)),
        ];
        for (ends, shift) in lines {
            let stroke = RGBColor(232, 232, 232).stroke_width(2);
            root.draw(&PathElement::new(ends.map(pixel), stroke))?;
            write(&tick.to_string(), 12, ends[0], shift)?;
        }
    }
    let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)];
    root.draw(&PathElement::new(
        corners.map(pixel),
        BLACK.stroke_width(FINE as u32),
    ))?;
    for ((name, corner), down) in names.iter().zip(corners).zip([24, 24, -13]) {
        write(&caption(name, 22), 15, corner, (0, down))?;
    }
    write("Mole fractions", 13, (0.5, 0.0), (0, 28))
}

impl<'a> Chart<'a> {
    pub(super) fn plot_triangle<DB: DrawingBackend>(
        &self,
        root: &DrawingArea<DB, Shift>,
        corners: &[String; 3],
    ) -> Drawn<Hovers<'a>, DB> {
        frame(root, corners)?;
        let mut hovers = Vec::new();
        for (series, &look) in self.figure.series.iter().zip(&self.legend.looks) {
            let marks = || series.marks.iter().flatten();
            let pixels: Vec<Pixel> = marks().map(|mark| pixel(mark.at)).collect();
            if look.style == Style::Points {
                pixels.iter().try_for_each(|at| marker(root, *at, look))?;
            } else {
                line(root, pixels, look)?;
            }
            hovers.extend(marks().map(|mark| (pixel(mark.at), series, *mark)));
        }
        Ok(hovers)
    }
}
