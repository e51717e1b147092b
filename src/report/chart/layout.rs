//! Where a figure's title, plot and legend go. Text keeps its size at any size of figure.

use super::legend::Legend;
use super::lettering::Text;
use super::{DOTS_PER_MM, FINE, LINE_HEIGHT, Pixel};
use crate::present::figure::Figure;
use crate::report::notation::label;

/// In a figure of no stated size.
const PLOT: Pixel = (520 * FINE, 360 * FINE);
const PANEL: Pixel = (280 * FINE, 220 * FINE);
const NARROWEST_PANEL: i32 = 160 * FINE;
/// The legend goes below a plot that it would leave narrower than this.
const NARROWEST_BESIDE_LEGEND: i32 = 380 * FINE;
const LOWEST_PLOT: i32 = 120 * FINE;
pub const MARGIN: i32 = 6 * FINE;
/// Of the line and the marker before an entry of the legend, with the gap after them.
pub const SAMPLE_WIDTH: i32 = 32 * FINE;
const ENTRY_GAP: i32 = 12 * FINE;

#[derive(Clone, Copy)]
pub struct Area {
    pub corner: Pixel,
    pub size: Pixel,
}

/// An entry of the legend.
pub struct Entry {
    /// The middle of the left end of its first line.
    pub at: Pixel,
    /// Of its text.
    pub indent: i32,
    pub lines: Vec<Text>,
}

pub struct Layout {
    pub size: Pixel,
    pub title: Vec<Text>,
    /// With its axes. In a figure of panels, the first panel.
    pub plot: Area,
    pub entries: Vec<Entry>,
}

impl Entry {
    fn width(&self) -> i32 {
        self.indent + self.lines.iter().map(Text::width).max().unwrap_or(0)
    }
}

/// Not yet placed.
fn entries(legend: &Legend, room: i32) -> Vec<Entry> {
    let entry = |(text, samples): &(String, Vec<_>)| {
        let (indent, text) = if samples.is_empty() {
            (0, label(text))
        } else {
            (SAMPLE_WIDTH, text.clone())
        };
        Entry {
            at: (0, 0),
            indent,
            lines: Text::new(&text, 40, 13).wrapped(room - indent),
        }
    };
    legend.entries.iter().map(entry).collect()
}

/// Places entries row by row in columns that fill `room`, each in as many as it needs. Returns their height.
fn arrange(entries: &mut [Entry], room: i32) -> i32 {
    let samples = entries.iter().filter(|entry| entry.indent > 0);
    let mut widths: Vec<i32> = samples.map(Entry::width).collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() / 2).copied().unwrap_or(room);
    let columns = ((room + ENTRY_GAP) / (usual + ENTRY_GAP).max(1)).max(1);
    let pitch = (room + ENTRY_GAP) / columns;
    let (mut column, mut top, mut bottom) = (0, 0, 0);
    for entry in entries {
        let span = if entry.indent == 0 {
            columns
        } else {
            (entry.width() + ENTRY_GAP + pitch - 1) / pitch
        };
        if column + span > columns {
            (column, top) = (0, bottom);
        }
        entry.at = (column * pitch, top + LINE_HEIGHT / 2);
        bottom = bottom.max(top + LINE_HEIGHT * entry.lines.len() as i32);
        column += span;
    }
    bottom
}

fn dots(mm: f64) -> i32 {
    (mm * DOTS_PER_MM).round() as i32
}

/// The title's lines, and the height that they take.
fn title(figure: &Figure, width: i32) -> (Vec<Text>, i32) {
    if figure.title.is_empty() {
        return (Vec::new(), MARGIN);
    }
    let lines = Text::new(&figure.title, 100, 15).wrapped(width - 2 * MARGIN);
    let height = MARGIN + LINE_HEIGHT * lines.len() as i32;
    (lines, height)
}

impl Layout {
    /// Fails with the height in mm that the figure needs, if its stated one is less.
    pub fn of(figure: &Figure, legend: &Legend) -> Result<Self, f64> {
        if let Some(rows) = figure.panels.iter().map(|panel| panel.row + 1).max() {
            return Ok(Self::of_panels(figure, rows as i32));
        }
        let stated_width = figure.size.map(|size| dots(size.width_mm));
        let stated_height = figure.size.and_then(|size| size.height_mm).map(dots);
        let mut entries = entries(legend, stated_width.unwrap_or(PLOT.0) - 2 * MARGIN);
        let widths = entries.iter().map(|entry| entry.width() + ENTRY_GAP);
        let legend_width = widths.max().unwrap_or(0);
        let width = stated_width.unwrap_or(PLOT.0 + legend_width);
        let (title, top) = title(figure, width);

        let lines: usize = entries.iter().map(|entry| entry.lines.len()).sum();
        let height_beside = LINE_HEIGHT * lines as i32 + 2 * MARGIN;
        let is_beside = width - legend_width >= NARROWEST_BESIDE_LEGEND
            && stated_height.is_none_or(|height| top + height_beside <= height);
        let (plot_width, below, least_height) = if is_beside {
            arrange(&mut entries, 0);
            (width - legend_width, 0, height_beside)
        } else {
            let height = arrange(&mut entries, width - 2 * MARGIN);
            (width, height + MARGIN, 0)
        };
        let usual_height = (plot_width * 5 / 6).min(PLOT.1).max(least_height);
        let plot_height = stated_height.map_or(usual_height, |height| height - top - below);
        if plot_height < LOWEST_PLOT {
            return Err((f64::from(top + LOWEST_PLOT + below) / DOTS_PER_MM).ceil());
        }
        let (left, down) = if is_beside {
            (plot_width, top + MARGIN)
        } else {
            (MARGIN, top + plot_height)
        };
        for entry in &mut entries {
            entry.at = (entry.at.0 + left, entry.at.1 + down);
        }
        Ok(Self {
            size: (width, top + plot_height + below),
            title,
            plot: Area {
                corner: (0, top),
                size: (plot_width, plot_height),
            },
            entries,
        })
    }

    /// Of a panel, which has neither title nor legend.
    pub fn of_plot(plot: Area) -> Self {
        Self {
            size: plot.size,
            title: Vec::new(),
            plot,
            entries: Vec::new(),
        }
    }

    /// The figure grows beyond its stated width where its panels could not be read.
    fn of_panels(figure: &Figure, rows: i32) -> Self {
        let width = figure.size.map_or(rows * PANEL.0, |size| {
            dots(size.width_mm).max(rows * NARROWEST_PANEL)
        });
        let (title, top) = title(figure, width);
        let panel = (width / rows, (width / rows).min(PANEL.1));
        Self {
            size: (width, top + rows * panel.1),
            title,
            plot: Area {
                corner: (0, top),
                size: panel,
            },
            entries: Vec::new(),
        }
    }
}
