//! The hostfile: one `host[:port]` a line, for each process in turn. A line may stand for several.

use std::fmt;
use std::net::{Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};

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

    /// Its name or address, without the port.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The port at which it listens.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// Its addresses; none while its name is unknown, as that of a machine still starting may be.
    pub(super) fn resolve(&self) -> Vec<SocketAddr> {
        (self.name.as_str(), self.port).to_socket_addrs().map(Iterator::collect).unwrap_or_default()
    }

    /// Whether it has an address of this machine.
    pub fn is_this_machine(&self) -> bool {
        self.resolve().into_iter().any(|mut address| {
            address.set_port(0);
            UdpSocket::bind(address).is_ok()
        })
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
/// As in Slurm, `node[01-04,07]` stands for five hosts. As in Open MPI, `host slots=4` stands for four processes on one.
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
        add_line(entry, &mut hosts).map_err(refuse)?;
    }
    if hosts.is_empty() {
        return Err(Error::new(ErrorKind::Malformed, "it lists no host; write one host[:port] a line").with_file(file));
    }
    Ok(hosts)
}

fn add_line(entry: &str, hosts: &mut Vec<Host>) -> Result<(), String> {
    let not_a_host = || {
        let forms = "host, host:port, [IPv6]:port, node[01-04] or host slots=4";
        format!("{entry:?} is not a host; write {forms}, with a port from 1 to 65535")
    };
    let (place, slots) = split_slots(entry).ok_or_else(not_a_host)?;
    let (pattern, port) = split_port(place).ok_or_else(not_a_host)?;
    for name in expand(&pattern.to_ascii_lowercase()).ok_or_else(not_a_host)? {
        for slot in 0..slots {
            let earlier = hosts.iter().filter(|host| host.name == name).count() as u16;
            let port = port.map_or(Some(FIRST_PORT + earlier), |first| first.checked_add(slot));
            let host = Host { name: name.clone(), port: port.ok_or_else(not_a_host)? };
            if hosts.contains(&host) {
                return Err(format!("{host} is listed twice; give each process on a host its own port"));
            }
            if hosts.len() == MAX_PROCESSES {
                return Err(format!("there can be at most {MAX_PROCESSES} processes"));
            }
            hosts.push(host);
        }
    }
    Ok(())
}

/// What comes before Open MPI's settings, and how many processes they ask for.
fn split_slots(mut entry: &str) -> Option<(&str, u16)> {
    let mut slots = 1;
    while let Some((before, last)) = entry.rsplit_once(char::is_whitespace)
        && let Some((key, value)) = last.split_once('=')
    {
        let count = value.parse().ok().filter(|&count| count > 0)?;
        match key {
            "slots" => slots = count,
            "max_slots" | "max-slots" => {}
            _ => return None,
        }
        entry = before.trim_end();
    }
    Some((entry, slots))
}

fn split_port(entry: &str) -> Option<(&str, Option<u16>)> {
    let is_ipv6 = |text: &str| text.split('%').next().is_some_and(|address| address.parse::<Ipv6Addr>().is_ok());
    let (name, port) = match entry.strip_prefix('[') {
        Some(rest) => rest.split_once(']').filter(|(name, _)| is_ipv6(name))?,
        None if is_ipv6(entry) => (entry, ""),
        None => entry.split_at(entry.find(':').unwrap_or(entry.len())),
    };
    let port = match port {
        "" => None,
        _ => Some(port.strip_prefix(':')?.trim().parse().ok().filter(|&port| port != 0)?),
    };
    Some((name.trim_end(), port))
}

/// The names in a list such as `rack[1-2]node[01-04,07],gpu`. Of too many, it gives only enough to show that.
fn expand(mut list: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    // The names that the current item of the list has spelt so far.
    let mut stems = vec![String::new()];
    loop {
        let (text, rest) = list.split_at(list.find(['[', ',']).unwrap_or(list.len()));
        stems.iter_mut().for_each(|stem| stem.push_str(text));
        if let Some(bracketed) = rest.strip_prefix('[') {
            let (ranges, after) = bracketed.split_once(']')?;
            let numbers = ranges.split(',').map(numbers_in).collect::<Option<Vec<_>>>()?.concat();
            let longer = stems.iter().flat_map(|stem| numbers.iter().map(move |number| format!("{stem}{number}")));
            stems = longer.take(MAX_PROCESSES + 1).collect();
            list = after;
            continue;
        }
        names.extend(std::mem::replace(&mut stems, vec![String::new()]));
        match rest.strip_prefix(',') {
            Some(next) => list = next,
            None => return names.iter().all(|name| is_name(name)).then_some(names),
        }
    }
}

/// The numbers of a range such as `08-10`, each with at least as many digits as the first.
fn numbers_in(range: &str) -> Option<Vec<String>> {
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let width = first.len();
    let numbers = first.parse::<u64>().ok()?..=last.parse().ok()?;
    (!numbers.is_empty()).then(|| numbers.take(MAX_PROCESSES + 1).map(|number| format!("{number:0width$}")).collect())
}

fn is_name(name: &str) -> bool {
    // A remote shell would take a leading dash for an option.
    !name.is_empty() && !name.starts_with('-') && name.chars().all(|c| c.is_ascii_alphanumeric() || "-._:%".contains(c))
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
    fn a_line_may_stand_for_several_processes() {
        let cases = [
            ("a slots=2\na:7 slots=2 max_slots=8", "a:2101 a:2102 a:7 a:8"),
            ("node[08-10,3]", "node08:2101 node09:2101 node10:2101 node3:2101"),
            ("r[1-2]n[9-10],gpu:7", "r1n9:7 r1n10:7 r2n9:7 r2n10:7 gpu:7"),
            ("n[1-2] slots=2", "n1:2101 n1:2102 n2:2101 n2:2102"),
        ];
        for (text, expected) in cases {
            let hosts: Vec<String> = parse_hostfile("h", text).unwrap().iter().map(Host::to_string).collect();
            assert_eq!(hosts.join(" "), expected);
        }
    }

    #[test]
    fn a_bad_line_is_named() {
        for line in [
            "a:0",
            "a:65536",
            "a:",
            ":5",
            "a b",
            "a slots=0",
            "a cores=4",
            "-oa",
            "a[2-1]",
            "a[1-",
            "a[]",
            "a[1-9999999999]",
            "a[1-99]b[1-99]",
            "a slots=2000",
            "a:65535 slots=2",
            "[a]:1",
            "[::1",
            "[::1]5",
            "ok:1",
        ] {
            let error = parse_hostfile("h", &format!("ok:1\n{line}\n")).unwrap_err().to_string();
            assert!(error.starts_with("h, line 2: "), "{line}: {error}");
        }
        assert!(parse_hostfile("h", "# none\n").is_err());
    }
}
