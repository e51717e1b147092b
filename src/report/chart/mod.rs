//! Figures as SVG, PNG and PDF.

mod axis;
mod layout;
mod legend;
mod lettering;
mod pdf;
mod triangle;

use super::notation::label;
use super::text::{escape, printable};
use crate::error::{Error, Result, shorten_to};
use crate::math::significant;
use crate::present::figure::{Axis, Figure, Guide, Mark, Series, Style};
use axis::Scale;
use layout::{Area, Layout, MARGIN};
use legend::{Legend, Look};
use lettering::{Pen, Subscripts, Text, font};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use std::collections::HashSet;

/// plotters draws on whole pixels, so everything is drawn at this multiple of its nominal size.
const FINE: i32 = 3;
/// Every format prints at 300 dots to the inch. Text of nominal size 13 is then 8 pt.
const DOTS_PER_MM: f64 = 300.0 / 25.4;
/// However short an axis is, it may have this many ticks.
const FEW_TICKS: i32 = 4;
const MOST_TICKS: i32 = 8;
const LINE_HEIGHT: i32 = 16 * FINE;
const TICK_SIZE: i32 = 14;
/// Between an axis and the labels of its ticks.
const TICK_ROOM: i32 = 10 * FINE;
const HOVERS: usize = 3000;

type Pixel = (i32, i32);
type Drawn<T, DB> = Result<T, DrawingAreaErrorKind<<DB as DrawingBackend>::ErrorType>>;

fn caption(text: &str, length: usize) -> String {
    shorten_to(&printable(text), length)
}

struct Chart<'a> {
    figure: &'a Figure,
    legend: Legend,
    layout: Layout,
}

/// What a plot is of its figure.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Whole,
    Panel,
}

/// The marks that can show their values on hover.
type Hovers<'a> = Vec<(Pixel, &'a Series, Mark)>;

impl<'a> Chart<'a> {
    fn new(figure: &'a Figure) -> Result<Self> {
        let legend = Legend::of(figure);
        let layout = Layout::of(figure, &legend).map_err(|needed| {
            Error::input(
                format!(
                    "the figure `{}` has no room for its plot between its title and its legend",
                    caption(&figure.title, 80)
                ),
                format!("give it a height of at least {needed} mm, or only a width"),
            )
        })?;
        Ok(Self {
            figure,
            legend,
            layout,
        })
    }

    fn size(&self) -> (u32, u32) {
        (self.layout.size.0 as u32, self.layout.size.1 as u32)
    }

    fn scales(&self) -> (Scale, Scale) {
        let marks = || {
            self.figure
                .series
                .iter()
                .flat_map(|series| series.marks.iter().flatten())
        };
        let positions =
            || marks().flat_map(|mark| mark.band.into_iter().flatten().chain([mark.at]));
        let Figure { x, y, guide, .. } = self.figure;
        match guide {
            Some(Guide::Diagonal) => [x, y]
                .map(|axis| Scale::new(axis, positions().flat_map(<[f64; 2]>::from)))
                .into(),
            _ => (
                Scale::new(x, positions().map(|at| at.0)),
                Scale::new(y, positions().map(|at| at.1).chain(guide.map(|_| 0.0))),
            ),
        }
    }

    fn draw<DB: DrawingBackend>(
        &self,
        root: &DrawingArea<DB, Shift>,
        subscripts: Subscripts,
    ) -> Drawn<Hovers<'a>, DB> {
        let pen = Pen { root, subscripts };
        root.fill(&WHITE)?;
        for (row, text) in (0..).zip(&self.layout.title) {
            pen.left(text, (MARGIN, MARGIN + LINE_HEIGHT * row + LINE_HEIGHT / 2))?;
        }
        let Area { corner, size } = self.layout.plot;
        for panel in &self.figure.panels {
            let corner = (
                corner.0 + panel.column as i32 * size.0,
                corner.1 + panel.row as i32 * size.1,
            );
            let chart = Chart {
                figure: &panel.figure,
                legend: Legend::of(&panel.figure),
                layout: Layout::of_plot(Area { corner, size }),
            };
            chart.plot(&pen, Role::Panel)?;
        }
        if !self.figure.panels.is_empty() {
            return Ok(Vec::new());
        }
        let hovers = match &self.figure.corners {
            Some(corners) => self.plot_triangle(&pen, corners)?,
            None => self.plot(&pen, Role::Whole)?,
        };
        self.draw_legend(&pen).map(|()| hovers)
    }

    /// Writes the axes' labels, and gives the scales as many ticks as have room.
    /// Returns the room that the axes take to the left of the plot and below it.
    fn label_axes<DB: DrawingBackend>(
        &self,
        pen: &Pen<DB>,
        [x, y]: [&mut Scale; 2],
        role: Role,
    ) -> Drawn<Pixel, DB> {
        let Area { corner, size } = self.layout.plot;
        let lines = |axis: &Axis, room| Text::new(&label(&axis.label), 64, 15).wrapped(room);
        let widest = |scale: &Scale| {
            let width = |tick| Text::new(&scale.label(tick), 40, TICK_SIZE).width();
            scale.ticks().into_iter().map(width).max().unwrap_or(0)
        };
        let ticks = |fitting: i32| match role {
            Role::Panel => FEW_TICKS as usize,
            Role::Whole => fitting.clamp(FEW_TICKS, MOST_TICKS) as usize,
        };
        let x_label = lines(&self.figure.x, size.0 - 2 * MARGIN);
        let below = TICK_ROOM + LINE_HEIGHT * (1 + x_label.len() as i32);
        let height = size.1 - below - 2 * MARGIN;
        let y_label = lines(&self.figure.y, height + 2 * MARGIN);
        y.most_ticks = ticks(height / (3 * LINE_HEIGHT / 2));
        // Panels under each other share their left edge.
        let least = if role == Role::Panel { 35 * FINE } else { 0 };
        let left = LINE_HEIGHT * y_label.len() as i32 + MARGIN + widest(y).max(least) + TICK_ROOM;
        let width = size.0 - left - 3 * MARGIN;
        x.most_ticks = ticks(width / (widest(x) + 2 * MARGIN));

        let middle = |row: i32| LINE_HEIGHT * row + LINE_HEIGHT / 2;
        let top = corner.1 + size.1 - MARGIN - LINE_HEIGHT * x_label.len() as i32;
        for (row, text) in (0..).zip(&x_label) {
            pen.centred(
                text,
                (corner.0 + MARGIN + left + width / 2, top + middle(row)),
            )?;
        }
        for (row, text) in (0..).zip(&y_label) {
            let at = (
                corner.0 + MARGIN + middle(row),
                corner.1 + MARGIN + height / 2,
            );
            pen.upwards(text, at)?;
        }
        Ok((left, below))
    }

    /// Draws the axes and the series.
    fn plot<DB: DrawingBackend>(&self, pen: &Pen<DB>, role: Role) -> Drawn<Hovers<'a>, DB> {
        let figure = self.figure;
        let root = pen.root;
        let (mut x, mut y) = self.scales();
        let (left, below) = self.label_axes(pen, [&mut x, &mut y], role)?;
        let Area { corner, size } = self.layout.plot;
        let area = root.clone().shrink(corner, size);
        let mut chart = ChartBuilder::on(&area)
            .margin(MARGIN)
            .margin_right(2 * MARGIN)
            .x_label_area_size(below.min(size.1 - 3 * MARGIN))
            .y_label_area_size(left.min(size.0 - 4 * MARGIN))
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .label_style(font(TICK_SIZE))
            .bold_line_style(RGBColor(232, 232, 232).stroke_width(2))
            .axis_style(BLACK.stroke_width(FINE as u32))
            .set_all_tick_mark_size(4 * FINE)
            .draw()?;

        let placed = |at: (f64, f64)| x.place(at.0).zip(y.place(at.1));
        let pixel = |at: (f64, f64)| {
            placed(at)
                .filter(|at| x.holds(at.0) && y.holds(at.1))
                .map(|at| chart.backend_coord(&at))
        };
        let (from, to) = (x.low.max(y.low), x.high.min(y.high));
        let guide = figure.guide.map(|guide| {
            if guide == Guide::Zero {
                [(x.low, 0.0), (x.high, 0.0)]
            } else {
                [(from, from), (to, to)]
            }
        });
        guide.iter().try_for_each(|ends| {
            root.draw(&PathElement::new(
                ends.map(|end| chart.backend_coord(&end)),
                RGBColor(120, 120, 120).stroke_width(FINE as u32),
            ))
        })?;

        let mut layers: Vec<_> = figure.series.iter().zip(&self.legend.looks).collect();
        layers.sort_by_key(|(series, _)| series.style == Style::Points);
        let mut hovers = Vec::new();
        for (series, &look) in layers {
            let mut taken = HashSet::new();
            for run in series
                .marks
                .split(|mark| mark.is_none_or(|mark| pixel(mark.at).is_none()))
            {
                let marks: Vec<(Pixel, Mark)> = run
                    .iter()
                    .flatten()
                    .filter_map(|mark| Some((pixel(mark.at)?, *mark)))
                    .collect();
                let ends = |mark: &Mark| {
                    mark.band.and_then(|[low, high]| {
                        Some([placed(low)?, placed(high)?].map(|end| chart.backend_coord(&end)))
                    })
                };
                let bands: Vec<[Pixel; 2]> =
                    marks.iter().filter_map(|(_, mark)| ends(mark)).collect();
                // Marks that fall on one spot are drawn once, so a million points make a small file.
                let distinct: Vec<_> = marks
                    .iter()
                    .filter(|(at, _)| taken.insert((at.0 / FINE, at.1 / FINE)))
                    .collect();
                if look.style == Style::Points || marks.len() == 1 {
                    bands.iter().take(HOVERS).try_for_each(|band| {
                        root.draw(&PathElement::new(
                            *band,
                            look.colour.stroke_width(FINE as u32),
                        ))
                    })?;
                    let dot =
                        |at: Pixel| root.draw(&Circle::new(at, 4, look.colour.mix(0.4).filled()));
                    distinct.iter().try_for_each(|(at, _)| {
                        if role == Role::Panel {
                            dot(*at)
                        } else if look.style == Style::Points {
                            marker(root, *at, look)
                        } else {
                            // A line's lone point is a dash, lest it be taken for a measurement.
                            let ends = [-6, 6].map(|side| (at.0 + side * FINE, at.1));
                            root.draw(&PathElement::new(ends, look.colour.stroke_width(5)))
                        }
                    })?;
                } else {
                    let outline: Vec<Pixel> = bands
                        .iter()
                        .map(|band| band[0])
                        .chain(bands.iter().rev().map(|band| band[1]))
                        .collect();
                    (outline.len() > 3)
                        .then(|| root.draw(&Polygon::new(outline, look.colour.mix(0.2))))
                        .transpose()?;
                    line(root, marks.iter().map(|mark| mark.0).collect(), look)?;
                }
                hovers.extend(distinct.iter().map(|(at, mark)| (*at, series, *mark)));
            }
        }
        for note in &figure.notes {
            if let Some(at) = pixel(note.at) {
                pen.centred(&Text::new(&note.text, 80, 12), at)?;
            }
        }
        Ok(hovers.split_off(hovers.len().saturating_sub(HOVERS)))
    }

    fn draw_legend<DB: DrawingBackend>(&self, pen: &Pen<DB>) -> Drawn<(), DB> {
        let root = pen.root;
        for (entry, (_, samples)) in self.layout.entries.iter().zip(&self.legend.entries) {
            let (left, middle) = entry.at;
            for &look in samples {
                if look.style == Style::Points {
                    marker(root, (left + 13 * FINE, middle), look)?
                } else {
                    line(root, vec![(left, middle), (left + 26 * FINE, middle)], look)?
                }
            }
            for (row, text) in (0..).zip(&entry.lines) {
                pen.left(text, (left + entry.indent, middle + LINE_HEIGHT * row))?;
            }
        }
        Ok(())
    }
}

fn line<DB: DrawingBackend>(
    root: &DrawingArea<DB, Shift>,
    mut points: Vec<Pixel>,
    look: Look,
) -> Drawn<(), DB> {
    points.dedup();
    let stroke = look.colour.stroke_width(5);
    match look.style {
        _ if points.len() < 2 => Ok(()),
        Style::Dashed => root.draw(&DashedPathElement::new(points, 7 * FINE, 3 * FINE, stroke)),
        Style::Dotted => root.draw(&DashedPathElement::new(points, 2 * FINE, 3 * FINE, stroke)),
        _ => root.draw(&PathElement::new(points, stroke)),
    }
}

fn marker<DB: DrawingBackend>(
    root: &DrawingArea<DB, Shift>,
    (x, y): Pixel,
    look: Look,
) -> Drawn<(), DB> {
    let corners: &[Pixel] = match look.marker % 5 {
        0 => return root.draw(&Circle::new((x, y), 10, look.colour.filled())),
        1 => &[(-8, -8), (8, -8), (8, 8), (-8, 8)],
        2 => &[(0, -12), (11, 8), (-11, 8)],
        3 => &[(0, -12), (11, 0), (0, 12), (-11, 0)],
        _ => &[(0, 12), (11, -8), (-11, -8)],
    };
    root.draw(&Polygon::new(
        corners
            .iter()
            .map(|corner| (x + corner.0, y + corner.1))
            .collect::<Vec<_>>(),
        look.colour.filled(),
    ))
}

fn undrawable(figure: &Figure, cause: impl std::fmt::Display) -> Error {
    Error::input(
        format!(
            "the figure `{}` cannot be drawn: {cause}",
            caption(&figure.title, 80)
        ),
        "check its values and ranges",
    )
}

pub fn svg(figure: &Figure) -> Result<String> {
    let chart = Chart::new(figure)?;
    let mut text = String::new();
    let hovers = {
        let root = SVGBackend::with_string(&mut text, chart.size()).into_drawing_area();
        chart
            .draw(&root, Subscripts::Marked)
            .and_then(|hovers| root.present().map(|()| hovers))
            .map_err(|error| undrawable(figure, error))?
    };
    let hover = |((x, y), series, mark): &(Pixel, &Series, Mark)| {
        let value = |axis: &Axis, value: f64| {
            format!(
                "{}: {}",
                escape(&caption(&axis.label, 64)),
                significant(value, 6)
            )
        };
        let name = [&series.group, &series.label]
            .map(|text| caption(text, 80))
            .join(" ");
        format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"14\"><title>{}</title></circle>\n",
            [
                escape(name.trim()),
                value(&figure.x, mark.at.0),
                value(&figure.y, mark.at.1)
            ]
            .join("\n")
            .trim()
        )
    };
    let (width, height) = chart.size();
    let length = |dots: u32| match figure.size {
        Some(_) => format!("{:.1}mm", f64::from(dots) / DOTS_PER_MM),
        None => (dots / FINE as u32).to_string(),
    };
    let body = text
        .split_once('>')
        .map_or("", |(_, body)| body.trim_end().trim_end_matches("</svg>"));
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">{}<g class=\"hover\" fill=\"#000\" fill-opacity=\"0\">\n{}</g>\n</svg>\n",
        length(width),
        length(height),
        escape(&figure.title),
        lettering::with_svg_subscripts(&body.replace(" opacity=\"1\"", "")),
        hovers.iter().map(hover).collect::<String>(),
    ))
}

pub fn png(figure: &Figure) -> Result<Vec<u8>> {
    let chart = Chart::new(figure)?;
    let (width, height) = chart.size();
    let mut pixels = vec![0; 3 * (width * height) as usize];
    let mut bytes = Vec::new();
    chart
        .draw(
            &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(),
            Subscripts::Placed,
        )
        .map_err(|error| undrawable(figure, error))?;
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: 11811,
        yppu: 11811,
        unit: png::Unit::Meter,
    }));
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .map_err(|error| undrawable(figure, error))?;
    Ok(bytes)
}

pub fn pdf(figure: &Figure) -> Result<Vec<u8>> {
    let chart = Chart::new(figure)?;
    let mut page = pdf::Page::new(chart.size());
    chart
        .draw(&(&mut page).into_drawing_area(), Subscripts::Placed)
        .map_err(|error| undrawable(figure, error))?;
    page.finish(&printable(&figure.title))
        .map_err(|error| undrawable(figure, error))
}
