//! XML to a small tree. No entity is expanded but XML's own five, and nothing is fetched.

use crate::error::{Error, Result};
use crate::limits::NESTING;
use quick_xml::events::Event;

#[derive(Default)]
pub struct Element {
    pub name: String,
    pub text: String,
    pub line: usize,
    children: Vec<Element>,
}

impl Element {
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first element of that name at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.children.iter().find_map(|child| {
            if child.name == name {
                Some(child)
            } else {
                child.find(name)
            }
        })
    }

    /// Its text, or none.
    pub fn text_of(&self, name: &str) -> &str {
        self.find(name).map_or("", |element| element.text.trim())
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.text_of(name)
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    }

    pub fn children(&self) -> &[Self] {
        &self.children
    }
}

pub fn parse(text: &str) -> Result<Element> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut current, mut line, mut counted) = (Vec::new(), Element::default(), 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = position;
        let refuse = |cause: String| {
            Err(Error::input(cause, "fetch the file again from its archive").at_line(line))
        };
        match reader.read_event() {
            Err(error) => return refuse(format!("the XML is malformed: {error}")),
            Ok(Event::Start(_)) if open.len() >= NESTING => {
                return refuse(format!(
                    "the XML is nested deeper than the limit of {NESTING}"
                ));
            }
            Ok(Event::Start(start)) => {
                let child = Element {
                    name: start.local_name().as_ref().into(),
                    line,
                    ..Element::default()
                };
                open.push(std::mem::replace(&mut current, child));
            }
            Ok(Event::End(_)) => {
                let child = std::mem::replace(&mut current, open.pop().unwrap_or_default());
                current.children.push(child);
            }
            Ok(Event::Text(content)) if current.children.is_empty() => {
                current.text.push_str(&content.xml10_content())
            }
            Ok(Event::CData(content)) => current.text.push_str(&content.xml10_content()),
            Ok(Event::GeneralRef(reference)) => {
                match quick_xml::escape::unescape(&format!("&{};", reference.xml10_content())) {
                    Ok(character) => current.text.push_str(&character),
                    Err(_) => {
                        return refuse(format!(
                            "the XML uses the entity `{}`, and entities are not expanded",
                            crate::error::shorten(&reference.xml10_content())
                        ));
                    }
                }
            }
            Ok(Event::Eof) if !open.is_empty() => {
                return refuse("the XML ends before its elements close".into());
            }
            Ok(Event::Eof) => return Ok(current),
            Ok(_) => {}
        }
    }
}
