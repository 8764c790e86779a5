//! NumPy's arrays, SciPy's sparse matrices and Excel's workbooks.

use std::io::Write;

use augmatch::io::Format;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

/// Those that `tests/fixtures/matrices/make.py` writes.
fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/matrices/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn npy(descr: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn bytes(shape: &str, data: &[u8]) -> Vec<u8> {
    npy("'|i1'", "False", shape, data)
}

#[test]
fn arrays_of_every_type_and_order() {
    let pair = |descr, data: &[u8]| npy(descr, "False", "(1, 2)", data);
    check(
        "g",
        &ReadOptions::default(),
        &[
            (pair("'|b1'", &[0, 1]), "0~1~1"),
            (pair("'>i2'", &[1, 0, 255, 255]), "0~0~256"),
            (pair("'<u2'", &[1, 0, 255, 255]), "0~0~1 0~1~65535"),
            (pair("'<f2'", &[0, 0x3e, 0, 0xfc]), "0~0~1.5"),
            (pair("'>f4'", &[2.5_f32, 0.0].map(f32::to_be_bytes).concat()), "0~0~2.5"),
            (pair("'<f8'", &[2.5, f64::NAN].map(f64::to_le_bytes).concat()), "!(cell [0, 1])"),
            (pair("'<c8'", &[0; 16]), "!--weights abs"),
            (pair("'|O'", &[]), "!pickled"),
            (npy("'|i1'", "True", "(2, 4)", &[1, 2, 0, 0, 0, 0, 3, 0]), "0~0~1 1~0~2 0~3~3"),
            (bytes("(2, 2)", &[0, 5, 5, 0]), "0~1~5"),
            (npy("[('to', '|S2'), ('from', '<U1'), ('weight', '|u1')]", "False", "(1,)", b"b\0a\0\0\0\x07"), "a~b~7"),
            (bytes("(2,)", &[1, 2]), "!two dimensions"),
            (bytes("(1000000, 1000000)", &[1, 2]), "!its shape takes"),
            (bytes("(99999999999, 99999999999)", &[1, 2]), "!its shape"),
            (bytes(&"(".repeat(50), &[]), "!beyond the limit"),
        ],
    );
}

#[test]
fn an_array_that_could_be_edges_needs_its_format() {
    let rows = bytes("(4, 3)", &[0, 1, 5, 1, 2, 6, 0, 0, 0, 0, 0, 0]);
    check("g", &ReadOptions::default(), &[(&rows, "!--format matrix or --format edges")]);
    check("g", &with(|o| o.format = Some(Format::Edges)), &[(&rows, "0~1~5 1~2~6")]);
    check("g", &with(|o| o.format = Some(Format::Matrix)), &[(&rows, "0~1~1 0~2~5 1~0~1 1~1~2 1~2~6")]);
}

#[test]
fn sparse_matrices_in_every_layout() {
    for layout in ["csr", "csc", "coo", "bsr", "dia"] {
        let (edges, _) = outcome("g", fixture(&format!("{layout}.npz")), &ReadOptions::default()).unwrap();
        let mut edges: Vec<_> = edges.split(' ').collect();
        edges.sort_unstable();
        assert_eq!(edges, ["0~1~5", "0~3~1", "1~0~2", "1~3~3"], "{layout}");
    }
    check("g", &ReadOptions::default(), &[(fixture("repeated.npz"), "0~1~5")]);
}

#[test]
fn a_sheet_is_a_table_or_a_matrix() {
    let table = fixture("table.xlsx");
    check(
        "g",
        &ReadOptions::default(),
        &[(&fixture("matrix.xlsx"), "a~x~9 a~y~3 b~x~2 b~y~8.5"), (&table, "!line 5: the weight is missing")],
    );
    check(
        "g",
        &with(|o| o.skip_missing = true),
        &[(&table, "Lee, \"A\"~7~1.25"), (&table, "?the sheet \"Pairs\" was read, and not \"Notes\"")],
    );
}

#[test]
fn an_archive_may_not_unpack_to_more_than_it_says_or_out_of_proportion() {
    for name in ["a.npy", "xl/workbook.xml"] {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(&[0; 1000]).unwrap();
        let archive = writer.finish().unwrap().into_inner();
        // The unpacked size stands 24 bytes into the member's entry in the index.
        let place = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
        let declaring = |size: u32| [&archive[..place], &size.to_le_bytes(), &archive[place + 4..]].concat();
        check(
            "g",
            &ReadOptions::default(),
            &[(declaring(1 << 29), "!beyond the limit of 100 times"), (declaring(10), "!damaged")],
        );
    }
}

#[test]
fn damaged_archives_give_errors() {
    for name in ["bsr.npz", "repeated.npz", "matrix.xlsx"] {
        let whole = fixture(name);
        for place in (0..whole.len()).step_by(7) {
            let _ = outcome("g", [&whole[..place], &[0xff], &whole[place + 1..]].concat(), &ReadOptions::default());
        }
        assert!(outcome("g", &whole[..whole.len() / 2], &ReadOptions::default()).is_err());
    }
}
