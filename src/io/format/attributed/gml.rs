//! GML: keys with values, of which a list in square brackets holds more keys with values.

use std::io::BufRead;

use super::item::{Attributes, Item, MAX_ATTRIBUTES, MAX_DEPTH, Notation, Visitor, check_limit, value};
use crate::Error;
use crate::io::errors::{damaged, inconsistent, malformed};
use crate::io::text::{MAX_LINE_BYTES, decode, shown};

pub const GML: Notation = Notation { name: "GML", walk, is_serial: |_| true, implies_nodes: false };

#[derive(PartialEq)]
enum Token {
    Open,
    Close,
    /// A key, a number, or a string without its quotes.
    Text(String),
    End,
}

struct Tokens<'a> {
    reader: &'a mut dyn BufRead,
    line: u64,
    /// The bytes that were passed last.
    passed: Vec<u8>,
}

impl Tokens<'_> {
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.reader.fill_buf().map_err(damaged)?.first().copied())
    }

    /// Moves on to the first byte that is an `end`, or to the end of the file.
    fn pass_until(&mut self, is_end: impl Fn(u8) -> bool) -> Result<(), Error> {
        self.passed.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(damaged)?;
            let length = buffer.iter().position(|&byte| is_end(byte)).unwrap_or(buffer.len());
            if length == 0 {
                self.line += memchr::memchr_iter(b'\n', &self.passed).count() as u64;
                return Ok(());
            }
            self.passed.extend(&buffer[..length]);
            self.reader.consume(length);
            check_limit(self.passed.len(), MAX_LINE_BYTES, "bytes in a value")?;
        }
    }

    fn next(&mut self) -> Result<Token, Error> {
        loop {
            self.pass_until(|byte| !byte.is_ascii_whitespace())?;
            match self.peek()? {
                None => return Ok(Token::End),
                Some(b'#') => self.pass_until(|byte| matches!(byte, b'\n' | b'\r'))?,
                Some(b'"') => return self.string(),
                Some(bracket @ (b'[' | b']')) => {
                    self.reader.consume(1);
                    return Ok(if bracket == b'[' { Token::Open } else { Token::Close });
                }
                Some(_) => {
                    self.pass_until(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(&byte))?;
                    return Ok(Token::Text(decode::text(&self.passed).into()));
                }
            }
        }
    }

    fn string(&mut self) -> Result<Token, Error> {
        self.reader.consume(1);
        self.pass_until(|byte| byte == b'"')?;
        self.peek()?.ok_or_else(truncated)?;
        self.reader.consume(1);
        Ok(Token::Text(unescaped(&decode::text(&self.passed))))
    }

    /// The next key and the first token of its value, or `None` at the token that is the `end` of the list.
    fn pair(&mut self, end: &Token) -> Result<Option<(String, Token)>, Error> {
        match self.next()? {
            token if token == *end => Ok(None),
            Token::Text(key) => match self.next()? {
                Token::End => Err(truncated()),
                Token::Close => Err(malformed(format!("the key {} has no value; correct the line", shown(key)))),
                value => Ok(Some((key, value))),
            },
            Token::End => Err(truncated()),
            _ => Err(malformed("expected a key, but found a bracket; correct the line")),
        }
    }

    /// Reads to the end of a list that has opened at this depth, and gives its values that are not lists.
    fn list(&mut self, depth: usize) -> Result<Attributes, Error> {
        check_limit(depth, MAX_DEPTH, "levels of nesting")?;
        let mut attributes = Attributes::new();
        while let Some((key, token)) = self.pair(&Token::Close)? {
            match token {
                // NetworkX writes a list as one key many times. The first stands for all.
                Token::Text(text) if value(&attributes, &key).is_none() => attributes.push((key, text)),
                Token::Open => _ = self.list(depth + 1)?,
                _ => {}
            }
            check_limit(attributes.len(), MAX_ATTRIBUTES, "attributes")?;
        }
        Ok(attributes)
    }

    fn file(&mut self, visit: Visitor<'_>) -> Result<(), Error> {
        let mut has_graph = false;
        while let Some((key, token)) = self.pair(&Token::End)? {
            match (key.as_str(), token) {
                ("graph", Token::Open) if has_graph => {
                    return Err(inconsistent("a second graph starts; save it apart"));
                }
                ("graph", Token::Open) => {
                    has_graph = true;
                    self.graph(visit)?;
                }
                (_, Token::Open) => _ = self.list(1)?,
                _ => {}
            }
        }
        if has_graph { Ok(()) } else { Err(malformed("there is no \"graph [\", so this is not GML")) }
    }

    fn graph(&mut self, visit: Visitor<'_>) -> Result<(), Error> {
        while let Some((key, token)) = self.pair(&Token::Close)? {
            let line = self.line;
            let mut attributes = if token == Token::Open { self.list(2)? } else { Attributes::new() };
            let mut take = |name: &str| match attributes.iter().position(|(own, _)| own == name) {
                Some(place) => Ok(attributes.remove(place).1),
                None => Err(malformed(format!("this {key} has no {name}; fill it in")).with_line(line)),
            };
            let visited = match (key.as_str(), token) {
                ("directed", Token::Text(flag)) if flag == "1" => visit(Item::Directed),
                ("node", Token::Open) => visit(Item::Node { id: &take("id")?, attributes: &attributes }),
                ("edge", Token::Open) => {
                    visit(Item::Edge { ends: [&take("source")?, &take("target")?], attributes: &attributes, line })
                }
                _ => Ok(()),
            };
            visited.map_err(|error| error.with_line(line))?;
        }
        Ok(())
    }
}

fn walk(reader: &mut dyn BufRead, visit: Visitor<'_>) -> Result<(), Error> {
    let mut tokens = Tokens { reader, line: 1, passed: Vec::new() };
    tokens.file(visit).map_err(|error| error.with_line(tokens.line))
}

fn truncated() -> Error {
    malformed("the file ends inside a list or a string; it may be truncated")
}

/// Replaces entities such as `&amp;` and `&#233;`. An ampersand that starts none stays as it is.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let entity = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (letter, rest) = entity.unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain
}

fn character(entity: &str) -> Option<char> {
    const NAMED: [(&str, char); 5] = [("amp", '&'), ("quot", '"'), ("apos", '\''), ("lt", '<'), ("gt", '>')];
    match (entity.strip_prefix("#x"), entity.strip_prefix('#')) {
        (Some(hexadecimal), _) => char::from_u32(u32::from_str_radix(hexadecimal, 16).ok()?),
        (_, Some(decimal)) => char::from_u32(decimal.parse().ok()?),
        _ => NAMED.iter().find(|(name, _)| *name == entity).map(|&(_, letter)| letter),
    }
}
