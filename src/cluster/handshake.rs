//! How two processes prove to each other that they belong to one run, and agree on the keys of their link.
//!
//! After a magic word they run Noise's `NNpsk0` pattern, with a hash of the shared secret as its key. Each then sends its
//! greeting over the new link. A recording of the dialler's first message can be played again, so it is only the
//! greeting that proves a caller.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use snow::{Builder, HandshakeState};

use super::link::Link;

const MAGIC: &[u8; 8] = b"augnoise";
/// What versions from before the links were encrypted say first.
const OLDER_MAGIC: &[u8; 8] = b"augmatch";
const NOISE: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
/// Both of the pattern's messages are a public key and a tag.
type NoiseMessage = [u8; 48];
/// The answer to a caller with another secret. It tells why, and gives a stranger nothing to guess from.
const REFUSAL: NoiseMessage = [0; _];
/// A stranger cannot make us allocate more than this.
const MAX_GREETING_BYTES: usize = 1 << 16;
/// How long the other end may say nothing.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a process says of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Greeting {
    pub index: usize,
    pub channel: Channel,
    /// The link stays encrypted after the greetings if either end asks for it.
    pub wants_privacy: bool,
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
pub fn dial(mut socket: TcpStream, secret: &[u8], ours: &Greeting) -> io::Result<(Link, Greeting)> {
    // A socket that dials a free port of its own machine can be connected to itself.
    if socket.local_addr()? == socket.peer_addr()? {
        return Err(ErrorKind::ConnectionRefused.into());
    }
    exchange_magic(&mut socket)?;
    let mut noise = start(secret, |builder| builder.build_initiator()).map_err(io::Error::other)?;
    send_key(&mut socket, &mut noise)?;
    match read_array(&mut socket)? {
        REFUSAL => return Err(ErrorKind::PermissionDenied.into()),
        answer => noise.read_message(&answer, &mut []).map_err(io::Error::other)?,
    };
    let mut link = Link::new(socket, noise.into_stateless_transport_mode().map_err(io::Error::other)?);
    send_greeting(&mut link, ours)?;
    let theirs = receive_greeting(&mut link)?;
    Ok((as_agreed(link, ours, &theirs), theirs))
}

/// Hears the dialler at the other end, answers it on the same channel, and returns its greeting.
pub fn answer(mut socket: TcpStream, secret: &[u8], ours: &Greeting) -> io::Result<(Link, Greeting)> {
    exchange_magic(&mut socket)?;
    let mut noise = start(secret, |builder| builder.build_responder()).map_err(io::Error::other)?;
    let call: NoiseMessage = read_array(&mut socket)?;
    if noise.read_message(&call, &mut []).is_err() {
        let _ = socket.write_all(&REFUSAL);
        return Err(ErrorKind::PermissionDenied.into());
    }
    send_key(&mut socket, &mut noise)?;
    let mut link = Link::new(socket, noise.into_stateless_transport_mode().map_err(io::Error::other)?);
    let theirs = receive_greeting(&mut link)?;
    send_greeting(&mut link, &Greeting { channel: theirs.channel, ..ours.clone() })?;
    Ok((as_agreed(link, ours, &theirs), theirs))
}

fn exchange_magic(socket: &mut TcpStream) -> io::Result<()> {
    socket.set_nonblocking(false)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(PATIENCE))?;
    socket.set_write_timeout(Some(PATIENCE))?;
    socket.write_all(MAGIC)?;
    match &read_array(socket)? {
        MAGIC => Ok(()),
        OLDER_MAGIC => Err(io::Error::other("an older version of augmatch answers there")),
        _ => Err(io::Error::other("something other than augmatch answers there")),
    }
}

type Started = Result<HandshakeState, snow::Error>;

fn start(secret: &[u8], in_role: fn(Builder<'_>) -> Started) -> Started {
    let key = Sha256::digest(secret).into();
    in_role(Builder::new(NOISE.parse()?).prologue(MAGIC)?.psk(0, &key)?)
}

fn send_key(socket: &mut TcpStream, noise: &mut HandshakeState) -> io::Result<()> {
    let mut message: NoiseMessage = [0; _];
    noise.write_message(&[], &mut message).map_err(io::Error::other)?;
    socket.write_all(&message)
}

fn send_greeting(link: &mut Link, greeting: &Greeting) -> io::Result<()> {
    let text = serde_json::to_vec(greeting)?;
    link.write_all(&[&(text.len() as u32).to_be_bytes()[..], &text].concat())
}

fn receive_greeting(link: &mut Link) -> io::Result<Greeting> {
    let length = u32::from_be_bytes(read_array(link)?) as usize;
    if length > MAX_GREETING_BYTES {
        return Err(ErrorKind::InvalidData.into());
    }
    let mut text = vec![0; length];
    link.read_exact(&mut text)?;
    Ok(serde_json::from_slice(&text)?)
}

fn as_agreed(link: Link, ours: &Greeting, theirs: &Greeting) -> Link {
    if ours.wants_privacy || theirs.wants_privacy { link } else { link.in_the_clear() }
}

fn read_array<const N: usize>(from: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes).map(|()| bytes)
}
