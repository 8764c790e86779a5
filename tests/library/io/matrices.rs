//! Matrices as text, and the edge lists that look like them.

use augmatch::Parallel;
use augmatch::io::{Format, Weights};

use super::*;

const SCORES: &str = "a~x~9 a~y~3 b~x~2 b~y~8";
const NUMBERED: &str = "0~0~0.5 0~1~0.25 1~0~0.75 1~1~2";

fn detected(cases: &[(&str, &str)]) {
    check("g", &ReadOptions::default(), cases);
}

fn as_matrix() -> ReadOptions {
    with(|o| o.format = Some(Format::Matrix))
}

#[test]
fn labels_make_a_matrix_plain() {
    detected(&[
        (",x,y\na,9,3\nb,2,8\n", SCORES),
        (",x,y\na,9,3\nb,2,8\n", "?two-sided"),
        ("\tx\ty\r\na\t9\t3\r\nb\t2\t8\r\n", SCORES),
        ("\"x\" \"y\"\n\"a\" 9 3\n\"b\" 2 8\n", SCORES),
        (",Unnamed: 0,x,y\n0,a,9,3\n1,b,2,8\n", SCORES),
        ("Scores,,,,\n,,,,\n,,x,y,\n,a,9,3,\n,b,2,8,\n", SCORES),
        ("\"\";\"x\";\"y\"\n\"a\";0,5;1.000\n\"b\";0;2\n", "a~x~0.5 a~y~1000 b~y~2"),
        ("worker,job1,job2,job3\na,1,0,0\nb,0,0,2\n", "a~job1~1 b~job3~2"),
        (",101,205\n7,1,0\n9,0,2\n", "7~101~1 9~205~2"),
        (",x,y\na,9,3\nb,2,8\nTotal,11,11\n", "?if it holds sums"),
        (",x,y\na,9,3\na,2,8\n", "?are one vertex"),
        (",x,y\na,9,3\nb,2,8,1\n", "!line 3: \"1\" is beyond"),
        (",x,y\na,9,3\nb,2,8\nc,1,oops\n", "!line 4: the weight \"oops\""),
        (",x,y\na,9,3\n#c,1,1\nb,2,8\n", "?--comments"),
    ]);
}

#[test]
fn fractions_make_a_matrix_plain() {
    detected(&[
        ("5.0e-01 2.5e-01\n7.5e-01 2.0e+00\n", NUMBERED),
        (",0,1\n0,0.5,0.25\n1,0.75,2.0\n", NUMBERED),
        ("0,1\n0.5,0.25\n0.75,2.0\n", NUMBERED),
        ("0,0.5,0.25\n1,0.75,2.0\n", NUMBERED),
        ("\"\",\"V1\",\"V2\"\n\"1\",0.5,0\n\"2\",0.25,2\n", "1~V1~0.5 2~V1~0.25 2~V2~2"),
        ("x,y\n0.5,0\n0,0.25\n0,0\n", "0~x~0.5 1~y~0.25"),
    ]);
}

#[test]
fn rows_and_columns_are_one_set_by_their_labels_or_by_symmetry() {
    let adjacency = ",a,b,c\na,0,5,0\nb,5,0,6\nc,0,6,0\n";
    detected(&[
        (adjacency, "a~b~5 b~c~6"),
        (adjacency, "?one set"),
        (",a,b,c\nc,0,6,-\na,,5,0\nb,5,x,6\n", "a~b~5 b~c~6"),
        ("\"\",\"A.B\",\"X7\"\n\"A B\",0,5\n\"7\",5,0\n", "A B~7~5"),
        (",a,b\na,0,5\nb,3,0\n", "?not symmetric"),
        (",A,B\na,0,5\nb,5,0\n", "?labels differ"),
        (",x,y,z,note\na,1,2,3,new\nb,4,5,6,old\n", "?--format matrix"),
        (",a,B\na,0,5\nb,5,0\n", "?labels differ"),
        (",x,y\na,0,5\nb,5,0\n", "a~y~5 b~x~5"),
        ("\"\",\"V1\",\"V2\"\n\"1\",0,0.5\n\"2\",0.5,0\n", "1~2~0.5"),
        ("1 0.30000000000000004\n0.3 1\n", "0~1~0.30000000000000004"),
        ("0 0.5\n0.25 0\n", "?two sets"),
    ]);
    check("g", &with(|o| o.parallel = Parallel::Sum), &[(adjacency, "a~b~5 b~c~6")]);
    check("g", &with(|o| o.weights = Weights::Unit), &[(adjacency, "a~b~1 b~c~1")]);
    check("g", &with(|o| o.bipartite = true), &[(adjacency, "a~b~5 b~a~5 b~c~6 c~b~6")]);
}

#[test]
fn absent_weights_in_a_matrix() {
    let gaps = ",x,y\na,9,\nb,NA,8\n";
    detected(&[(",x,y\na,9,-inf\nb,2,8\n", "a~x~9 b~x~2 b~y~8"), (gaps, "!--skip_missing")]);
    check("g", &with(|o| o.skip_missing = true), &[(gaps, "a~x~9 b~y~8")]);
}

#[test]
fn whole_numbers_alone_stay_edges_and_the_advice_works() {
    let three = "0 3 5\n3 0 6\n5 6 0\n";
    let four = "0 1 0 0\n1 0 4 0\n0 4 0 6\n0 0 6 0\n";
    detected(&[
        (three, "0~3~5 3~0~6"),
        (three, "?--format matrix"),
        (four, "!--format matrix or --format edges"),
        (",0,1,2\n0,1,2,5\n1,2,3,6\n", "1~2~5 2~3~6"),
        (",a,b,w\n0,1,2,5\n1,2,3,6\n", "1~2~5 2~3~6"),
        (",source,target,weight\ne1,1,2,5\ne2,2,3,6\n", "1~2~5 2~3~6"),
        ("user,item,rating\nann,101,5\nbo,102,4\n", "ann~101~5 bo~102~4"),
        ("1.000e+00 2.000e+00 5.000e-01\n2.000e+00 3.000e+00 2.500e-01\n", "?an edge list"),
        ("1.1 1.2 5\n1.2 1.10 6\n", "1.1~1.2~5 1.2~1.10~6"),
    ]);
    check("g", &as_matrix(), &[(three, "0~1~3 0~2~5 1~2~6"), (four, "0~1~1 1~2~4 2~3~6")]);
    check("g", &with(|o| o.format = Some(Format::Edges)), &[(four, "1~0~4")]);
}

#[test]
fn a_large_matrix_is_judged_by_all_its_cells() {
    let size = 400;
    let matrix = |last_corner: &str| {
        let cell = |row, column| if (row, column) == (size - 1, size - 2) { last_corner } else { "0.5" };
        let row = |row| (0..size).map(|column| cell(row, column)).collect::<Vec<_>>().join(" ") + "\n";
        (0..size).map(row).collect::<String>()
    };
    for (corner, edges) in [("0.5", size * (size - 1) / 2), ("0.75", size * size)] {
        let (found, _) = outcome("g", matrix(corner), &ReadOptions::default()).unwrap();
        assert_eq!(found.split(' ').count(), edges);
    }
}
