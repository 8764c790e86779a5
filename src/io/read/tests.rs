//! Files of many chunks, read by several threads and in several shares.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use tempfile::TempDir;

use super::interner::Interner;
use super::load::read;
use super::relay::relay;
use super::scan::Scan;
use super::tally::Tally;
use crate::Error;
use crate::graph::hash::mix;
use crate::graph::{Edge, Labels};
use crate::io::files::fingerprint;
use crate::io::options::{ReadOptions, Share};

const LINES: u64 = 40_000;

/// An edge's ends, and the bits of its weight.
type Listing = (u32, u32, u64);

fn save(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> Vec<PathBuf> {
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    vec![path]
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn lines(line: impl Fn(u64, u64, u64) -> String) -> String {
    (0..LINES).map(|index| line(1 + mix(1, index) % 5000, 1 + mix(2, index) % 5000, 1_000_000 + index)).collect()
}

/// The edges in the order in which they are relayed, numbered as [`read`] numbers them.
fn relayed(paths: &[PathBuf], options: &ReadOptions) -> Result<(Vec<Listing>, Labels, Tally), Error> {
    let scan = Scan::open(paths, options)?;
    let mut interner = Interner::new(scan.is_two_sided());
    let mut edges = Vec::new();
    let tally = relay(scan, &mut interner, &mut |batch| {
        edges.extend_from_slice(batch);
        Ok(())
    })?;
    let (ids, numbers) = interner.sort();
    Ok((edges.iter().map(|e| (numbers[e.u as usize], numbers[e.v as usize], e.weight.to_bits())).collect(), ids, tally))
}

fn share_of(paths: &[PathBuf], index: usize, count: usize) -> Share {
    Share { index, count, may_have_quotes: fingerprint(paths).unwrap().has_quotes }
}

/// Reads in shares and puts them together as a cluster does. The edges must be those of a scan, and of a relay.
fn check_shares(paths: &[PathBuf], options: &ReadOptions) {
    let mut scanned = Vec::new();
    let whole = read(paths, options, Share::WHOLE, 1).unwrap();
    let first_column = whole.ids.first_column().unwrap_or(0);
    let list = whole.ids.clone().into_list();
    let rows = &list[..whole.ids.rows.len()];
    let tally = Scan::open(paths, options).unwrap().run(|u, v, weight, _| {
        let u = rows.binary_search(&u.into()).unwrap();
        let v = first_column + list[first_column..].binary_search(&v.into()).unwrap();
        scanned.push((u as u32, v as u32, weight.to_bits()));
        Ok(())
    });
    assert_eq!(tally.unwrap(), whole.tally);
    assert!(relayed(paths, options).unwrap() == (scanned.clone(), whole.ids.clone(), whole.tally.clone()), "{paths:?}");
    scanned.sort_unstable();
    for (count, threads) in [(1, 3), (3, 2)] {
        let shares: Vec<_> =
            (0..count).map(|index| read(paths, options, share_of(paths, index, count), threads).unwrap()).collect();
        let ids = shares.iter().map(|share| share.ids.clone()).fold(Labels::default(), Labels::merged);
        let (mut edges, mut tally) = (Vec::new(), Tally::default());
        for share in shares {
            let number = share.ids.numbering_in(&ids);
            let before = edges.len();
            edges.extend(
                share.blocks.iter().flatten().map(|e| (number[e.u as usize], number[e.v as usize], e.weight.to_bits())),
            );
            assert!(count == 1 || edges.len() - before < scanned.len(), "{paths:?}");
            tally.merge(share.tally);
        }
        edges.sort_unstable();
        assert!(ids == whole.ids && edges == scanned && tally == whole.tally, "{paths:?} in {count} shares");
        tally.check().unwrap();
    }
}

#[test]
fn shares_add_up_to_the_whole() {
    let folder = TempDir::new().unwrap();
    let spaced = lines(|u, v, w| format!("{u} {v} {w}\n"));
    let commas = spaced.replace(' ', ",");
    let ring: String =
        (0..LINES).map(|u| format!("{} {}\n", (u + 1) % LINES + 1, (u + LINES - 1) % LINES + 1)).collect();
    let files = [
        ("dense", spaced.clone().into_bytes()),
        ("packed", gzip(spaced.as_bytes())),
        ("gaps", lines(|u, v, w| format!("{}\t{}\t{w}\r", 3 * u, 5 * v)).into()),
        ("sparse", lines(|u, v, w| format!("{} {} {w}\r\n", u << 20, v << 18)).into()),
        // The first ids are too large for the table of so few vertices, and come again when it has grown.
        ("late", (0..2 * LINES).map(|i| format!("{} {} 1\n", 300_000 + i % 7, 2 * i + 1)).collect::<String>().into()),
        ("text", format!("\u{feff}weight,to,from\n{}", lines(|u, v, w| format!("{w},n{u},{v}\n"))).into()),
        ("quoted", lines(|u, v, w| format!("\"a\n{u}\",\"b,\r\n{v}\",{w}\n")).into()),
        ("quoted late", format!("{commas}\"{}\",1,2\n{commas}", "3,4,5\n".repeat(2 * LINES as usize)).into()),
        ("matrix", format!("%%MatrixMarket matrix coordinate real general\n5000 6000 {LINES}\n{spaced}").into()),
        (
            "array",
            format!("%%MatrixMarket matrix array real symmetric\n400 400\n{}", "1.25\n2.75\n".repeat(40_100)).into(),
        ),
        ("ring", format!("{LINES} {LINES}\n{ring}").into()),
    ];
    for (name, content) in files {
        check_shares(&save(&folder, name, content), &ReadOptions::default());
    }
    check_shares(&[folder.path().join("text")], &ReadOptions { bipartite: true, ..ReadOptions::default() });
}

#[test]
fn the_first_bad_line_is_reported_by_its_true_number() {
    let folder = TempDir::new().unwrap();
    for end in ["\n", "\r\n", "\r"] {
        let text =
            lines(|u, v, w| if w >= 1_030_000 { format!("{u} {v} bad{end}") } else { format!("{u} {v} {w}{end}") });
        let text = format!("# note{end}from to weight{end}{text}");
        for paths in [save(&folder, "plain", &text), save(&folder, "packed", gzip(text.as_bytes()))] {
            assert!(matches!(relayed(&paths, &ReadOptions::default()), Err(Error::Input { line: Some(30_003), .. })));
            for count in [1, 4] {
                let line_of = |index| match read(&paths, &ReadOptions::default(), share_of(&paths, index, count), 3) {
                    Err(Error::Input { line, .. }) => line,
                    _ => None,
                };
                assert_eq!((0..count).filter_map(line_of).min(), Some(30_003));
            }
        }
    }
}

#[test]
fn a_relay_keeps_the_order_and_stops_at_a_failure_whichever_thread_is_slower() {
    let (folder, options) = (TempDir::new().unwrap(), ReadOptions::default());
    let count = 8 * LINES;
    let paths = save(&folder, "long", (1..=count).map(|index| format!("1 2 {index}\n")).collect::<String>());
    for (pause, most) in [0, 3].into_iter().flat_map(|pause| [0, count / 2, count].map(|most| (pause, most))) {
        let mut taken = 0;
        let ended = relay(Scan::open(&paths, &options).unwrap(), &mut Interner::new(false), &mut |edges| {
            assert!(edges.iter().zip(taken + 1..).all(|(edge, index)| edge.weight == index as f64));
            if taken + edges.len() as u64 > most {
                return Err(Error::Failed("enough".into()));
            }
            taken += edges.len() as u64;
            std::thread::sleep(std::time::Duration::from_millis(pause));
            Ok(())
        });
        match ended {
            Ok(_) => assert_eq!((most, taken), (count, count)),
            Err(error) => assert!(error.to_string() == "enough" && taken <= most && most < count, "{error}"),
        }
    }
}

#[test]
fn a_folder_of_parts_is_one_graph() {
    let folder = TempDir::new().unwrap();
    for (name, text) in [("0", "score,from,to\n5,1,2\n"), ("1", ""), ("2", "6,2,3\n"), ("_SUCCESS", "x"), (".crc", "x")]
    {
        save(&folder, name, text);
    }
    let paths = vec![folder.path().to_owned()];
    let loaded = read(&paths, &ReadOptions::default(), Share::WHOLE, 1).unwrap();
    assert_eq!(loaded.blocks.concat(), [Edge::new(0, 1, 5.0), Edge::new(1, 2, 6.0)]);
    let before = fingerprint(&paths).unwrap();
    fs::rename(folder.path().join("2"), folder.path().join("3")).unwrap();
    assert_eq!(fingerprint(&paths).unwrap(), before);
    save(&folder, "3", "7,2,3\n");
    assert_ne!(fingerprint(&paths).unwrap(), before);
    save(&folder, "4", "8,9\n");
    assert!(read(&paths, &ReadOptions::default(), Share::WHOLE, 1).unwrap_err().to_string().contains("others none"));
}

#[test]
fn a_partition_is_part_of_the_fingerprint() {
    let of_partition = |name: &str| {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join(name)).unwrap();
        save(&folder, &format!("{name}/part"), "1 2\n");
        fingerprint(&[folder.path().into()]).unwrap()
    };
    assert_eq!(of_partition("rating=1"), of_partition("rating=1"));
    assert_ne!(of_partition("rating=1"), of_partition("rating=5"));
}
