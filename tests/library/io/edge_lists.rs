//! Edge lists as programs and people write them.

use augmatch::io::{Columns, Decimal, Format, Weights};
use augmatch::{ErrorKind, Graph, Parallel};

use super::*;

const TWO: &str = "a~b~1.5 b~c~2000";

#[track_caller]
fn plain<C: AsRef<[u8]>>(cases: &[(C, &str)]) {
    check("g.txt", &ReadOptions::default(), cases);
}

#[test]
fn separators_and_line_ends() {
    plain(&[
        ("", ""),
        ("a b 1.5\nb c 2000", TWO),
        ("  a   b\t1.5 \r\n\r\nb c 2000 # heavy\r\n", TWO),
        ("a\tb\t1.5\rb\tc\t2000\r", TWO),
        ("a\tb\t1.5\nb c 2000\n", TWO),
        ("a b 1.5\nb\tc\t2000\n", TWO),
        ("a\t\tb\t1.5\nb\t\tc\t2000\n", TWO),
        ("a, b, 1.5,\n,,,\nb, c, 2000,\n,,,\n", TWO),
        ("a|b|1.5\nb|c|2000\n", TWO),
        ("sep=;\na;b;1.5\nb;c;2000\n", TWO),
        ("1 2\t3\n2 3\t4\n", "1~2~3 2~3~4"),
        ("1,2,\n2,3,\n", "1~2~1 2~3~1"),
        ("New York\tLos Angeles\t3\n", "New York~Los Angeles~3"),
        ("New York,Rome,3\nRome,San Jose,4\n", "New York~Rome~3 Rome~San Jose~4"),
        ("Room A 1,Room B 2,3\n", "Room A 1~Room B 2~3"),
        ("0,0 0,1 5\n0,1 1,1 6\n", "0,0~0,1~5 0,1~1,1~6"),
        ("source,target,weight,tags\na,b,1.5,\"red;blue\"\nb,c,2000,\"red;green\"\n", TWO),
        ("a,b,1.5,red;blue\nb,c,2000,red;green\n", TWO),
        ("a,b,1.5,\"x\ty\"\nb,c,2000,\"x\ty\"\n", TWO),
        ("tags,from,to,weight\n1;2,a,b,1.5\n3;4,b,c,2000\n", TWO),
        ("\"Smith; J\",\"Doe; K\",3\n", "Smith; J~Doe; K~3"),
        ("From, to\na;b;1,5\nb;c;2000\n", TWO),
        ("Lee, Ann;Wu, Bo;1,5\n", "Lee, Ann~Wu, Bo~1.5"),
        ("x|1 y|2 5\n", "x|1~y|2~5"),
        ("Ann Lee\t5\nBo Wu\t6\n", "!--separator"),
        ("7 007 1\n18446744073709551616 -7 2\n", "7~007~1 18446744073709551616~-7~2"),
        ("1 2 3 1700000000\n2 3 4 1700000001\n", "1~2~3 2~3~4"),
    ]);
}

#[test]
fn numbers_as_people_spell_them() {
    plain(&[
        ("a;b;1,5\nb;c;2.000\n", TWO),
        ("a;b;1,5\nb;c;2\u{a0}000,0\n", TWO),
        ("a b 1,5\nb c 2000\n", TWO),
        ("a,b,\"1,5\"\nb,c,2000\n", TWO),
        ("a,b,1.5\nb,c,\"2,000\"\n", TWO),
        ("a b 1.5\nb c 2,000.0\n", TWO),
        ("a b 0.15D+01\nb c +2d3\n", TWO),
        ("a;b;1.5\nb;c;2'000\n", TWO),
        ("a b 1.500\nb c 2000\n", TWO),
        ("1;2;1.500\n2;3;2000\n", "!line 1: the weight \"1.500\" may be 1.5 or 1500; pass --decimal"),
        ("a\tb\t7\nb\tc\t2,000\n", "!line 2: the weight \"2,000\" may be 2000 or 2"),
        ("a;b;1,5\nb;c;2.5\n", "!line 2: the weight \"2.5\" has another decimal mark"),
        ("a,b,7\nb,c,2,000\n", "!line 2: \"000\" is beyond"),
        ("from,to,weight\na,b,1,5\nb,c,2,5\n", "!line 2: \"5\" is beyond"),
        ("1 2 3\n2 3 NaN\n", "!line 2: the weight is missing"),
        ("1 2 1e999\n", "!line 1: the weight \"1e999\" is not finite"),
        ("a b \u{2212}2\n", "?skipped 1 negative weight"),
    ]);
    check("g", &with(|o| o.decimal = Some(Decimal::Comma)), &[("1;2;1.500\n", "1~2~1500")]);
}

#[test]
fn a_missing_weight_is_never_one() {
    plain(&[
        ("a,b,\nb,c,2\nc,d,3\n", "!line 1: the weight is missing"),
        ("x,y,\nb,c,2\nc,d,3\n", "!line 1: the weight is missing"),
        ("x,y,n/a\nb,c,2\nc,d,3\n", "!line 1: the weight is missing"),
        ("x,y,about 5\nb,c,2\nc,d,3\n", "!line 1: the weight \"about 5\""),
        ("x y\nb c 2\nc d 3\n", "!line 1: the weight is missing"),
        ("1 2 3\n2 3\n3 4 5\n", "!line 2: the weight is missing"),
        ("from,to,weight\na,b,\n", "!line 2: the weight is missing"),
        ("from,to,closeness\na,b,\n", "!line 2: the weight is missing"),
        ("from,to,share\na,b,5kg\n", "!line 2: the weight \"5kg\""),
        ("from to weight\na b\n", "!line 2: the weight is missing"),
        ("a b\nb c\nc d\nd e 5\n", "!line 4: \"5\" is beyond"),
        ("a,b,2\n,c,3\n", "!line 2: expected two ids"),
    ]);
    plain(&[(format!("{}1 2 5\n", "1 2\n".repeat(2000)), "!line 2001: \"5\" is beyond the 2 fields")]);
}

#[test]
fn minus_infinity_is_an_absent_edge_and_so_is_a_missing_weight_on_request() {
    let forbidden = "a,b,1.5\na,c,-inf\nb,c,2000\nc,d,-Infinity\n";
    let missing = "from,to,weight\na,b,1.5\na,c,\nb,c,2000\nc,d,NA\nd,e,NaN\n";
    plain(&[(forbidden, TWO), (forbidden, "?skipped 2 -inf weights"), (missing, "!--skip_missing")]);
    check("g", &with(|o| o.weights = Weights::Abs), &[(forbidden, TWO), ("a b -1e999\n", "!not finite")]);
    let cases =
        [(missing, TWO), (missing, "?skipped 3 missing weights"), ("a b inf\n", "!line 1: the weight is infinite")];
    check("g", &with(|o| o.skip_missing = true), &cases);
}

#[test]
fn headers_and_titles() {
    plain(&[
        ("source,target,weight\n", ""),
        ("source,target,weight\na,b,1.5\nb,c,2000\n", TWO),
        ("Weight (kg);To;From\n1,5;b;a\n2000;c;b\n", TWO),
        ("p,q,year,combined_score,remarks\na,b,1999,1.5,\nb,c,2001,2000,fine\n", TWO),
        (",u,v,w\n0,a,b,1.5\n1,b,c,2000\n", TWO),
        ("\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 1.5\n\"2\" \"b\" \"c\" 2000\n", TWO),
        ("Friends 2024,,\n,,\nV1,V2,V3\na,b,1.5\nb,c,2000\n", TWO),
        ("Who,,Values\nsource,target,weight\na,b,1.5\nb,c,2000\n", TWO),
        ("Our friends\n\na b 1.5\nb c 2000\n", TWO),
        ("Our friends\nsource target weight\na b 1.5\nb c 2000\n", TWO),
        ("# from to time weight\na b 17 1.5\nb c 18 2000\n", TWO),
        ("# weight of edges\na b 1.5\nb c 2000\n", TWO),
        ("Source,Target,Type\na,b,Undirected\n", "a~b~1"),
        ("src,dst,timestamp\n1,2,1700000000\n", "1~2~1"),
        ("left right\n1 2\n", "1~2~1"),
        ("user_1,item_1\nuser_2,item_2\n", "user_1~item_1~1 user_2~item_2~1"),
        ("u v\nx y\n", "u~v~1 x~y~1"),
        ("hen,pen\na,b\nb,c\n", "?line 1 was read as an edge"),
        ("p,q,height,depth\na,b,1,2\n", "!--columns"),
        ("source,weight\na,1\n", "!--columns"),
        ("date,rating,movieId,userId\n2024-01-31,4.5,10,1\n", "10~1~4.5"),
        ("date,worker,score\n2024-01-31,Ann,2\n", "2024-01-31~Ann~2"),
        ("hen,pen,score,remark\na,b,2,fine\n", "a~b~2"),
        ("node1,node2,name,score\na,b,first,2\n", "a~b~2"),
        ("date,hen,pen,score\n2024-01-31,a,b,2\n", "!which columns hold ids"),
        ("remark,userId,movieId,rating\nfine,1,10,4.5\n", "!which columns hold ids"),
        ("userId,userName,movieId,rating\n1,Ann,10,4.5\n", "!which columns hold ids"),
        ("city,rider,driver,score\nRome,Ann,Bo,5\n", "!which columns hold ids"),
        ("match_id,player1,player2,score\n501,Ann,Bo,5\n", "!which columns hold ids"),
        ("match_id,user1,user2\n501,Ann,Bo\n", "!which columns hold ids"),
        ("hen,pen,height,type,score\na,b,7,big,2\n", "a~b~2"),
        ("source,target\nopen,source\nname,id\n", "open~source~1 name~id~1"),
        ("left,right\nturn,left\nright,now\n", "?line 1 was read as an edge"),
        ("a,b,weight\na,b,1.5\nb,c,2000\n", TWO),
        ("\"V1\" \"V2\" \"V3\"\n\"1\" 10 11 3\n\"3\" 11 12 5\n", "10~11~3 11~12~5"),
        ("\"from\" \"to\"\n\"1\" 10 11\n\"2\" 11 12\n", "10~11~1 11~12~1"),
        (",0,1,2\n0,a,b,1.5\n1,b,c,2000\n", TWO),
        ("4 2\n1 2 5\n3 4 6\n", "1~2~5 3~4~6"),
        ("4 3\n1 2 5\n3 4 6\n", "!line 1: this line has no weight"),
        ("4 2\n1 2\n3 4\n", "?--header yes"),
        ("userId,movieId,rating,timestamp\n1,1,4.0,9\n2,3,5,9\n", "?--bipartite"),
        ("% bip unweighted\n% 1 1 1\n1 1\n", "1~1~1"),
    ]);
    let columns = |text: &str| with(|o| o.columns = text.parse().ok());
    check("g", &columns("Q,p,depth"), &[("p,q,height,depth\na,b,1,2\n", "b~a~2"), ("p,q\na,b\n", "!\"depth\"")]);
    check("g", &columns("2,3"), &[("9 a b 4\n", "a~b~1"), ("a b\n", "!there are 2 columns")]);
    check("g", &with(|o| o.header = Some(true)), &[("0,1,2\n4,5,6\n", "4~5~6"), ("4 3\n1 2 5\n", "1~2~5")]);
    check("g", &with(|o| o.header = Some(false)), &[("from,to\na,b\n", "from~to~1 a~b~1")]);
}

#[test]
fn quotes_and_comments() {
    plain(&[
        ("\"Lee, Ann\", \"say \"\"hi\"\"\",3\n", "Lee, Ann~say \"hi\"~3"),
        ("\"a b\" \"c d\" 3\n", "a b~c d~3"),
        ("\"two\nlines\",b,3\nb,c,4\nc,d,x\n", "!line 4"),
        ("\"two\nlines\",b,3\n", "two\nlines~b~3"),
        ("\"Bud\" Smith\t5\" disk\t3\n", "\"Bud\" Smith~5\" disk~3"),
        ("a,b,1\n\"c,d,2\ne,f,3\n", "!line 2: a quote opens"),
        ("# a note, \"unclosed\n%another\n1,2,3\n", "1~2~3"),
        ("a,b,1\n#rust,#go,5\n", "!line 2: \"#rust,#go,5\" may be a comment or an edge"),
        ("#rust #go\n#go #c\n", "!may be a comment or an edge"),
        ("1 2 3\n#2 3 4\n", "?1 comment line in the shape of an edge"),
    ]);
    check("g", &with(|o| o.comments = Some(String::new())), &[("#rust #go 5\n", "#rust~#go~5")]);
    check("g", &with(|o| o.comments = Some("#".into())), &[("a b 1\n#c d 5\n", "a~b~1")]);
    check("g", &with(|o| o.no_quotes = true), &[("\"\ta\t1\n\"\tb\t2\n", "\"~a~1 \"~b~2")]);
}

#[test]
fn other_kinds_of_file_do_not_pass_for_edge_lists() {
    let matrix = "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n";
    plain(&[
        (matrix, "!may be a matrix"),
        ("1,2,3,4,5,6,7,8\n8,7,6,5,4,3,2,1\n", "!may be a matrix"),
        ("1 2 3 9\n2 3 4 9\n3 4 5 9\n4 5 6 9\n", "1~2~3 2~3~4 3~4~5 4~5~6"),
        ("{\"source\": 1, \"target\": 2}\n", "!looks like JSON"),
        ("<?xml version=\"1.0\"?>\n<gexf>\n", "!looks like XML"),
        ("*Vertices 2\n1 a\n2 b\n", "!Pajek"),
        ("<http://a> <http://b>\ngraph tree\n", "<http://a>~<http://b>~1 graph~tree~1"),
    ]);
    check("g", &with(|o| o.columns = "1,2,3".parse().ok()), &[(matrix, "0~1~2 1~0~4 3~5~6")]);
    check("g", &with(|o| o.format = Some(Format::Edges)), &[("[[a]] [[b]] 2\n", "[[a]]~[[b]]~2")]);
}

#[test]
fn ids_that_look_like_others_are_remarked_on() {
    plain(&[
        ("\" Ann\",Bo,1\nAnn,Cy,2\n", "?1 id with padding"),
        ("Ann\u{a0}Lee,Bo,1\nAnn Lee,Cy,2\n", "?1 id with padding in quotes or a hidden space"),
        ("a,2.0,5\n2,3.0,6\n", "?2 ids like 12.0"),
    ]);
}

#[test]
fn a_few_quoted_line_breaks_in_a_long_file_stay_whole() {
    let text = format!("{}\"two\n1,2,3\nlines\",b,3\n", "1,2,3\n".repeat(9)).repeat(20_000);
    let (edges, notes) = outcome("g", text, &ReadOptions::default()).unwrap();
    assert_eq!(edges.matches("1~2~3").count(), 9 * 20_000);
    assert!(notes.contains("20,000 rows with a line break"), "{notes}");
}

#[test]
fn encodings() {
    let text = "from,to,weight\nZo\u{eb},b,2\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    let expected = "Zo\u{eb}~b~2";
    plain(&[
        (marked.clone().into_bytes(), expected),
        (utf16(&marked, u16::to_le_bytes), expected),
        (utf16(&marked, u16::to_be_bytes), expected),
        (utf16(text, u16::to_le_bytes), expected),
        (utf16(&marked, u16::to_le_bytes)[..9].to_vec(), "!not valid UTF-16LE"),
        (b"Zo\xeb,b,2\n".to_vec(), expected),
        (b"Zo\xeb,b,2\n".to_vec(), "?Windows-1252"),
        (b"PK\x03\x04\0\0".to_vec(), "!zip archive"),
    ]);
    check("g", &with(|o| o.encoding = Some("koi8-r".into())), &[(b"\xc1,b,2\n", "\u{430}~b~2")]);
    check("g", &with(|o| o.encoding = Some("klingon".into())), &[("", "!unknown encoding")]);
}

#[test]
fn weight_policies() {
    let text = "a a 1\na b -2\nb c 0\nc d -3\nd e 4\n";
    plain(&[(text, "d~e~4"), (text, "?skipped 1 self-loop, 1 zero weight, 2 negative"), (text, "?--weights abs")]);
    check("g", &with(|o| o.weights = Weights::Abs), &[(text, "a~b~2 c~d~3 d~e~4")]);
    check("g", &with(|o| o.weights = Weights::Unit), &[("a b -2\nb c x\n", "a~b~1 b~c~1")]);
    check("g", &with(|o| o.parallel = Parallel::Sum), &[(text, "a~b~-2 c~d~-3 d~e~4")]);
    check("g", &with(|o| o.bipartite = true), &[(text, "a~a~1 d~e~4")]);
}

#[test]
fn an_endless_line_is_refused() {
    let endless = |start: &'static str| {
        std::io::Read::chain(start.repeat(20).into_bytes().leak() as &[u8], std::io::repeat(b'7'))
    };
    for (start, line) in [("", 1), ("1 2\n", 21)] {
        let options = ReadOptions::default();
        let error = Graph::read(Input::from_reader("g", endless(start)), &options, 1).unwrap_err().to_string();
        assert!(error.starts_with(&format!("g, line {line}: the line is longer than the limit")), "{error}");
    }
}

#[test]
fn a_fault_has_a_kind_and_names_the_settings_that_may_mend_it() {
    for (text, kind, remedies) in [
        ("from;to;weight\n1;2;1.500\n", ErrorKind::Ambiguous, &[Setting::Decimal, Setting::Decimal][..]),
        ("from,to,weight\na,b,x\n", ErrorKind::Malformed, &[]),
        ("4 3\n1 2 5\n3 4 6\n", ErrorKind::Inconsistent, &[Setting::Header]),
        ("<?xml version=\"1.0\"?>\n", ErrorKind::Unreadable, &[]),
    ] {
        let error = Graph::read(Input::from_reader("g", text.as_bytes()), &ReadOptions::default(), 1).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_eq!(error.remedies().iter().map(|remedy| remedy.setting).collect::<Vec<_>>(), remedies);
    }
}

#[test]
fn a_column_may_have_a_comma_in_its_name() {
    let options = with(|o| o.columns = Some(Columns::new("to, at last", 1).with_weight("kg")));
    check("g", &options, &[("p;\"to, at last\";kg\na;b;2\n", "b~a~2")]);
}
