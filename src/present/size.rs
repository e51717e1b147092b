//! The size at which a figure is printed.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const COLUMN_MM: f64 = 85.0;
const PAGE_MM: f64 = 175.0;
/// Below this no axis can be read, and above it no page is printed.
const SIDES_MM: std::ops::RangeInclusive<f64> = 50.0..=500.0;

/// `column` (85 mm wide), `page` (175 mm), a width such as `120 mm`, or a width and a height such as `85 x 70 mm` or `3.25 x 3 in`.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Size {
    pub width_mm: f64,
    /// Default: what the plot and its legend need.
    pub height_mm: Option<f64>,
}

fn sides_mm(text: &str) -> Option<Vec<f64>> {
    let (sides, mm) = match text {
        "column" => return Some(vec![COLUMN_MM]),
        "page" => return Some(vec![PAGE_MM]),
        _ => [("mm", 1.0), ("cm", 10.0), ("in", 25.4)]
            .into_iter()
            .find_map(|(unit, mm)| Some((text.strip_suffix(unit)?, mm)))?,
    };
    let side = |side: &str| Some(side.trim().parse::<f64>().ok()? * mm);
    sides.split(['x', '×']).map(side).collect()
}

impl TryFrom<String> for Size {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match sides_mm(text.trim()) {
            Some(sides) if sides.len() <= 2 && sides.iter().all(|mm| SIDES_MM.contains(mm)) => {
                Ok(Self {
                    width_mm: sides[0],
                    height_mm: sides.get(1).copied(),
                })
            }
            _ => Err(format!(
                "`{text}` is no size of a figure: give `column`, `page`, `120 mm` or `85 x 70 mm`, with sides of {} to {} mm",
                SIDES_MM.start(),
                SIDES_MM.end()
            )),
        }
    }
}

impl From<Size> for String {
    fn from(size: Size) -> Self {
        match size.height_mm {
            Some(height) => format!("{} x {height} mm", size.width_mm),
            None => format!("{} mm", size.width_mm),
        }
    }
}
