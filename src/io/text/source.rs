//! One file or pipe, opened as UTF-8 text whatever it was compressed with or encoded in.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::Encoding;

use super::decode::{Decoded, utf16};
use super::files::{is_stdin, unreadable};
use crate::Error;
use crate::io::in_file;

/// So much is read before the format is judged.
const HEAD_BYTES: usize = 1 << 18;
/// Archives within archives are opened to this depth.
const MAX_WRAPPERS: usize = 3;
/// The largest zstd window, as a power of two: that of `zstd --long=31`.
const ZSTD_WINDOW: u32 = 31;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(in crate::io) type Reader = Box<dyn Read + Send>;

/// An open input, whose first bytes can be looked at before it is read.
pub struct Source {
    pub(in crate::io) name: String,
    pub(in crate::io) head: Vec<u8>,
    /// Whether the head is all there is.
    pub(in crate::io) ended: bool,
    /// The file and where the head starts in it, if the text lies there as it is read.
    pub(in crate::io) plain: Option<(File, u64)>,
    /// The compression and encoding that are being undone.
    pub(in crate::io) wrappers: Vec<&'static str>,
    rest: Reader,
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        if is_stdin(path) {
            return Self::new("standard input", io::stdin(), encoding);
        }
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        let plain = file.try_clone().ok().filter(|_| path.is_file());
        Self::start(&path.display().to_string(), Box::new(file), plain, encoding)
    }

    /// Opens what `reader` gives as if it were a pipe called `name`.
    pub fn new(name: &str, reader: impl Read + Send + 'static, encoding: Option<&str>) -> Result<Self, Error> {
        Self::start(name, Box::new(reader), None, encoding)
    }

    fn start(name: &str, rest: Reader, plain: Option<File>, encoding: Option<&str>) -> Result<Self, Error> {
        let unknown =
            |label| Error::Options(format!("unknown encoding {label:?}; try utf-8, utf-16le or windows-1252"));
        let encoding =
            encoding.map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label))).transpose()?;
        let plain = plain.map(|file| (file, 0));
        let source = Self { name: name.into(), head: Vec::new(), ended: false, plain, wrappers: Vec::new(), rest };
        source.unwrap(encoding).map_err(|error| in_file(name, damaged(error)))
    }

    fn unwrap(mut self, encoding: Option<&'static Encoding>) -> io::Result<Self> {
        self.read_more()?;
        while self.wrappers.len() < MAX_WRAPPERS {
            match self.head[..] {
                [0x1f, 0x8b, ..] => self.wrap("gzip", |inner| Ok(flate2::read::MultiGzDecoder::new(inner)))?,
                [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => self.wrap("zstd", |inner| {
                    let mut decoder = zstd::Decoder::new(inner)?;
                    decoder.window_log_max(ZSTD_WINDOW).map(|()| decoder)
                })?,
                [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                    self.wrap("bzip2", |inner| Ok(bzip2::read::MultiBzDecoder::new(inner)))?
                }
                [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                    self.wrap("xz", |inner| Ok(liblzma::read::XzDecoder::new_multi_decoder(inner)))?
                }
                _ => break,
            }
        }
        if let Some(encoding) = encoding.or_else(|| utf16(&self.head)).filter(|_| !self.is_parquet()) {
            self.wrap(encoding.name(), |inner| Ok(Decoded::new(inner, encoding)))?;
        }
        while self.head.starts_with(BYTE_ORDER_MARK) {
            self.head.drain(..BYTE_ORDER_MARK.len());
            self.plain.iter_mut().for_each(|(_, start)| *start += BYTE_ORDER_MARK.len() as u64);
        }
        Ok(self)
    }

    fn wrap<R: Read + Send + 'static>(
        &mut self,
        name: &'static str,
        wrapper: impl FnOnce(Reader) -> io::Result<R>,
    ) -> io::Result<()> {
        self.rest = Box::new(wrapper(self.take_from(0))?);
        self.plain = None;
        self.wrappers.push(name);
        self.read_more()
    }

    /// Doubles the head, or reads the first of it.
    pub(in crate::io) fn read_more(&mut self) -> io::Result<()> {
        let wanted = self.head.len().max(HEAD_BYTES);
        self.ended = (&mut self.rest).take(wanted as u64).read_to_end(&mut self.head)? < wanted;
        Ok(())
    }

    pub(in crate::io) fn is_parquet(&self) -> bool {
        matches!(self.head[..], [b'P', b'A', b'R', b'1', next, ..] if next < b' ' && !next.is_ascii_whitespace())
    }

    /// Hands over the text from this offset in the head to the end of the input.
    pub(in crate::io) fn take_from(&mut self, offset: usize) -> Reader {
        let mut head = Cursor::new(std::mem::take(&mut self.head));
        head.set_position(offset as u64);
        let rest = std::mem::replace(&mut self.rest, Box::new(io::empty()));
        // A terminal would wait for a second end of input.
        if self.ended { Box::new(head) } else { Box::new(head.chain(rest)) }
    }

    /// All the text, to be read in order.
    pub fn into_reader(mut self) -> impl Read + Send {
        self.take_from(0)
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The error for input that broke off or would not decode.
pub(in crate::io) fn damaged(error: io::Error) -> Error {
    Error::input(match error.kind() {
        io::ErrorKind::UnexpectedEof => format!("the archive is truncated ({error}); copy or download it again"),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            format!("the archive is damaged ({error}); copy or download it again")
        }
        _ => format!("cannot read it: {error}"),
    })
}
