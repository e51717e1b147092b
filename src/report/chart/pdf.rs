//! A plotters backend that draws one PDF page, and embeds the glyphs that it used.

use super::lettering::{FACE, advance, em, ems, glyph};
use super::{DOTS_PER_MM, Pixel};
use flate2::{Compression, write::ZlibEncoder};
use indexmap::IndexSet;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io::{self, Write};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

const POINTS_PER_DOT: f32 = (72.0 / 25.4 / DOTS_PER_MM) as f32;
/// PDF gives a font's measures in thousandths of an em.
const PER_EM: f32 = 1000.0;
/// The arms of the Bézier curve that is nearest to a quarter of the unit circle.
const ARC_ARM: f32 = 0.552_284_8;
const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// Its coordinates are plotters's: dots, downwards from the top left corner.
pub struct Page {
    size: (u32, u32),
    content: Content,
    glyphs: GlyphRemapper,
    /// By their glyphs' numbers in the subset, so that text can be searched and copied.
    characters: BTreeMap<u16, char>,
    /// In percent.
    opacities: IndexSet<u8>,
    /// The colour and opacity that are in force.
    ink: Option<((u8, u8, u8), u8)>,
}

fn deflated(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn opacity_name(percent: u8) -> String {
    format!("O{percent}")
}

impl Page {
    pub fn new(size: (u32, u32)) -> Self {
        let mut content = Content::new();
        let top = size.1 as f32 * POINTS_PER_DOT;
        content.transform([POINTS_PER_DOT, 0.0, 0.0, -POINTS_PER_DOT, 0.0, top]);
        content.set_line_join(LineJoinStyle::RoundJoin);
        Self {
            size,
            content,
            glyphs: GlyphRemapper::new(),
            characters: BTreeMap::new(),
            opacities: IndexSet::new(),
            ink: None,
        }
    }

    fn set_ink(&mut self, colour: BackendColor) {
        let percent = (colour.alpha * 100.0).round() as u8;
        if self.ink.replace((colour.rgb, percent)) == Some((colour.rgb, percent)) {
            return;
        }
        let [red, green, blue] = <[u8; 3]>::from(colour.rgb).map(|part| f32::from(part) / 255.0);
        self.opacities.insert(percent);
        self.content
            .set_parameters(Name(opacity_name(percent).as_bytes()))
            .set_fill_rgb(red, green, blue)
            .set_stroke_rgb(red, green, blue);
    }

    /// Fills or strokes the path that `trace` makes.
    fn paint(&mut self, style: &impl BackendStyle, fill: bool, trace: impl FnOnce(&mut Content)) {
        if style.color().alpha == 0.0 {
            return;
        }
        self.set_ink(style.color());
        if fill {
            trace(&mut self.content);
            self.content.fill_nonzero();
        } else {
            self.content.set_line_width(style.stroke_width() as f32);
            trace(&mut self.content);
            self.content.stroke();
        }
    }

    /// Writes the font's objects under `font` and the numbers after it.
    fn embed_font(&self, pdf: &mut Pdf, font: Ref) -> io::Result<()> {
        let [glyphs, descriptor, file, to_unicode] = [1, 2, 3, 4].map(|k| Ref::new(font.get() + k));
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.glyphs)
            .map_err(|error| io::Error::other(error.to_string()))?;
        // Six capitals tell this subset from those of other figures in the same document.
        let used: String = self.characters.values().collect();
        let hash = Sha256::digest(used.as_bytes());
        let tag: String = hash[..6]
            .iter()
            .map(|k| char::from(b'A' + k % 26))
            .collect();
        let name = format!("{tag}+DejaVuSans");
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(to_unicode);

        let width = |own: u16| advance(GlyphId(own)) as f32 * PER_EM;
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(width));

        let scaled = |units: i16| f32::from(units) * PER_EM / f32::from(FACE.units_per_em());
        let bounds = FACE.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(scaled);
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(scaled(FACE.ascender()))
            .descent(scaled(FACE.descender()))
            .cap_height(scaled(FACE.capital_height().unwrap_or(FACE.ascender())))
            // The font does not state its stems' width; this is usual for a regular weight.
            .stem_v(95.0)
            .font_file2(file);
        pdf.stream(file, &deflated(&subset)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&glyph, &character) in &self.characters {
            map.pair(glyph, character);
        }
        pdf.cmap(to_unicode, &map.finish());
        Ok(())
    }

    /// The file has no date, so the same figure gives the same bytes.
    pub fn finish(self, title: &str) -> io::Result<Vec<u8>> {
        let [catalog, tree, page, content, info, font] = [1, 2, 3, 4, 5, 6].map(Ref::new);
        let mut pdf = Pdf::new();
        // The oldest version with transparency, which every pdfTeX includes without a warning.
        pdf.set_version(1, 4);
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        pdf.document_info(info)
            .title(TextStr(title))
            .producer(TextStr("waxfit"));

        let [width, height] = <[u32; 2]>::from(self.size).map(|dots| dots as f32 * POINTS_PER_DOT);
        let mut page = pdf.page(page);
        page.parent(tree)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(content);
        let mut resources = page.resources();
        resources.fonts().pair(FONT, font);
        let mut states = resources.ext_g_states();
        for &percent in &self.opacities {
            let opacity = f32::from(percent) / 100.0;
            states
                .insert(Name(opacity_name(percent).as_bytes()))
                .start::<pdf_writer::writers::ExtGraphicsState>()
                .non_stroking_alpha(opacity)
                .stroking_alpha(opacity);
        }
        states.finish();
        resources.finish();
        page.finish();

        self.embed_font(&mut pdf, font)?;
        pdf.stream(content, &deflated(&self.content.finish())?)
            .filter(Filter::FlateDecode);
        Ok(pdf.finish())
    }
}

fn trace_lines(content: &mut Content, points: &[Pixel]) {
    for (k, &(x, y)) in points.iter().enumerate() {
        if k == 0 {
            content.move_to(x as f32, y as f32);
        } else {
            content.line_to(x as f32, y as f32);
        }
    }
}

impl DrawingBackend for &mut Page {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Pixel, colour: BackendColor) -> Drawn {
        self.fill_polygon([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], &colour)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: Pixel,
        to: Pixel,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let [x, y, width, height] =
            [from.0, from.1, to.0 - from.0, to.1 - from.1].map(|k| k as f32);
        self.paint(style, fill, |content| {
            content.rect(x, y, width, height);
        });
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let points = Vec::from_iter(path);
        let fill = false;
        if points.len() > 1 {
            self.paint(style, fill, |content| trace_lines(content, &points));
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        let points = Vec::from_iter(corners);
        let fill = true;
        if points.len() > 2 {
            self.paint(style, fill, |content| trace_lines(content, &points));
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: Pixel,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let [x, y] = [centre.0 as f32, centre.1 as f32];
        let r = radius as f32;
        // Quarters of a dot are short in the file.
        let arm = (4.0 * ARC_ARM * r).round() / 4.0;
        self.paint(style, fill, |content| {
            content
                .move_to(x + r, y)
                .cubic_to(x + r, y + arm, x + arm, y + r, x, y + r)
                .cubic_to(x - arm, y + r, x - r, y + arm, x - r, y)
                .cubic_to(x - r, y - arm, x - arm, y - r, x, y - r)
                .cubic_to(x + arm, y - r, x + r, y - arm, x + r, y);
        });
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: Pixel) -> Drawn {
        let em = em(style.size());
        let start = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5 * ems(text),
            HPos::Right => -ems(text),
        };
        // In ems below the anchor.
        let baseline = match style.anchor().v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.33,
            VPos::Bottom => -0.24,
        };
        let turn = style.transform();
        let (right, down) = turn.transform((start * em) as i32, (baseline * em) as i32);
        let along = turn.transform(1, 0);
        let up = turn.transform(0, -1);
        let matrix = [along.0, along.1, up.0, up.1, at.0 + right, at.1 + down];
        let mut codes = Vec::new();
        for character in text.chars() {
            let code = self.glyphs.remap(glyph(character).0);
            self.characters.insert(code, character);
            codes.extend(code.to_be_bytes());
        }
        self.set_ink(style.color());
        self.content
            .begin_text()
            .set_font(FONT, em as f32)
            .set_text_matrix(matrix.map(|entry| entry as f32))
            .show(Str(&codes))
            .end_text();
        Ok(())
    }
}
