//! One file or pipe, opened as UTF-8 text whatever it was compressed with or encoded in.

use std::fs::File;
use std::io::{self, Cursor, Read};

use encoding_rs::Encoding;

use super::decode::{Decoded, utf16};
use super::saved::Saved;
use crate::io::errors::{damaged, unreadable};
use crate::io::files::{FolderColumn, STANDARD_INPUT, cannot_open, is_stdin};
use crate::io::input::{InputPart, Reader};
use crate::{Error, ErrorKind};

/// So much is read before the format is judged.
const HEAD_BYTES: usize = 1 << 18;
/// Archives within archives are opened to this depth.
const MAX_WRAPPERS: usize = 3;
/// The largest zstd window, as a power of two: that of `zstd --long=31`.
const ZSTD_WINDOW: u32 = 31;
/// The extensions of files that are never empty, and the bytes that they start with.
const SIGNATURES: [(&str, &[u8]); 11] = [
    (".gz", b"\x1f\x8b"),
    (".zst", b"\x28\xb5\x2f\xfd"),
    (".bz2", b"BZh91AY"),
    (".xz", b"\xfd7zXZ"),
    (".zip", b"PK\x03\x04"),
    (".xlsx", b"PK\x03\x04"),
    (".npz", b"PK\x03\x04"),
    (".npy", b"\x93NUMPY"),
    (".parquet", b"PAR1"),
    (".graphml", b"<"),
    (".gml", b"graph"),
];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// An open input, whose first bytes can be looked at before it is read.
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The first bytes of the text.
    pub head: Vec<u8>,
    /// Whether the head is all there is.
    pub ended: bool,
    /// The file and where the head starts in it, if the text lies there as it is read.
    pub plain: Option<(File, u64)>,
    /// The compression and encoding that are being undone.
    pub wrappers: Vec<&'static str>,
    /// The columns in the names of its folders. A format that reads them takes them away.
    pub folder_columns: Vec<FolderColumn>,
    rest: Reader,
}

impl Source {
    /// Opens `part`, whose text is in the `encoding` of that name or else in one that is detected.
    pub fn open(part: InputPart, encoding: Option<&str>) -> Result<Self, Error> {
        let mut name = part.name();
        let mut plain = None;
        let rest: Reader = match part {
            InputPart::Reader { reader, .. } => reader,
            InputPart::Path(path) if is_stdin(&path) => {
                name = STANDARD_INPUT.into();
                Box::new(io::stdin())
            }
            InputPart::Path(path) => {
                let file = File::open(&path).map_err(|error| cannot_open(&path, error))?;
                if path.is_file() {
                    plain = file.try_clone().ok().map(|file| (file, 0));
                }
                Box::new(file)
            }
        };
        let encoding = encoding.map(encoding_named).transpose()?;
        let mut source = Self {
            name,
            head: Vec::new(),
            ended: false,
            plain,
            wrappers: Vec::new(),
            folder_columns: Vec::new(),
            rest,
        };
        source.start_decoding(encoding).map_err(|error| damaged(error).with_file(&source.name))?;
        if source.is_cut_short() {
            let cause = "the file is empty or ends in its first bytes, so it is truncated; copy or download it again";
            return Err(unreadable(cause).with_file(source.name));
        }
        Ok(source)
    }

    /// Whether its name promises a kind of file of which not even the first bytes are all there.
    fn is_cut_short(&self) -> bool {
        let name = self.name.to_lowercase();
        let is_part_of = |signature: &[u8]| signature.starts_with(&self.head);
        self.wrappers.is_empty() && SIGNATURES.iter().any(|(ending, start)| name.ends_with(ending) && is_part_of(start))
    }

    /// Reads the head, and undoes each compression that its magic bytes show, and then the encoding.
    fn start_decoding(&mut self, encoding: Option<&'static Encoding>) -> io::Result<()> {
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
        if let Some(encoding) = encoding.or_else(|| utf16(&self.head)).filter(|_| !self.is_binary()) {
            self.wrap(encoding.name(), |inner| Ok(Decoded::new(inner, encoding)))?;
        }
        while self.head.starts_with(BYTE_ORDER_MARK) {
            self.head.drain(..BYTE_ORDER_MARK.len());
            if let Some((_, start)) = &mut self.plain {
                *start += BYTE_ORDER_MARK.len() as u64;
            }
        }
        Ok(())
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
    pub fn read_more(&mut self) -> io::Result<()> {
        let wanted = self.head.len().max(HEAD_BYTES);
        self.ended = (&mut self.rest).take(wanted as u64).read_to_end(&mut self.head)? < wanted;
        Ok(())
    }

    /// Whether it starts with Parquet's magic bytes, and not with an id that is spelt like them.
    pub fn is_parquet(&self) -> bool {
        matches!(self.head[..], [b'P', b'A', b'R', b'1', next, ..] if next < b' ' && !next.is_ascii_whitespace())
    }

    /// Whether it is in a format that has no encoding.
    fn is_binary(&self) -> bool {
        self.is_parquet() || self.head.starts_with(b"PK\x03\x04") || self.head.starts_with(b"\x93NUMPY")
    }

    /// Hands over all of it as a file: its own, or a temporary one if it is a pipe or has to be unpacked.
    pub fn save(&mut self) -> Result<Saved, Error> {
        match self.plain.take() {
            Some((file, start)) => Saved::new(file, start),
            None => Saved::copy_of(self.take_from(0)),
        }
    }

    /// Starts again, with the text that `reader` gives.
    pub fn restart(&mut self, reader: impl Read + Send + 'static) -> Result<(), Error> {
        self.head.clear();
        self.plain = None;
        self.rest = Box::new(reader);
        self.read_more().map_err(damaged)
    }

    /// Hands over the text from this offset in the head to the end of the input.
    pub fn take_from(&mut self, offset: usize) -> Reader {
        let mut head = Cursor::new(std::mem::take(&mut self.head));
        head.set_position(offset as u64);
        let rest = std::mem::replace(&mut self.rest, Box::new(io::empty()));
        // A terminal would wait for a second end of input.
        if self.ended { Box::new(head) } else { Box::new(head.chain(rest)) }
    }
}

fn encoding_named(name: &str) -> Result<&'static Encoding, Error> {
    Encoding::for_label(name.as_bytes()).ok_or_else(|| {
        let cause = format!("unknown encoding {name:?}; try utf-8, utf-16le or windows-1252");
        Error::new(ErrorKind::InvalidOption, cause)
    })
}
