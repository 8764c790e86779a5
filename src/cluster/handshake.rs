//! How two processes prove to each other that they belong to one run.
//!
//! Each sends a magic word and a fresh challenge. The dialler then sends its greeting with an HMAC-SHA-256 of both
//! challenges, its role and the greeting, under the shared secret; the listener answers in kind only if that holds.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

const MAGIC: &[u8; 8] = b"augmatch";
const CHALLENGE_BYTES: usize = 32;
const MAC_BYTES: usize = 32;
/// A stranger cannot make us allocate more than this.
const MAX_GREETING_BYTES: usize = 1 << 16;
/// How long the other end may say nothing.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a process says of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Greeting {
    pub index: usize,
    pub channel: Channel,
    /// What all processes must agree on, by name.
    pub terms: Vec<(String, String)>,
}

/// Each pair of processes has two connections, so that a sign of life never waits behind the dataflow's data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Channel {
    Control,
    Data,
}

/// Greets the listener at the other end, and returns its greeting. A secret that differs is `PermissionDenied`.
pub fn dial(stream: &mut TcpStream, secret: &[u8], ours: &Greeting) -> io::Result<Greeting> {
    let (own, other) = exchange_challenges(stream)?;
    let signer = Signer { secret, challenges: [own, other] };
    signer.send(stream, b"dialler", ours)?;
    signer.receive(stream, b"listener")
}

/// Hears the dialler at the other end, answers it on the same channel, and returns its greeting.
pub fn answer(stream: &mut TcpStream, secret: &[u8], ours: &Greeting) -> io::Result<Greeting> {
    let (own, other) = exchange_challenges(stream)?;
    let signer = Signer { secret, challenges: [other, own] };
    let theirs = signer.receive(stream, b"dialler").inspect_err(|error| {
        // An empty greeting with a blank proof tells the dialler why, and gives a stranger nothing to guess from.
        if error.kind() == ErrorKind::PermissionDenied {
            let _ = stream.write_all(&[0; size_of::<u32>() + MAC_BYTES]);
        }
    })?;
    signer.send(stream, b"listener", &Greeting { channel: theirs.channel, ..ours.clone() })?;
    Ok(theirs)
}

type Challenge = [u8; CHALLENGE_BYTES];

fn exchange_challenges(stream: &mut TcpStream) -> io::Result<(Challenge, Challenge)> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut own = [0; CHALLENGE_BYTES];
    getrandom::fill(&mut own).map_err(|error| io::Error::other(error.to_string()))?;
    stream.write_all(&[&MAGIC[..], &own].concat())?;
    if read_array(stream)? != *MAGIC {
        return Err(io::Error::other("something other than augmatch answers there"));
    }
    match read_array(stream)? {
        // A socket that dials a free port of its own machine can be connected to itself.
        other if other == own => Err(ErrorKind::ConnectionRefused.into()),
        other => Ok((own, other)),
    }
}

fn read_array<const N: usize>(stream: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).map(|()| bytes)
}

struct Signer<'a> {
    secret: &'a [u8],
    /// The dialler's, then the listener's.
    challenges: [Challenge; 2],
}

impl Signer<'_> {
    fn mac(&self, role: &[u8], greeting: &[u8]) -> io::Result<Hmac<Sha256>> {
        let mac = Hmac::<Sha256>::new_from_slice(self.secret).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(mac.chain_update(self.challenges.as_flattened()).chain_update(role).chain_update(greeting))
    }

    fn send(&self, stream: &mut TcpStream, role: &[u8], greeting: &Greeting) -> io::Result<()> {
        let text = serde_json::to_vec(greeting)?;
        let proof = self.mac(role, &text)?.finalize().into_bytes();
        stream.write_all(&[&(text.len() as u32).to_be_bytes()[..], &text, &proof].concat())
    }

    fn receive(&self, stream: &mut TcpStream, role: &[u8]) -> io::Result<Greeting> {
        let length = u32::from_be_bytes(read_array(stream)?) as usize;
        if length > MAX_GREETING_BYTES {
            return Err(ErrorKind::InvalidData.into());
        }
        let mut text = vec![0; length];
        stream.read_exact(&mut text)?;
        let proof: [u8; MAC_BYTES] = read_array(stream)?;
        self.mac(role, &text)?.verify_slice(&proof).map_err(|_| io::Error::from(ErrorKind::PermissionDenied))?;
        Ok(serde_json::from_slice(&text)?)
    }
}
