//! Text in other encodings, as UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Setting, message};
use crate::io::errors::unreadable;

const BUFFER_BYTES: usize = 1 << 16;
/// UTF-16 without a byte-order mark is known by the zeros among this many first bytes.
const SNIFF_BYTES: usize = 256;

/// The form of UTF-16 that `head` is in, if any.
pub fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let units = || head[..head.len().min(SNIFF_BYTES)].chunks_exact(2);
    let mostly_ascii =
        |zero: usize| 2 * units().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() > units().len();
    match head {
        // This mark is that of UTF-32.
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly_ascii(1) => Some(UTF_16LE),
        _ => mostly_ascii(0).then_some(UTF_16BE),
    }
}

/// A field as text: UTF-8 if it is valid as that, and otherwise, owned, Windows-1252.
#[inline]
pub fn text(field: &[u8]) -> Cow<'_, str> {
    str::from_utf8(field).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(field).0, Cow::Borrowed)
}

/// Reads text in some encoding as UTF-8, and fails on bytes that are not valid in it.
pub struct Decoded<R> {
    input: BufReader<R>,
    decoder: Decoder,
    output: Cursor<Vec<u8>>,
    ended: bool,
}

impl<R: Read> Decoded<R> {
    pub fn new(input: R, encoding: &'static Encoding) -> Self {
        let input = BufReader::with_capacity(BUFFER_BYTES, input);
        Self { input, decoder: encoding.new_decoder(), output: Cursor::default(), ended: false }
    }

    fn refill(&mut self) -> io::Result<()> {
        let input = self.input.fill_buf()?;
        self.ended = input.is_empty();
        self.output.set_position(0);
        let output = self.output.get_mut();
        output.resize(BUFFER_BYTES, 0);
        let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(input, output, self.ended);
        output.truncate(written);
        self.input.consume(read);
        if let DecoderResult::Malformed(..) = result {
            let name = self.decoder.encoding().name();
            let cause =
                message![format!("it is not valid {name}; give its encoding with "), Setting::Encoding.remedy()];
            return Err(io::Error::other(unreadable(cause)));
        }
        Ok(())
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.output.fill_buf()?.is_empty() && !self.ended {
            self.refill()?;
        }
        self.output.read(buffer)
    }
}
