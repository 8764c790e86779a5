//! Processes on loopback that cannot outlive their test, and a relay that can cut, overhear or tamper with the link between two.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::common::{Run, Scratch};

/// Only a hang takes this long.
const HANG: Duration = Duration::from_secs(90);

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < HANG, "it hangs");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A free port under those that the system hands out, so that no connection takes it in the meantime.
fn free_port() -> u16 {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    let next = || (10_000 + (std::process::id() % 200 * 100 + TAKEN.fetch_add(1, SeqCst)) % 20_000) as u16;
    std::iter::repeat_with(next).take(1000).find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

/// Writes `hosts.txt` for so many processes, and gives their ports.
pub fn hostfile(dir: &Scratch, processes: usize) -> Vec<u16> {
    let ports: Vec<u16> = (0..processes).map(|_| free_port()).collect();
    dir.write("hosts.txt", ports.iter().map(|port| format!("127.0.0.1:{port}\n")).collect::<String>());
    ports
}

pub struct Process(Option<Child>);

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    /// Process `index` of `hosts.txt`. The first must be given `-o`, as nobody reads its output while it runs.
    pub fn solve(dir: &Scratch, index: usize, args: &str) -> Self {
        Self::spawn(dir.command(&format!("solve {args} --hostfile hosts.txt -p {index}")).env_remove("AUGMATCH_TOKEN"))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub fn end(mut self) -> Run {
        wait_until(|| self.child().try_wait().unwrap().is_some());
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

/// Stands between a process and the first one, and passes on its control connection and then its data connection.
#[derive(Default)]
pub struct Relay {
    /// While one is set, that connection is open but nothing gets through.
    pub held: [AtomicBool; 2],
    /// Setting one flips a bit in the byte at this place, from 1, of the next piece on that connection.
    pub tamper: [AtomicUsize; 2],
    /// All that has passed.
    pub overheard: Mutex<Vec<u8>>,
}

impl Relay {
    /// Starts to relay to `port`, and gives the port to call instead.
    pub fn start(port: u16) -> (Arc<Self>, u16) {
        let (relay, listener) = (Arc::new(Self::default()), TcpListener::bind("127.0.0.1:0").unwrap());
        let (shared, own) = (relay.clone(), listener.local_addr().unwrap().port());
        thread::spawn(move || {
            let pairs =
                listener.incoming().filter_map(|c| Some((c.ok()?, TcpStream::connect(("127.0.0.1", port)).ok()?)));
            for (channel, (caller, callee)) in pairs.take(2).enumerate() {
                for (from, to) in [(&caller, &callee), (&callee, &caller)] {
                    let (relay, from, to) = (shared.clone(), from.try_clone().unwrap(), to.try_clone().unwrap());
                    thread::spawn(move || relay.pass(channel, from, to));
                }
            }
        });
        (relay, own)
    }

    fn pass(&self, channel: usize, mut from: TcpStream, mut to: TcpStream) {
        let mut buffer = [0; 1 << 14];
        to.set_nodelay(true).unwrap();
        loop {
            let count = from.read(&mut buffer).unwrap_or(0);
            wait_until(|| !self.held[channel].load(SeqCst));
            self.overheard.lock().unwrap().extend(&buffer[..count]);
            if let Some(place) = self.tamper[channel].swap(0, SeqCst).min(count).checked_sub(1) {
                buffer[place] ^= 0x40;
            }
            if count == 0 || to.write_all(&buffer[..count]).is_err() {
                let _ = to.shutdown(Shutdown::Write);
                return;
            }
        }
    }
}
