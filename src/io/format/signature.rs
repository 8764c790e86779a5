//! The formats that a file's first bytes give away. They are known in every build, which can then say what it lacks.

use memchr::memmem;

use crate::io::options::Format;
use crate::io::text::{Lines, Source, words};

/// What may stand before `graph [` in GML.
const GML_PREAMBLE: [&[u8]; 3] = [b"creator", b"version", b"comment"];

pub fn format_of(source: &Source) -> Option<Format> {
    let head = &source.head[..];
    let has = |text: &str| memmem::find(head, text.as_bytes()).is_some();
    match head {
        _ if source.is_parquet() => Some(Format::Parquet),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(Format::Npy),
        [b'P', b'K', 3, 4, ..] if first_member(head).is_some_and(|name| name.ends_with(b".npy")) => Some(Format::Npz),
        [b'P', b'K', 3, 4, ..] if has("xl/work") || has("[Content_Types].xml") => Some(Format::Xlsx),
        _ if is_graphml(head) => Some(Format::Graphml),
        _ => is_gml(head).then_some(Format::Gml),
    }
}

/// The name of a zip archive's first member.
fn first_member(head: &[u8]) -> Option<&[u8]> {
    let length = u16::from_le_bytes(*head.get(26..)?.first_chunk()?);
    head.get(30..)?.get(..length.into())
}

fn is_graphml(head: &[u8]) -> bool {
    let is_root = |at: usize| head.get(at + 8).is_some_and(|next| next.is_ascii_whitespace() || b">:".contains(next));
    let text = head.trim_ascii_start();
    let is_xml = [&b"<?xml"[..], b"<!", b"<graphml"].iter().any(|opening| text.starts_with(opening));
    is_xml && memmem::find_iter(head, b"<graphml").any(is_root)
}

fn is_gml(head: &[u8]) -> bool {
    let is_preamble = |line: &[u8]| {
        let key = words(line).next().unwrap_or(b"#");
        key.starts_with(b"#") || GML_PREAMBLE.iter().any(|own| key.eq_ignore_ascii_case(own))
    };
    let mut words = Lines::new(head).skip_while(|(_, line)| is_preamble(line)).flat_map(|(_, line)| words(line));
    match words.next() {
        Some(b"graph") => words.next().is_some_and(|next| next == b"[" || next.starts_with(b"[node")),
        first => first.is_some_and(|first| first == b"graph[" || first.starts_with(b"graph[node")),
    }
}
