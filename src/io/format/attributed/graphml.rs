//! GraphML: XML in which `key`s declare attributes, and the `data` of a node or an edge gives their values.

use std::io::{BufRead, Read};

use foldhash::HashMap;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::item::{Attributes, Item, MAX_ATTRIBUTES, MAX_DEPTH, Notation, Visitor, check_limit, value};
use crate::error::{Error, Setting, message};
use crate::io::errors::{inconsistent, malformed, unreadable};
use crate::io::text::{MAX_LINE_BYTES, shown, whole};

pub const GRAPHML: Notation = Notation { name: "GraphML", walk, is_serial, implies_nodes: true };

/// igraph and yEd call their nodes `n0`, `n1` and so on.
fn is_serial(id: &str) -> bool {
    id.strip_prefix('n').and_then(|digits| whole(digits.as_bytes())).is_some()
}

/// An element that has started and not yet ended.
enum Element {
    /// The root or a graph, whose children count.
    Container,
    Key {
        name: String,
        is_for_edges: bool,
    },
    Default(String),
    Node {
        id: String,
        attributes: Attributes,
    },
    Edge {
        ends: [String; 2],
        attributes: Attributes,
        line: u64,
    },
    Data {
        name: String,
        text: String,
    },
    /// Anything else, such as a drawing's details.
    Other,
}

#[derive(Default)]
struct Document {
    open: Vec<Element>,
    /// The name of the attribute that each key's id stands for.
    keys: HashMap<String, String>,
    edge_defaults: Attributes,
    graphs: usize,
    line: u64,
}

fn walk(reader: &mut dyn BufRead, visit: Visitor<'_>) -> Result<(), Error> {
    let mut document = Document { line: 1, ..Document::default() };
    document.read(reader, visit).map_err(|error| error.with_line(document.line))
}

fn broken(error: impl Into<quick_xml::Error>) -> Error {
    match error.into() {
        quick_xml::Error::Encoding(_) => {
            unreadable(message!["it is not valid UTF-8; give its encoding with ", Setting::Encoding.remedy()])
        }
        error => {
            malformed(format!("this is not valid XML ({}); it may be truncated", error.to_string().escape_debug()))
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>, Error> {
    let Some(found) = tag.try_get_attribute(name).map_err(broken)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(broken)?.into()))
}

/// Entities that a document defines for itself are never expanded, since a few of them can fill any memory.
fn resolved(entity: &BytesRef<'_>) -> Result<String, Error> {
    let letter = entity.resolve_char_ref().map_err(broken)?.map(String::from);
    letter
        .or_else(|| resolve_xml_entity(entity).map(String::from))
        .ok_or_else(|| malformed(format!("the entity {} is not one of XML's own; write it out", shown(&**entity))))
}

impl Document {
    fn read(&mut self, reader: &mut dyn BufRead, visit: Visitor<'_>) -> Result<(), Error> {
        let mut reader = Reader::from_reader(Read::take(reader, 0));
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        loop {
            // The parser holds a whole tag or text in memory, so each may read only so much.
            reader.get_mut().set_limit(MAX_LINE_BYTES as u64 + 1);
            buffer.clear();
            let event = reader.read_event_into(&mut buffer);
            check_limit(MAX_LINE_BYTES + 1 - reader.get_ref().limit() as usize, MAX_LINE_BYTES, "bytes in a value")?;
            match event.map_err(broken)? {
                Event::Start(tag) => self.start(&tag, visit)?,
                Event::End(_) => self.end(visit)?,
                Event::Text(text) => self.add_text(&text)?,
                Event::CData(text) => self.add_text(&text)?,
                Event::GeneralRef(entity) => self.add_text(&resolved(&entity)?)?,
                Event::Eof if !self.open.is_empty() => {
                    return Err(malformed("the file ends inside an element; it may be truncated"));
                }
                Event::Eof if self.graphs == 0 => return Err(malformed("there is no <graph>, so this is not GraphML")),
                Event::Eof => return Ok(()),
                _ => {}
            }
            self.line += memchr::memchr_iter(b'\n', &buffer).count() as u64;
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, visit: Visitor<'_>) -> Result<(), Error> {
        let kind = tag.local_name().into_inner();
        let required =
            |name| attribute(tag, name)?.ok_or_else(|| malformed(format!("this {kind} has no {name}; add it")));
        let element = match (self.open.last(), kind) {
            (None, "graphml") => Element::Container,
            (Some(Element::Container), "key") => {
                let id = required("id")?;
                let name = attribute(tag, "attr.name")?.or(attribute(tag, "yfiles.type")?).unwrap_or(id.clone());
                self.keys.insert(id, name.clone());
                check_limit(self.keys.len(), MAX_ATTRIBUTES, "attributes")?;
                Element::Key {
                    name,
                    is_for_edges: matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")),
                }
            }
            (Some(Element::Key { .. }), "default") => Element::Default(String::new()),
            // A graph inside a node or an edge is part of the one around it.
            (Some(Element::Container | Element::Node { .. } | Element::Edge { .. }), "graph") => {
                self.graphs += usize::from(self.open.len() == 1);
                if self.graphs > 1 {
                    return Err(inconsistent("a second graph starts; save it apart"));
                }
                if attribute(tag, "edgedefault")?.as_deref() == Some("directed") {
                    visit(Item::Directed)?;
                }
                Element::Container
            }
            (Some(Element::Container), "node") => Element::Node { id: required("id")?, attributes: Vec::new() },
            (Some(Element::Container), "edge") => Element::Edge {
                ends: [required("source")?, required("target")?],
                attributes: Vec::new(),
                line: self.line,
            },
            (Some(Element::Container), "hyperedge") => {
                return Err(unreadable("a hyperedge cannot be matched; replace it with edges of two ends"));
            }
            (Some(Element::Node { .. } | Element::Edge { .. }), "data") => {
                let key = required("key")?;
                Element::Data { name: self.keys.get(&key).cloned().unwrap_or(key), text: String::new() }
            }
            _ => Element::Other,
        };
        self.open.push(element);
        check_limit(self.open.len(), MAX_DEPTH, "levels of nesting")
    }

    fn add_text(&mut self, more: &str) -> Result<(), Error> {
        let Some(Element::Data { text, .. } | Element::Default(text)) = self.open.last_mut() else { return Ok(()) };
        text.push_str(more);
        check_limit(text.len(), MAX_LINE_BYTES, "bytes in a value")
    }

    fn end(&mut self, visit: Visitor<'_>) -> Result<(), Error> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Default(text)), Some(Element::Key { name, is_for_edges: true })) => {
                add(&mut self.edge_defaults, name, &text)
            }
            (
                Some(Element::Data { name, text }),
                Some(Element::Node { attributes, .. } | Element::Edge { attributes, .. }),
            ) => add(attributes, &name, &text),
            (Some(Element::Node { id, attributes }), _) => visit(Item::Node { id: &id, attributes: &attributes }),
            (Some(Element::Edge { ends: [source, target], mut attributes, line }), _) => {
                self.edge_defaults.iter().try_for_each(|(name, text)| add(&mut attributes, name, text))?;
                let edge = Item::Edge { ends: [&source, &target], attributes: &attributes, line };
                visit(edge).map_err(|error| error.with_line(line))
            }
            _ => Ok(()),
        }
    }
}

/// Several keys may have one name, as when some weights are whole numbers and others not. The first value counts.
fn add(attributes: &mut Attributes, name: &str, text: &str) -> Result<(), Error> {
    if value(attributes, name).is_none() {
        attributes.push((name.into(), text.trim().into()));
    }
    check_limit(attributes.len(), MAX_ATTRIBUTES, "attributes")
}
