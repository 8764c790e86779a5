//! Connects each process to every other by a deadline: it dials those before it, and listens for those after.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::handshake::{self, Channel, Greeting};
use super::hostfile::Host;
use super::link::Link;
use super::monitor::Monitor;
use super::plan::Plan;
use crate::Cancel;
use crate::error::{Error, ErrorKind::Failed, ErrorKind::InvalidOption, Message, Setting, message};

/// Something that all processes must agree on, and this one's value of it.
pub type Term = (Message, String);

const ACCEPT_POLL: Duration = Duration::from_millis(2);
const FIRST_RETRY: Duration = Duration::from_millis(5);
const LAST_RETRY: Duration = Duration::from_millis(250);
const DIAL_TIMEOUT: Duration = Duration::from_secs(3);
/// The first word on whom we wait for comes after this long, and each later one after twice as long as the last.
const FIRST_NOTICE: Duration = Duration::from_secs(1);
/// Callers beyond the expected ones that may be in mid-handshake. The oldest is hung up on to make room.
const SPARE_CALLERS: usize = 64;

enum MeetingEvent {
    Met(Link, Greeting),
    /// Dialling this process failed, and will be tried again.
    Unreached(usize, io::Error),
    /// A caller could not prove the secret.
    TurnedAway,
}

/// The data connection to each other process. The control connections go to `monitor` as they are made.
pub fn meet(plan: &Plan, terms: &[Term], cancel: &Cancel, monitor: &Arc<Monitor>) -> Result<Vec<Option<Link>>, Error> {
    let started = Instant::now();
    let count = plan.hosts.len();
    let failed = |error: io::Error| Error::Failed(format!("cannot set up the connections: {error}"));
    let named_terms = terms.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
    let wants_privacy = !plan.secret.is_empty() || !plan.hosts.iter().all(Host::is_loopback);
    let ours = Greeting { index: plan.index, channel: Channel::Control, wants_privacy, terms: named_terms };
    let listener = listen(plan)?;
    let (events, inbox) = channel();
    for (peer, host) in plan.hosts[..plan.index].iter().cloned().enumerate() {
        let secret = plan.secret.clone();
        let ours = ours.clone();
        let events = events.clone();
        thread::Builder::new().spawn(move || dial(peer, &host, &secret, &ours, &events)).map_err(failed)?;
    }

    let mut data: Vec<Option<Link>> = (0..count).map(|_| None).collect();
    let mut callers = VecDeque::<(thread::JoinHandle<()>, TcpStream)>::new();
    let mut troubles = vec![String::new(); count];
    let mut hint = "is it started, with the same hostfile?";
    let mut notice = FIRST_NOTICE;
    loop {
        let is_absent = |&peer: &usize| peer != plan.index && (data[peer].is_none() || !monitor.is_monitoring(peer));
        let awaited: Vec<_> = (0..count).filter(is_absent).map(|peer| monitor.name(peer) + &troubles[peer]).collect();
        if awaited.is_empty() {
            return Ok(data);
        }
        let awaited = awaited.join(", ");
        let waited = started.elapsed();
        if waited >= plan.connect_timeout || cancel.is_cancelled() {
            let seconds = waited.as_secs_f64();
            return Err(Error::Failed(format!("gave up after {seconds:.1} s waiting for {awaited}; {hint}")));
        }
        if waited >= notice {
            (plan.on_wait)(&format!("waiting for {awaited}"));
            notice *= 2;
        }

        callers.retain(|(thread, _)| !thread.is_finished());
        if let Ok((stream, _)) = listener.accept() {
            if callers.len() >= 2 * count + SPARE_CALLERS
                && let Some((_, oldest)) = callers.pop_front()
            {
                let _ = oldest.shutdown(Shutdown::Both);
            }
            callers.extend(answer(stream, plan.secret.clone(), ours.clone(), events.clone()));
        }
        match inbox.recv_timeout(ACCEPT_POLL) {
            Ok(MeetingEvent::Met(link, theirs)) => {
                let peer = theirs.index;
                compare(terms, plan.index, &theirs)?;
                match theirs.channel {
                    _ if peer == plan.index || peer >= count => return Err(claimed_twice(peer)),
                    Channel::Control if !monitor.is_monitoring(peer) => monitor.add(peer, link).map_err(failed)?,
                    Channel::Data if data[peer].is_none() => data[peer] = Some(link),
                    _ => return Err(claimed_twice(peer)),
                }
            }
            Ok(MeetingEvent::Unreached(peer, error)) if error.kind() == ErrorKind::PermissionDenied => {
                let advice = message![" has another secret; give every process the same ", Setting::Secret.remedy()];
                return Err(Error::new(Failed, message![monitor.name(peer), advice]));
            }
            Ok(MeetingEvent::Unreached(peer, error)) => troubles[peer] = format!(" [{error}]"),
            Ok(MeetingEvent::TurnedAway) => hint = "a caller with another secret was turned away",
            Err(_) => {}
        }
    }
}

/// Refuses a greeting that differs from the `terms` of the process `here`.
fn compare(terms: &[Term], here: usize, greeting: &Greeting) -> Result<(), Error> {
    for (name, ours) in terms {
        let listed = greeting.terms.iter().find(|(other, _)| *other == name.to_string());
        let theirs = listed.map_or("nothing", |(_, value)| value);
        if ours != theirs {
            return Err(difference(name.clone(), [(here, ours), (greeting.index, theirs)]));
        }
    }
    Ok(())
}

/// The error for two processes, each given with its value, that differ in the thing of this `name`.
pub fn difference(name: Message, [(here, ours), (there, theirs)]: [(usize, &str); 2]) -> Error {
    let values = format!(": process {here} has {ours}, process {there} has {theirs}");
    Error::new(InvalidOption, message!["the processes differ in ", name, values])
}

fn claimed_twice(index: usize) -> Error {
    let cause = format!("two processes were started as process {index}; give each its own ");
    Error::new(InvalidOption, message![cause, Setting::Process.remedy(), ", and all one hostfile"])
}

/// Listens at this process's own address. Where other machines must call, and the name gives only an address that
/// they cannot reach (127.0.1.1, or one that is translated on the way), it listens on all interfaces.
fn listen(plan: &Plan) -> Result<TcpListener, Error> {
    let host = &plan.hosts[plan.index];
    let mut addresses = host.resolve();
    let mut fallback = Vec::new();
    if !plan.hosts.iter().all(Host::is_loopback) {
        addresses.retain(|address| !address.ip().is_loopback());
        fallback =
            vec![SocketAddr::from((Ipv6Addr::UNSPECIFIED, host.port())), (Ipv4Addr::UNSPECIFIED, host.port()).into()];
    }
    let mut bound = Err(io::Error::other("the name is unknown"));
    for address in addresses.into_iter().chain(fallback) {
        bound = TcpListener::bind(address);
        if !bound.as_ref().is_err_and(|error| error.kind() != ErrorKind::AddrInUse) {
            break;
        }
    }
    let listener = bound.and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    listener.map_err(|error| Error::Failed(format!("cannot listen at {host}: {error}")))
}

/// Shakes hands with a caller on a thread of its own, so that one who stays silent holds nobody up.
fn answer(
    stream: TcpStream,
    secret: Vec<u8>,
    ours: Greeting,
    events: Sender<MeetingEvent>,
) -> Option<(thread::JoinHandle<()>, TcpStream)> {
    let handle = stream.try_clone().ok()?;
    let thread = thread::Builder::new().spawn(move || match handshake::answer(stream, &secret, &ours) {
        Ok((link, theirs)) => drop(events.send(MeetingEvent::Met(link, theirs))),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => drop(events.send(MeetingEvent::TurnedAway)),
        Err(_) => {}
    });
    Some((thread.ok()?, handle))
}

/// Tries until both connections are made, or nobody waits for them any more.
fn dial(peer: usize, host: &Host, secret: &[u8], ours: &Greeting, events: &Sender<MeetingEvent>) {
    let mut pause = FIRST_RETRY;
    for channel in [Channel::Control, Channel::Data] {
        loop {
            let mut connected = Err(io::Error::other("the name is unknown"));
            for address in host.resolve() {
                // A firewall's refusal must not pass for a wrong secret.
                connected =
                    connected.or_else(|_| TcpStream::connect_timeout(&address, DIAL_TIMEOUT).map_err(io::Error::other));
            }
            let met = connected.and_then(|stream| {
                let (link, theirs) = handshake::dial(stream, secret, &Greeting { channel, ..ours.clone() })?;
                Ok(MeetingEvent::Met(link, theirs))
            });
            let succeeded = met.is_ok();
            if events.send(met.unwrap_or_else(|error| MeetingEvent::Unreached(peer, error))).is_err() {
                return;
            }
            if succeeded {
                break;
            }
            thread::sleep(pause);
            pause = (2 * pause).min(LAST_RETRY);
        }
    }
}
