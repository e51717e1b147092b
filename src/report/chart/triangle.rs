//! A figure of three mole fractions, in Gibbs's triangle.

use super::layout::Area;
use super::lettering::{Pen, Text};
use super::{Chart, Drawn, FINE, Hovers, Pixel, line, marker};
use crate::present::figure::Style;
use plotters::prelude::*;

/// The room for labels on each side of the triangle.
const BESIDE: i32 = 30 * FINE;
const ABOVE: i32 = 28 * FINE;
const BELOW: i32 = 54 * FINE;
/// The mole fractions that have a grid line and a label.
const TICKS: [f64; 4] = [0.2, 0.4, 0.6, 0.8];

/// Gives the pixel of the mole fractions of the lower right corner's component and of the top's.
fn projection(Area { corner, size }: Area) -> impl Fn((f64, f64)) -> Pixel + Copy {
    let rise = 0.75f64.sqrt();
    let side = f64::from(size.0 - 2 * BESIDE).min(f64::from(size.1 - ABOVE - BELOW) / rise);
    let left = f64::from(corner.0) + (f64::from(size.0) - side) / 2.0;
    let base = f64::from(corner.1 + ABOVE) + side * rise;
    move |(right, top)| {
        let x = left + side * (right + 0.5 * top);
        let y = base - side * top * rise;
        (x.round() as i32, y.round() as i32)
    }
}

fn frame<DB: DrawingBackend>(pen: &Pen<DB>, area: Area, names: &[String; 3]) -> Drawn<(), DB> {
    let root = pen.root;
    let pixel = projection(area);
    let write = |text: &str, size: i32, at: (f64, f64), shift: Pixel| {
        let (x, y) = pixel(at);
        pen.centred(
            &Text::new(text, 22, size),
            (x + shift.0 * FINE, y + shift.1 * FINE),
        )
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
    for ((name, corner), down) in names.iter().zip(corners).zip([27, 27, -13]) {
        write(name, 15, corner, (0, down))?;
    }
    write("Mole fractions", 13, (0.5, 0.0), (0, 43))
}

impl<'a> Chart<'a> {
    pub(super) fn plot_triangle<DB: DrawingBackend>(
        &self,
        pen: &Pen<DB>,
        corners: &[String; 3],
    ) -> Drawn<Hovers<'a>, DB> {
        let root = pen.root;
        let pixel = projection(self.layout.plot);
        frame(pen, self.layout.plot, corners)?;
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
