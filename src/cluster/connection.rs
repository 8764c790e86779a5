//! A data connection as timely's transport uses it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::link::Link;
use super::monitor::Monitor;

/// timely panics when a socket fails. This one first asks the monitor, which ends the run with the real cause.
pub struct DataConnection {
    pub link: Link,
    pub peer: usize,
    pub monitor: Arc<Monitor>,
}

impl Read for DataConnection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.link.read(buffer) {
                Ok(count @ 1..) => return Ok(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::InvalidData => self.monitor.data_tampered(self.peer),
                _ => {
                    self.monitor.data_ended(self.peer);
                    return Ok(0);
                }
            }
        }
    }
}

impl Write for DataConnection {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.link.write(buffer).or_else(|error| {
            if error.kind() == ErrorKind::Interrupted {
                return Err(error);
            }
            self.monitor.data_ended(self.peer);
            Ok(buffer.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for DataConnection {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { link: self.link.try_clone()?, peer: self.peer, monitor: self.monitor.clone() })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.link.socket().set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.link.socket().shutdown(how).or(Ok(()))
    }
}
