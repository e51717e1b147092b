//! Figures as SVG and PNG.

mod axis;
mod legend;
mod triangle;

use super::text::{escape, printable};
use crate::error::{Error, Result, shorten_to};
use crate::math::significant;
use crate::present::figure::{Axis, Figure, Guide, Mark, Series, Style};
use axis::Scale;
use legend::{Legend, Look};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::collections::HashSet;

/// plotters draws on whole pixels, so everything is drawn at this multiple of its nominal size.
/// The PNG then prints at 300 dpi across a page.
const FINE: i32 = 3;
const PLOT: (i32, i32) = (520, 390);
const PANEL: (i32, i32) = (280, 220);
const TITLE_HEIGHT: i32 = 30;
/// In a panel, at most this many ticks are labelled.
const PANEL_TICKS: usize = 4;
const LINE_HEIGHT: i32 = 16;
const HOVERS: usize = 3000;

type Pixel = (i32, i32);
type Drawn<T, DB> = Result<T, DrawingAreaErrorKind<<DB as DrawingBackend>::ErrorType>>;

fn font(size: i32) -> TextStyle<'static> {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(
            "sans-serif",
            FontStyle::Normal,
            dejavu::sans::regular(),
        ))
    });
    ("sans-serif", size * FINE).into_font().color(&BLACK)
}

fn caption(text: &str, length: usize) -> String {
    shorten_to(&printable(text), length)
}

struct Chart<'a> {
    figure: &'a Figure,
    legend: Legend,
    size: (u32, u32),
}

/// The marks that can show their values on hover.
type Hovers<'a> = Vec<(Pixel, &'a Series, Mark)>;

impl<'a> Chart<'a> {
    fn new(figure: &'a Figure) -> Self {
        let legend = Legend::of(figure);
        let width = |text: &str, size| {
            font(size)
                .font
                .box_size(text)
                .map_or(0, |(width, _)| width as i32 * 11 / 10 / FINE)
        };
        let beside = legend
            .entries
            .iter()
            .map(|(text, _)| width(&caption(text, 40), 13) + 44)
            .max()
            .unwrap_or(0);
        let (width, height) = match figure.panels.iter().map(|panel| panel.row as i32 + 1).max() {
            Some(rows) => (rows * PANEL.0 + 16, rows * PANEL.1 + TITLE_HEIGHT),
            None => (
                (PLOT.0 + beside).max(width(&caption(&figure.title, 100), 15) + 24),
                PLOT.1.max(50 + LINE_HEIGHT * legend.entries.len() as i32),
            ),
        };
        Self {
            figure,
            legend,
            size: ((width * FINE) as u32, (height * FINE) as u32),
        }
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

    fn draw<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<Hovers<'a>, DB> {
        root.fill(&WHITE)?;
        root.draw_text(
            &caption(&self.figure.title, 100),
            &font(15),
            (12 * FINE, 8 * FINE),
        )?;
        for panel in &self.figure.panels {
            let corner = (
                panel.column as i32 * PANEL.0 * FINE,
                (TITLE_HEIGHT + panel.row as i32 * PANEL.1) * FINE,
            );
            let area = root
                .clone()
                .shrink(corner, (PANEL.0 * FINE, PANEL.1 * FINE));
            Chart::new(&panel.figure).plot(root, &area, true)?;
        }
        if !self.figure.panels.is_empty() {
            return Ok(Vec::new());
        }
        let area = root.clone().shrink(
            (0, TITLE_HEIGHT * FINE),
            (PLOT.0 * FINE, self.size.1 as i32 - TITLE_HEIGHT * FINE),
        );
        let hovers = match &self.figure.corners {
            Some(corners) => self.plot_triangle(root, corners)?,
            None => self.plot(root, &area, false)?,
        };
        self.draw_legend(root).map(|()| hovers)
    }

    /// Draws the axes and the series into `area`, which is a part of `root`.
    fn plot<DB: DrawingBackend>(
        &self,
        root: &DrawingArea<DB, Shift>,
        area: &DrawingArea<DB, Shift>,
        is_panel: bool,
    ) -> Drawn<Hovers<'a>, DB> {
        let (figure, (mut x, mut y)) = (self.figure, self.scales());
        if is_panel {
            x.most_ticks = PANEL_TICKS;
            y.most_ticks = PANEL_TICKS;
        }
        let widest = y
            .ticks()
            .iter()
            .map(|&tick| y.label(tick).chars().count() as i32)
            .max()
            .unwrap_or(3);
        let mut chart = ChartBuilder::on(area)
            .margin(8 * FINE)
            .x_label_area_size(42 * FINE)
            .y_label_area_size((34 + 7 * if is_panel { widest.max(5) } else { widest }) * FINE)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(caption(&figure.x.label, 64))
            .y_desc(caption(&figure.y.label, 48))
            .label_style(font(14))
            .axis_desc_style(font(15));
        mesh.bold_line_style(RGBColor(232, 232, 232).stroke_width(2))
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
                        if is_panel {
                            dot(*at)
                        } else {
                            marker(root, *at, look)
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
                let style = font(11).pos(Pos::new(HPos::Center, VPos::Center));
                root.draw_text(&caption(&note.text, 80), &style, at)?;
            }
        }
        Ok(hovers.split_off(hovers.len().saturating_sub(HOVERS)))
    }

    fn draw_legend<DB: DrawingBackend>(&self, root: &DrawingArea<DB, Shift>) -> Drawn<(), DB> {
        for (row, (text, samples)) in (0..).zip(&self.legend.entries) {
            let (left, middle) = (PLOT.0 * FINE, (46 + LINE_HEIGHT * row) * FINE);
            for &look in samples {
                if look.style == Style::Points {
                    marker(root, (left + 13 * FINE, middle), look)?
                } else {
                    line(root, vec![(left, middle), (left + 26 * FINE, middle)], look)?
                }
            }
            let indent = if samples.is_empty() { 0 } else { 32 * FINE };
            root.draw_text(
                &caption(text, 40),
                &font(13).pos(Pos::new(HPos::Left, VPos::Center)),
                (left + indent, middle),
            )?;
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
    let (chart, mut text) = (Chart::new(figure), String::new());
    let hovers = {
        let root = SVGBackend::with_string(&mut text, chart.size).into_drawing_area();
        chart
            .draw(&root)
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
    let (width, height) = chart.size;
    let body = text
        .split_once('>')
        .map_or("", |(_, body)| body.trim_end().trim_end_matches("</svg>"));
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">{}<g class=\"hover\" fill=\"#000\" fill-opacity=\"0\">\n{}</g>\n</svg>\n",
        width / FINE as u32,
        height / FINE as u32,
        escape(&figure.title),
        body.replace(" opacity=\"1\"", ""),
        hovers.iter().map(hover).collect::<String>(),
    ))
}

pub fn png(figure: &Figure) -> Result<Vec<u8>> {
    let chart = Chart::new(figure);
    let (mut pixels, mut bytes) = (
        vec![0; 3 * (chart.size.0 * chart.size.1) as usize],
        Vec::new(),
    );
    chart
        .draw(&BitMapBackend::with_buffer(&mut pixels, chart.size).into_drawing_area())
        .map_err(|error| undrawable(figure, error))?;
    let mut encoder = png::Encoder::new(&mut bytes, chart.size.0, chart.size.1);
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
