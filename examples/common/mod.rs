//! The one flag that the examples share.

use std::error::Error;

use augmatch::Options;

/// Applies `-w N` from the command line. Without it, all cores are used.
pub fn with_workers(options: Options) -> Result<Options, Box<dyn Error>> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => Ok(options),
        [flag, count] if flag == "-w" => Ok(options.workers(count.parse()?)),
        _ => Err("the only flag is -w N, the number of workers".into()),
    }
}
