//! The hostfile: one `host[:port]` a line, for each process in turn.

use std::fmt;
use std::net::{Ipv6Addr, SocketAddr, ToSocketAddrs};

use crate::{Error, ErrorKind};

/// timely's first port. A host's later lines without a port take the next ones.
const FIRST_PORT: u16 = 2101;

/// The most processes. Each keeps two connections and four threads for every other.
pub const MAX_PROCESSES: usize = 1024;

/// Where a process listens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Host {
    name: String,
    port: u16,
}

impl Host {
    /// So many processes on this machine, at the ports from 2101 on.
    pub fn local(processes: usize) -> Vec<Self> {
        (FIRST_PORT..=u16::MAX).take(processes).map(|port| Self { name: "localhost".into(), port }).collect()
    }

    pub(super) fn port(&self) -> u16 {
        self.port
    }

    /// Its addresses; none while its name is unknown, as that of a machine still starting may be.
    pub(super) fn resolve(&self) -> Vec<SocketAddr> {
        (self.name.as_str(), self.port).to_socket_addrs().map(Iterator::collect).unwrap_or_default()
    }

    pub(super) fn is_loopback(&self) -> bool {
        let addresses = self.resolve();
        !addresses.is_empty() && addresses.iter().all(|address| address.ip().is_loopback())
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, port } = self;
        if name.contains(':') { write!(f, "[{name}]:{port}") } else { write!(f, "{name}:{port}") }
    }
}

/// The hosts in `text`, which has one `host[:port]` on each line and came from `file`.
///
/// # Errors
/// [`Error::Input`] for a line that is not a host or repeats one, or if there are no hosts or too many.
pub fn parse_hostfile(file: &str, text: &str) -> Result<Vec<Host>, Error> {
    let mut hosts: Vec<Host> = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let entry = line.split('#').next().unwrap_or_default().trim();
        if entry.is_empty() {
            continue;
        }
        let refuse = |cause: String| Error::new(ErrorKind::Malformed, cause).with_file(file).with_line(number);
        let (name, port) = split(entry).ok_or_else(|| {
            refuse(format!(
                "{entry:?} is not a host; write host, host:port or [IPv6]:port, with a port from 1 to 65535"
            ))
        })?;
        let name = name.to_ascii_lowercase();
        let earlier = hosts.iter().filter(|host| host.name == name).count() as u16;
        let host = Host { name, port: port.unwrap_or(FIRST_PORT + earlier) };
        if hosts.contains(&host) {
            return Err(refuse(format!("{host} is listed twice; give each process on a host its own port")));
        }
        if hosts.len() == MAX_PROCESSES {
            return Err(refuse(format!("there can be at most {MAX_PROCESSES} processes")));
        }
        hosts.push(host);
    }
    if hosts.is_empty() {
        return Err(Error::new(ErrorKind::Malformed, "it lists no host; write one host[:port] a line").with_file(file));
    }
    Ok(hosts)
}

fn split(entry: &str) -> Option<(&str, Option<u16>)> {
    let is_ipv6 = |text: &str| text.split('%').next().is_some_and(|address| address.parse::<Ipv6Addr>().is_ok());
    let (name, port) = match entry.strip_prefix('[') {
        Some(rest) => rest.split_once(']').filter(|(name, _)| is_ipv6(name))?,
        None if is_ipv6(entry) => (entry, ""),
        None => entry.split_at(entry.find(':').unwrap_or(entry.len())),
    };
    let name = name.trim_end();
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-._:%".contains(c));
    let port = match port {
        "" => None,
        _ => Some(port.strip_prefix(':')?.trim().parse().ok().filter(|&port| port != 0)?),
    };
    is_name.then_some((name, port))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hostfile_may_be_untidy() {
        let text =
            "\u{feff}# ours\r\n\r\n  Alpha:9 # first\r\nbeta \nbeta\n[::1]:7\n::1\n[fe80::1%eth0]\n127.0.0.2 : 8";
        let hosts: Vec<String> = parse_hostfile("h", text).unwrap().iter().map(Host::to_string).collect();
        let expected =
            ["alpha:9", "beta:2101", "beta:2102", "[::1]:7", "[::1]:2102", "[fe80::1%eth0]:2101", "127.0.0.2:8"];
        assert_eq!(hosts, expected);
    }

    #[test]
    fn a_bad_line_is_named() {
        for line in ["a:0", "a:65536", "a:", ":5", "a b", "a slots=4", "[a]:1", "[::1", "[::1]5", "ok:1"] {
            let error = parse_hostfile("h", &format!("ok:1\n{line}\n")).unwrap_err().to_string();
            assert!(error.starts_with("h, line 2: "), "{line}: {error}");
        }
        assert!(parse_hostfile("h", "# none\n").is_err());
    }
}
