//! A connection between two processes, on which every byte is encrypted and authenticated.
//!
//! A *record* is two Noise messages: its length, and then its bytes. A length in the clear could be raised on the way,
//! and the reader would then wait for ever for the rest.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use snow::StatelessTransportState;

/// What Noise adds to each message.
const TAG_BYTES: usize = 16;
const HEAD_BYTES: usize = size_of::<u16>() + TAG_BYTES;
/// Noise's limit on a message.
const MAX_RECORD_BYTES: usize = u16::MAX as usize - TAG_BYTES;

/// One end of a connection. Reading gives `InvalidData` if a byte was changed, dropped or repeated on the way.
pub struct Link {
    socket: TcpStream,
    /// Clones share it, so that no nonce is used twice. There is none on a link that goes in the clear.
    cipher: Option<Arc<Cipher>>,
}

struct Cipher {
    keys: StatelessTransportState,
    outgoing: Mutex<Outgoing>,
    incoming: Mutex<Incoming>,
}

#[derive(Default)]
struct Outgoing {
    nonce: u64,
    sealed: Vec<u8>,
}

#[derive(Default)]
struct Incoming {
    nonce: u64,
    sealed: Vec<u8>,
    opened: Vec<u8>,
    /// The part of `opened` that nobody has read yet.
    unread: Range<usize>,
}

impl Link {
    /// A link under the `keys` that a handshake on `socket` gave.
    pub fn new(socket: TcpStream, keys: StatelessTransportState) -> Self {
        let cipher = Cipher { keys, outgoing: Mutex::default(), incoming: Mutex::default() };
        Self { socket, cipher: Some(Arc::new(cipher)) }
    }

    /// The same connection without encryption. Both ends must switch at the same record.
    pub fn in_the_clear(self) -> Self {
        Self { cipher: None, ..self }
    }

    pub fn socket(&self) -> &TcpStream {
        &self.socket
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { socket: self.socket.try_clone()?, cipher: self.cipher.clone() })
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(cipher) = &self.cipher else { return self.socket.write(bytes) };
        let record = &bytes[..bytes.len().min(MAX_RECORD_BYTES)];
        let mut outgoing = cipher.outgoing.lock().unwrap_or_else(PoisonError::into_inner);
        self.socket.write_all(outgoing.seal(&cipher.keys, record).map_err(io::Error::other)?)?;
        Ok(record.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(cipher) = &self.cipher else { return self.socket.read(buffer) };
        let incoming = &mut *cipher.incoming.lock().unwrap_or_else(PoisonError::into_inner);
        while incoming.unread.is_empty() {
            incoming.open_record(&cipher.keys, &mut self.socket)?;
        }
        let count = (&incoming.opened[incoming.unread.clone()]).read(buffer)?;
        incoming.unread.start += count;
        Ok(count)
    }
}

impl Outgoing {
    fn seal(&mut self, keys: &StatelessTransportState, record: &[u8]) -> Result<&[u8], snow::Error> {
        let nonce = self.nonce;
        self.nonce += 2;
        let sealed = at_least(&mut self.sealed, HEAD_BYTES + record.len() + TAG_BYTES);
        let (head, body) = sealed.split_at_mut(HEAD_BYTES);
        keys.write_message(nonce, &(record.len() as u16).to_be_bytes(), head)?;
        keys.write_message(nonce + 1, record, body)?;
        Ok(sealed)
    }
}

impl Incoming {
    fn open_record(&mut self, keys: &StatelessTransportState, socket: &mut TcpStream) -> io::Result<()> {
        self.open_message(keys, socket, size_of::<u16>())?;
        let length = u16::from_be_bytes([self.opened[0], self.opened[1]]).into();
        self.open_message(keys, socket, length)?;
        self.unread = 0..length;
        Ok(())
    }

    /// Puts the next message, which has this `length`, at the start of `opened`.
    fn open_message(
        &mut self,
        keys: &StatelessTransportState,
        socket: &mut TcpStream,
        length: usize,
    ) -> io::Result<()> {
        let sealed = at_least(&mut self.sealed, length + TAG_BYTES);
        socket.read_exact(sealed)?;
        // With room for the tag too, the cipher works in place.
        let opened = at_least(&mut self.opened, sealed.len());
        keys.read_message(self.nonce, sealed, opened).map_err(|_| ErrorKind::InvalidData)?;
        self.nonce += 1;
        Ok(())
    }
}

/// The first so many bytes of `buffer`, which grows if it must.
fn at_least(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    buffer.resize(buffer.len().max(length), 0);
    &mut buffer[..length]
}
