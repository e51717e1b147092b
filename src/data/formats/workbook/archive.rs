//! The zipped XML of a workbook, for what calamine does not read from it.

use crate::data::formats::format::damaged;
use crate::data::grid::past_limit;
use crate::error::Result;
use crate::limits::FILE_BYTES;
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Cursor, Read};

/// A small archive can unpack to a huge one, whatever sizes it declares.
pub fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return Ok(());
    };
    let mut room = 2 * FILE_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = if entry.size() > room {
            entry.size()
        } else {
            std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(damaged)?
        };
        room = room
            .checked_sub(size)
            .ok_or_else(|| past_limit("unpacked bytes", 2 * FILE_BYTES as usize))?;
    }
    Ok(())
}

/// Names have no prefix here.
pub enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// Empty if the element lacks it.
    pub fn text(&self, name: &str) -> String {
        let mut all = self.0.attributes();
        all.with_checks(false);
        let mut sound = all.map_while(|own| own.ok());
        let found = sound.find(|own| own.key.local_name().as_ref() == name);
        let value =
            found.and_then(|own| Some(quick_xml::escape::unescape(&own.value).ok()?.into_owned()));
        value.unwrap_or_default()
    }

    pub fn count(&self, name: &str) -> Option<u32> {
        self.text(name).parse().ok()
    }
}

/// Visits the nodes of the part whose path ends so, if there is one.
pub fn walk(bytes: &[u8], ending: &str, mut visit: impl FnMut(Node)) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let ending = ending.to_lowercase();
    let matching = (0..archive.len()).filter_map(|index| {
        let path = archive
            .name_for_index(index)?
            .ok()?
            .to_lowercase()
            .replace('\\', "/");
        path.ends_with(&ending).then_some((path.len(), index))
    });
    let Some((_, index)) = matching.min() else {
        return Ok(());
    };
    let part = archive.by_index(index).map_err(damaged)?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(start) => {
                visit(Node::Open(start.local_name().as_ref(), Attributes(&start)))
            }
            Event::Text(text) => visit(Node::Text(&text.xml10_content())),
            Event::End(end) => visit(Node::Close(end.local_name().as_ref())),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
