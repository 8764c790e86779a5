//! Tables of points, TSPLIB files and dense arrays.

use crate::common::Scratch;

const PEOPLE: &str = "name;group;age;income\n#1;b;30;1000,5\nbo;a;50;3000\ncy;b;49;9000\ndi;b;52;3000\n";

/// The pairs and the cost of a solve, which `verify` must accept with its certificate and without.
#[track_caller]
fn solved(name: &str, text: impl AsRef<[u8]>, flags: &str) -> (String, f64) {
    let scratch = Scratch::new();
    scratch.write(name, text);
    scratch.run(&format!("solve {name} {flags} -o m --certificate c --report r")).exits(0);
    scratch.run(&format!("verify {name} m {flags} --certificate c")).exits(0);
    scratch.run(&format!("verify {name} m {flags}")).exits(0);
    let ids =
        scratch.read("m").lines().map(|line| line.rsplit_once('\t').unwrap().0.replace('\t', "-")).collect::<Vec<_>>();
    (ids.join(" "), scratch.json("r")["weight"].as_f64().unwrap())
}

#[test]
fn each_flag_does_what_it_says() {
    let table = "name,x,y\nfar,100,1\na,0,1\nb,3,5\n";
    for (text, flags, pairs, cost) in [
        (table, "--points x,y --id name", "a-b", 5.0),
        (table, "--points 2,3 --metric squared", "2-3", 25.0),
        ("1 0\n5 0\n0 2\n3 4\n", "--points 1,2 --metric cosine --perfect", "1-2 3-4", 0.2),
        ("lat,lon\n0,179.5\n0,-179.5\n", "--points lat,lon --metric great-circle", "1-2", 111.195_080_2),
        ("x\n0\n1\n10\n20\n", "--points x --max-distance 5", "1-2", 1.0),
        ("x,y\n1,7\n3,7\n", "--points x,y --standardize", "1-2", 2_f64.sqrt()),
        (PEOPLE, "--points age --id name --sides group", "bo-cy", 1.0),
        (PEOPLE, "--points age,income --id name --sides group", "bo-di", 2.0),
        ("x,y\n", "--points x,y", "", 0.0),
        ("id,2020,2021\na,2000,2000\nb,2003,2004\n", "--points 2020,2021 --id id", "a-b", 5.0),
        ("Our towns\n\nby name;;\nname;x;y\na;0;1\nb;3;5\n", "--points x,y --id name", "a-b", 5.0),
    ] {
        let found = solved("p.csv", text, flags);
        assert!(found.0 == pairs && (found.1 - cost).abs() < 1e-7, "{flags}: {found:?}");
    }
}

#[test]
fn tsplib_is_detected_and_rounds_as_it_defines() {
    let file =
        |kind: &str, rest: &str| format!("NAME: t\nTYPE : TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : {kind}\n{rest}EOF\n");
    for (kind, cities, cost) in [
        ("EUC_2D", "1 0 0\n2 1 1\n", 1.0),
        ("EUC_2D", "1 0 0\n2 2.5 0\n", 3.0),
        ("CEIL_2D", "1 0 0\n2 1 1\n", 2.0),
        ("EUC_3D", "1 0 0 0\n2 2 3 6\n", 7.0),
        ("ATT", "1 0 0\n2 10 0\n", 4.0),
        ("GEO", "1 0.00 0.00\n2 0.00 1.30\n", 167.0),
    ] {
        assert_eq!(solved("t", file(kind, &format!("NODE_COORD_SECTION\n{cities}")), "").1, cost, "{kind}");
    }
    for (order, cells) in [("UPPER_ROW", "9 1 8\n7 2\n9"), ("LOWER_DIAG_ROW", "0 9 0 1 7 0 8 2 9 0")] {
        let text = file("EXPLICIT", &format!("EDGE_WEIGHT_FORMAT: {order}\nEDGE_WEIGHT_SECTION\n{cells}\n"));
        assert_eq!(solved("t.tsp", text.replace("N: 2", "N: 4"), ""), ("1-3 2-4".into(), 3.0));
    }
    let scratch = Scratch::new();
    scratch.write("short", file("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n"));
    scratch.run("solve short").exits(2).says("line 3: the header declares 2 cities");
}

#[test]
fn a_bad_table_is_refused_by_line() {
    let scratch = Scratch::new();
    for (text, flags, words) in [
        ("x,y\n1,2\n3,\n", "--points x,y", "line 3: the coordinate in \"y\" is missing"),
        ("x,y\n1,2\nNA,3\n", "--points x,y", "line 3: the coordinate in \"x\" is missing"),
        ("x,y\n1,2\n3,four\n", "--points x,y", "line 3: the coordinate in \"y\" is \"four\""),
        ("x,y\n1,2\n3,4,5\n", "--points x,y", "line 3: this row has 3 fields"),
        ("a,\nb,2\nc,3\n", "--points 2", "line 1: the coordinate in column 2 is missing"),
        ("", "--points x,y", "the table is empty"),
        ("x,y\n1,2\n", "--points x,z", "--points names \"z\""),
        ("n,x\na,1\nb,2\na,3\n", "--points x --id n", "line 4: the id a is also on line 2"),
        ("g,x\na,1\nb,2\nc,3\n", "--points x --sides g", "line 4: --sides needs a column with two values"),
        ("g,x\na,1\na,2\n", "--points x --sides g", "has fewer"),
        ("x,y\n1,2\n95,3\n", "--points x,y --metric great-circle", "line 3: the latitude 95"),
        ("x,y\n1,2\n0,0\n", "--points x,y --metric cosine", "line 3: a vector of zeros"),
        ("x,y\n1,2\n1e200,0\n", "--points x,y", "line 3: the coordinate 1e200"),
        ("x,y\n1,2\n", "--points x,y --max-distance -1", "at least 0"),
        ("x,y\n1,2\n", "--points x,y --max-cardinality", "least total distance"),
        ("x,y\n1,2\n", "--points x,y --bipartite", "--sides"),
        ("x,y\n1,2\n", "--points x,y --capacity 2,1", "--sides"),
        ("a b 1\n", "--standardize", "--points"),
    ] {
        scratch.write("p.csv", text);
        scratch.run(&format!("solve p.csv {flags}")).exits(2).says(words);
    }
    scratch.write("p.csv", "n,x\na,0\nb,1\nc,9\nd,20\n");
    scratch.run("solve p.csv --points x --id n --max-distance 2 --perfect").exits(5).says("have no usable edge");
    scratch.run("stream p.csv --points x").exits(2).says("holds points");
    scratch.run("update p.csv p.csv --points x").exits(2);
}

#[cfg(feature = "numpy")]
#[test]
fn a_large_array_is_solved_as_a_matrix_and_checked_as_its_edges() {
    let header = format!("{:117}\n", "{'descr': '<f4', 'fortran_order': False, 'shape': (250, 300), }");
    let cost = |at: u32| ((at / 300) as f32 - (at % 300) as f32 + 50.25).abs();
    let cells = (0..250 * 300).flat_map(|at| cost(at).to_le_bytes());
    let file: Vec<u8> = b"\x93NUMPY\x01\x00\x76\x00".iter().copied().chain(header.bytes()).chain(cells).collect();
    assert_eq!(solved("m.npy", file, "--minimize --perfect").1, 62.5);
}
