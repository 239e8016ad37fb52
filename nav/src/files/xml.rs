//! Walks XML for GPX and KML. Entities that a file defines for itself are never expanded.

use std::io::BufRead;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::{DocumentBuilder, MAX_NESTING, ReadError, Result, gpx, kml};

/// The reader of one format that is XML. `path` has the names of the open elements, without
/// prefixes and in lower case, and ends with this one.
pub(crate) trait XmlFormat {
    fn open(
        &mut self,
        path: &[String],
        element: &BytesStart<'_>,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()>;
    /// `text` is what the element held after its last child.
    fn close(
        &mut self,
        path: &[String],
        text: &str,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()>;
    /// The file ended with elements still open.
    fn cut_short(&mut self, _: &mut DocumentBuilder<'_>) {}
}

pub(crate) fn read(source: &mut dyn BufRead, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut path, mut text, mut buffer) = (Vec::new(), String::new(), Vec::new());
    let mut format: Option<Box<dyn XmlFormat>> = None;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if path.len() == MAX_NESTING => return Err(ReadError::TooDeep),
            Ok(Event::Start(element)) => {
                path.push(element.local_name().as_ref().to_ascii_lowercase());
                text.clear();
                if let [root] = &path[..] {
                    format = Some(format_of(root)?);
                }
                format.iter_mut().try_for_each(|format| format.open(&path, &element, builder))?;
            }
            Ok(Event::End(_)) => {
                format.iter_mut().try_for_each(|format| format.close(&path, &text, builder))?;
                path.pop();
                text.clear();
            }
            Ok(Event::Text(more)) => text += &more.xml10_content(),
            Ok(Event::CData(more)) => text += &more.xml10_content(),
            Ok(Event::GeneralRef(entity)) => text += &resolve(&entity),
            // A syntax error is the input ending inside a tag, as when a logger loses power.
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_))
                if reader.get_mut().fill_buf()?.is_empty() =>
            {
                break;
            }
            Ok(_) => {}
            Err(error) => {
                return Err(ReadError::Malformed(format!(
                    "the XML is broken near byte {}: {error}",
                    reader.error_position()
                )));
            }
        }
    }
    let mut format = format.ok_or(ReadError::UnknownFormat("it is XML with no elements".into()))?;
    if !path.is_empty() {
        format.cut_short(builder);
        builder.skip("end of the file, which is cut short");
    }
    Ok(())
}

fn format_of(root: &str) -> Result<Box<dyn XmlFormat>> {
    match root {
        "gpx" => Ok(Box::<gpx::Gpx>::default()),
        "kml" | "document" | "folder" | "placemark" => Ok(Box::<kml::Kml>::default()),
        other => Err(ReadError::UnknownFormat(format!("it starts with <{other:.40}>"))),
    }
}

fn resolve(entity: &BytesRef<'_>) -> String {
    let name = entity.xml10_content();
    match (entity.resolve_char_ref(), resolve_predefined_entity(&name)) {
        (Ok(Some(character)), _) => character.to_string(),
        (_, Some(text)) => text.to_owned(),
        _ => format!("&{name};"),
    }
}

/// The names of an element's parent and of the element.
pub(crate) fn last_two(path: &[String]) -> [&str; 2] {
    [2, 1].map(|back| path.len().checked_sub(back).map_or("", |index| path[index].as_str()))
}
