//! Matrix Market, DIMACS, METIS, archives and Parquet.

use std::io::Write;

use augmatch::Parallel;
use augmatch::io::Weights;

use super::*;

fn matrix(rest: &str) -> String {
    format!("%%MatrixMarket matrix {rest}")
}

#[test]
fn matrix_market() {
    check(
        "g",
        &ReadOptions::default(),
        &[
            (matrix("coordinate real general\n% note\n\n 3 3  2\n1 2 1.5D0\n\n3\t01 .5\n"), "1~2~1.5 3~1~0.5"),
            (matrix("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"), "2~1~1"),
            (matrix("coordinate integer skew-symmetric\n2 2 1\n2 1 -3\n"), "2~1~3"),
            (matrix("coordinate real general\n1 2 1\n1 1 4\n"), "1~1~4"),
            (matrix("array real general\n2 3\n1\n2\n3\n0\n5\n6\n"), "1~1~1 2~1~2 1~2~3 1~3~5 2~3~6"),
            (matrix("array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n"), "2~1~2 3~1~3 3~2~5"),
            (matrix("array real skew-symmetric\n3 3\n1\n-2\n3\n"), "2~1~1 3~1~2 3~2~3"),
            (matrix("array real general\n3 0\n"), ""),
            (matrix("array real general\n1 1\n1\n2\n"), "!line 4: the array has more entries"),
            (matrix("array real general\n0 999999999999\n1\n"), "!line 3: the array has more entries"),
            (matrix("coordinate complex general\n2 2 1\n1 2 3 4\n"), "!--weights abs"),
            (matrix("coordinate real general\n2 2 1000000000000000000\n1 2 3\n"), "!line 2: the header declares more"),
            (matrix("coordinate real general\n2 2 1\n1 2 3\n2 1 3\n"), "!but the file has 2"),
            (matrix("coordinate real general\n2 2 1\n0 1 3\n"), "!line 3: (0, 1) is outside"),
            (matrix("coordinate real general\n2 2 1\n1 2\n"), "!line 3: the weight is missing"),
            (matrix("coordinate pattern general\n2 2 1\n1 2 5\n"), "!line 3: \"5\" is a field more"),
            (matrix("coordinate real symmetric\n2 3 0\n"), "!only a square matrix"),
            (matrix("coordinate real general\n"), "!size is missing"),
            ("%%MatrixMarket vector array real general\n1\n1\n".into(), "!vector"),
        ],
    );
    check(
        "g",
        &with(|o| (o.bipartite, o.weights) = (true, Weights::Abs)),
        &[(matrix("coordinate complex hermitian\n2 2 2\n1 1 2 0\n2 1 3 -4\n"), "1~1~2 2~1~5 1~2~5")],
    );
    check("g.mtx.gz", &ReadOptions::default(), &[("2 2 1\n1 2 3\n", "!--format edges")]);
}

#[test]
fn dimacs_and_its_lookalikes() {
    check(
        "g.txt",
        &ReadOptions::default(),
        &[
            ("c a graph\np edge 3 2\nn 1 9\ne 1 2\nc\ne 2  3\n", "1~2~1 2~3~1"),
            ("p edge 3 4\ne 1 2\ne 2 3\n", "1~2~1 2~3~1"),
            ("p sp 3 1\na 1 2 7\n", "1~2~7"),
            ("p asn 2 1\nn 1\na 1 2 7\n", "1~2~7"),
            ("p tw 2 1\n1 2\n", "1~2~1"),
            ("a 1 2 7\na 2 3 8\n", "1~2~7 2~3~8"),
            ("c no p line here\ne 1 2\n", "1~2~1"),
            ("p sp 3 2\na 1 2 7\n", "!line 1: the header declares 2"),
            ("p sp 3 1\na 1 4 7\n", "!line 2: vertex 4"),
            ("p sp 3 2\na 1 2 7\na 1 3\n", "!line 3: the weight is missing"),
            ("p min 3 1\na 1 2 0 4 7\n", "!line 1: expected p edge"),
            ("e 1 2\ne 3 4\n", "!--format dimacs or --format edges"),
            ("a b 3\nc d 1\ne p 2\n", "a~b~3 c~d~1 e~p~2"),
            ("c a 3\np e 1\n", "c~a~3 p~e~1"),
            ("a 1 5\na 2 6\n", "a~1~5 a~2~6"),
            ("c 1 5\ne 2 6\n", "c~1~5 e~2~6"),
            ("c d\n", "c~d~1"),
        ],
    );
}

#[test]
fn metis_and_its_lookalikes() {
    let path = "1~2~5 2~1~5 2~4~6 4~2~6";
    let square = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    check(
        "g",
        &ReadOptions::default(),
        &[
            ("% note\n3 1\n3\n\n1\n", "1~3~1 3~1~1"),
            ("4 2 1\n2 5\n1 5 4 6\n\n2 6\n", path),
            ("4 2 011 2\n9 9 2 5\n9 9 1 5 4 6\n9 9\n9 9 2 6\n", path),
            ("4 2 111\n8 9 2 5\n% note\n8 9 1 5 4 6\n8 9\n8 9 2 6\n", path),
            ("3 1 100\n8 2\n8 1\n8\n", "1~2~1 2~1~1"),
            (square, "!--format metis or --format edges"),
            ("2 1 1\n", "2~1~1"),
            ("1 0\n", "1~0~1"),
            ("3 1\n1 2\n2 3\n", "3~1~1 1~2~1 2~3~1"),
        ],
    );
    check(
        "g.graph",
        &ReadOptions::default(),
        &[
            (square, "?METIS"),
            ("1 2\n2 3\n", "1~2~1 2~3~1"),
            ("3 2\n2\n1 3\n", "!line 1: the header declares 2 edges"),
            ("2 1\n2\n3\n", "!line 3: expected a neighbour from 1 to 2"),
            ("2 1\n2\n1\n1\n", "!line 4: there are more lines"),
        ],
    );
    check("g", &with(|o| o.parallel = Parallel::Sum), &[("2 1 1\n2 5\n1 5\n\n% end\n", "!--format")]);
    check("g.graph", &with(|o| o.parallel = Parallel::Sum), &[("2 1 1\n2 5\n1 5\n", "1~2~5")]);
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn archives_are_read_whole_or_refused() {
    let bzip2 = |text: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let zstd = |text: &[u8]| zstd::encode_all(text, 1).unwrap();
    let xz = |text: &[u8]| liblzma::encode_all(text, 1).unwrap();
    for compress in [gzip, bzip2, zstd, xz] {
        let whole = [compress(b"a b 1\n"), compress(b"b c 2\n")].concat();
        check(
            "g",
            &ReadOptions::default(),
            &[(&whole[..], "a~b~1 b~c~2"), (&whole[..whole.len() - 3], "!the archive is")],
        );
    }
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_tables() {
    use parquet::data_type::{ByteArrayType, DoubleType, Int64Type};
    use parquet::file::writer::SerializedFileWriter;
    use parquet::schema::parser::parse_message_type;

    let table = |groups: &[(Option<f64>, &str, i64)]| {
        let schema = "message edges { optional double score; required binary src (STRING); required int64 dst; }";
        let schema = parse_message_type(schema).unwrap().into();
        let mut writer = SerializedFileWriter::new(Vec::new(), schema, Default::default()).unwrap();
        for &(score, source, target) in groups {
            let mut group = writer.next_row_group().unwrap();
            for index in 0..3 {
                let mut column = group.next_column().unwrap().unwrap();
                let present = [score.is_some().into()];
                match index {
                    0 => column.typed::<DoubleType>().write_batch(score.as_slice(), Some(&present), None),
                    1 => column.typed::<ByteArrayType>().write_batch(&[source.into()], None, None),
                    _ => column.typed::<Int64Type>().write_batch(&[target], None, None),
                }
                .unwrap();
                column.close().unwrap();
            }
            group.close().unwrap();
        }
        writer.into_inner().unwrap()
    };
    let good = table(&[(Some(1.5), "a", 7), (Some(2.0), "b", -1)]);
    check(
        "g",
        &ReadOptions::default(),
        &[
            (good.clone(), "a~7~1.5 b~-1~2"),
            (good[..good.len() - 9].to_vec(), "!cannot read it as Parquet"),
            (table(&[(Some(1.5), "a", 7), (None, "b", 1)]), "!line 2: the weight is missing"),
            (b"PAR1 PAR2 5\n".to_vec(), "PAR1~PAR2~5"),
        ],
    );
    let damaged = (5..good.len()).flat_map(|place| [1, 127].map(|byte| (place, byte))).map(|(place, byte)| {
        outcome("g", [&good[..place], &[byte], &good[place + 1..]].concat(), &ReadOptions::default())
    });
    assert!(damaged.filter_map(Result::err).filter(|error| error.contains("cannot read it as Parquet")).count() > 100);
}
