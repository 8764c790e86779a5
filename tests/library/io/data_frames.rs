//! Edge lists as data frames, spreadsheets and NetworkX leave them.

use augmatch::io::{Columns, Ids, Weights};
use augmatch::{Graph, Options};

use super::*;

const TWO: &str = "a~b~1.5 b~c~2";

#[track_caller]
fn plain<C: AsRef<[u8]>>(cases: &[(C, &str)]) {
    check("g.txt", &ReadOptions::default(), cases);
}

fn read(text: &str) -> Graph<augmatch::Label> {
    Graph::read(Input::from_reader("g", Cursor::new(text.to_owned())), &ReadOptions::default(), 1).unwrap()
}

#[test]
fn numbered_headers() {
    plain(&[
        ("0,1,2\na,b,1.5\nb,c,2\n", TWO),
        ("0\t1\na\tb\n", "a~b~1"),
        ("0,1,2\n7,b,1.5\n", "7~b~1.5"),
        ("\"0\",\"1\",\"2\"\n4,5,6\n", "4~5~6"),
        ("0,1,2\n0,5,0.9\n1,6,0.8\n", "0~1~2 0~5~0.9 1~6~0.8"),
        ("0,1,2\n0,5,0.9\n1,6,0.8\n", "?--header yes"),
        ("0 1 2\n0 5 0.9\n1 6 0.8\n", "?--header yes"),
        ("1,2,3\na,b,4\n", "?--header yes"),
    ]);
}

#[test]
fn indexes_are_passed_over_however_often_they_were_saved() {
    plain(&[
        (",Unnamed: 0,p,q,w\n0,0,a,b,1.5\n1,1,b,c,2\n", TWO),
        (",Unnamed: 0.1,Unnamed: 0,0,1,2\n0,0,0,a,b,1.5\n1,1,1,b,c,2\n", TWO),
        ("Unnamed: 0,p,q,fit\n7,a,b,1.5\n3,b,c,2\n", TWO),
        (",Unnamed: 0,p,q\n0,0,4,5\n1,1,5,6\n", "4~5~1 5~6~1"),
        (",level_0,index,p,q,fit\n0,0,9,a,b,1.5\n1,1,4,b,c,2\n", TWO),
        ("\"\",\"X.1\",\"X\",\"p\",\"q\",\"w\"\n\"1\",1,1,\"a\",\"b\",1.5\n\"2\",2,2,\"b\",\"c\",2\n", TWO),
        ("...1,p,q,fit\n1,a,b,1.5\n2,b,c,2\n", TWO),
        (",p,q\n0,a,b\n1,b,c\n", "a~b~1 b~c~1"),
        ("0,a,b,1.5\n1,b,c,2\n", TWO),
        ("0,0,a,b,1.5\n1,1,b,c,2\n", TWO),
        ("0,10,11,5.5\n1,11,12,6.5\n", "?--columns 2,3,4"),
        ("0,10,11\n1,12,13\n", "?--columns 2,3"),
        ("row,source,target,weight\n0,a,b,1.5\n1,b,c,2\n", TWO),
        ("index,0,1,2\n4,a,b,1.5\n1,b,c,2\n", TWO),
        ("p\tq\tfit\n2\ta\tb\t1.5\n1\tb\tc\t2\n", TWO),
        (" 0 1 2\n0 a b 1.5\n1 b c 2\n", TWO),
        ("edge,p,q,fit\n0,a,b,1.5\n1,b,c,2\n", "?if \"edge\" only numbers the rows, pass --columns 2,3,4"),
        ("1,5,friend,0.5\n2,6,foe,0.25\n", "!--columns"),
        // These first columns are ids.
        ("X,Y,Z\n1,5,3\n2,6,4\n", "1~5~3 2~6~4"),
        ("X,partner,weight\n1,5,3\n2,6,4\n", "1~5~3 2~6~4"),
        ("index,neighbour,fit\n0,5,0.5\n1,6,0.25\n", "0~5~0.5 1~6~0.25"),
        (",partner,fit\na,b,1.5\nb,c,2\n", TWO),
        (",partner,fit\n0,5,0.5\n1,6,0.25\n", "?--columns 1,2,3"),
    ]);
}

#[test]
fn a_whole_number_is_one_id_however_it_is_spelt() {
    let sections = "1.1,2.0,5\n1.10,2,6\n";
    plain(&[
        ("1,2.0,5\n2,3e+00,6\n", "1~2~5 2~3~6"),
        ("1.000000000000000000e+00 2.100000000000000000e+01 5.0e-01\n", "1~21~0.5"),
        ("007,7.0,5\n-7.0,1e+05,6\n", "007~7~5 -7~100000~6"),
        ("1;2,0;5,5\n2;3,0;6,0\n", "1~2~5.5 2~3~6"),
        ("1;1.000;5,5\n", "1~1.000~5.5"),
        ("1,1.2345678901234568e+17,5\n", "?too large to be exact"),
        (sections, "1.1~2.0~5 1.10~2~6"),
        (sections, "?--ids numbers"),
    ]);
    check("g", &with(|o| o.ids = Some(Ids::Text)), &[("1,2.0,5\n2,NA,6\n", "1~2.0~5 2~NA~6")]);
    check("g", &with(|o| o.ids = Some(Ids::Numbers)), &[(sections, "1.1~2~5 1.10~2~6")]);
}

#[test]
fn an_id_far_down_is_never_misread() {
    let start = "1,2,3\n".repeat(100_000);
    let late = |rows: &str| outcome("g", format!("{start}{rows}"), &ReadOptions::default());
    assert!(late("1e+05,2,3\n").unwrap().0.ends_with(" 100000~2~3"));
    assert!(late("1.1,2,3\n").unwrap().0.ends_with(" 1.1~2~3"));
    assert!(late("1,2.0,3\n1.1,2,3\n").unwrap_err().ends_with("pass --ids numbers or --ids text"));
    assert!(late("1,NA,3\n").unwrap_err().contains("line 100001: the id \"NA\" is a missing value"));
}

#[test]
fn a_bare_na_among_quoted_ids_is_missing() {
    plain(&[
        ("\"from\",\"to\",\"weight\"\n\"a\",\"b\",1\n\"b\",NA,6\n", "!line 3: the id \"NA\" is a missing"),
        ("\"a\" \"b\" 1\nNA \"b\" 6\n", "!line 2: the id \"NA\" is a missing"),
        ("\"from\",\"to\",\"weight\"\n\"NA\",\"ZA\",6\n", "NA~ZA~6"),
        ("from,to,weight\n\"Korea, South\",NA,6\n", "Korea, South~NA~6"),
        ("from,to,weight\nAnn,NA,6\n", "?1 id NA, read as a name"),
    ]);
}

#[test]
fn per_cents_and_money() {
    plain(&[
        ("Mentor,Mentee,Fit\na,b,150%\nb,c,200.000%\n", TWO),
        ("a\tb\t150 %\nb\tc\t200 %\n", TWO),
        ("a,b,7%\n", "a~b~0.07"),
        ("a,b,$1.50\nb,c,$2\nc,d,-$3\nd,e,($4.00)\ne,f, $ - \n", TWO),
        ("a,b,\"$1,090\"\n", "a~b~1090"),
        ("a;b;1,50\u{a0}\u{20ac}\nb;c;2 \u{20ac}\n", TWO),
        ("a;b;1.090 \u{20ac}\n", "!--decimal"),
        ("a,b,$5\nb,c,\u{a3}6\n", "?different units"),
        ("a,b,50%\nb,c,60\n", "?different units"),
        ("p,q,weight\na,b,1$5\n", "!not a number"),
        ("p,q,weight\na,b,$\n", "!not a number"),
    ]);
}

#[test]
fn networkx_dictionaries() {
    plain(&[
        ("# comment\na b {'weight': 1.5}\n\nb c {'weight': 2}\n", TWO),
        (
            "a,b,{'colour': 'it\\'s, {red}', 'weight': np.float64(1.5)}\nb,c,{'weight': np.int64(2), 'at': (1, 2)}\n",
            TWO,
        ),
        ("a\tb\t{\"score\": 1.5, \"name\": \"x: y\"}\nb\tc\t{\"score\": 2}\nc\td\t{\"score\": -inf}\n", TWO),
        ("New York;Rome;{'weight': 3}\n", "New York~Rome~3"),
        ("user1 item1 {}\nuser2 item2 {}\n", "user1~item1~1 user2~item2~1"),
        ("(0, 0) (0, 1) {}\n", "(0, 0)~(0, 1)~1"),
        ("1.0 2 {}\n2 3 {'weight': 4}\n", "1~2~1 2~3~4"),
        ("a b {}\nb c {'weight': 4}\n", "?1 edge without a weight"),
        ("a b {'weight': 3, 'year': 1999}\n", "?ignored \"year\""),
        ("a b {'height': 3, 'depth': 4}\n", "!--columns"),
        ("a b {'weight': None}\n", "!--skip_missing"),
        ("New York Rome {'weight': 3}\n", "!line 1: \"New York Rome\" is not two ids"),
        ("a b {'weight': 3}\nb c {'weight': 4\n", "!line 2: expected two ids and a dictionary"),
        ("a,b,3,{'note': 1}\n", "a~b~3"),
    ]);
    let options = with(|o| o.columns = Some(Columns::new(1, 2).with_weight("depth")));
    check("g", &options, &[("a b {'height': 3, 'depth': 4}\n", "a~b~4")]);
    check("g", &with(|o| o.skip_missing = true), &[("a b {}\nb c {'weight': 4}\n", "b~c~4")]);
}

#[test]
fn a_pair_that_is_not_allowed_never_weighs_one() {
    let text = "a,b,5\nb,c,-inf\nc,d,NA\nd,e,0\n";
    check("g", &with(|o| o.weights = Weights::Unit), &[(text, "a~b~1 c~d~1 d~e~1")]);
    check("g", &with(|o| (o.weights, o.skip_missing) = (Weights::Unit, true)), &[(text, "a~b~1 d~e~1")]);
    check(
        "g",
        &with(|o| o.skip_missing = true),
        &[("p,q,fit\na,b,5\nb,c,NA\nc,d,\nd,e,7\ne,f,NA\nf,g,\n", "a~b~5 d~e~7")],
    );
}

#[test]
fn every_ignored_column_is_named() {
    plain(&[
        (",from,to,weight,remark\n0,a,b,1,x\n", "?ignored column 1, \"remark\""),
        ("1 2 3 1700000000\n1 3 4 1700000001\n", "?ignored column 4"),
        ("a,b,1\nb,c,2\nc,d,3,late\n", "?1 row with more fields"),
        ("a,b,talk_time\nx,y,1\n", "?to take the weights from \"talk_time\", pass --columns 1,2,3"),
    ]);
    check("g", &with(|o| o.columns = Some(Columns::new(1, 2))), &[("p,q,weight\na,b,1\n", "?ignored \"weight\"")]);
}

#[test]
fn only_a_note_that_may_change_the_result_is_a_doubt() {
    let has_doubt = |text: &&str| read(text).notes().iter().any(|note| note.is_doubt());
    let doubtful = [
        "0,1,2\n0,5,3\n",
        "p,q,talk_time\nx,y,1\n",
        "p,q,match_index\nx,y,1\n",
        "user,film,rating\n1,1,5\n",
        "a b -1\n",
        "1 2 3\n#2 3 4\n",
    ];
    let sure = [
        "0 1 2\n1 2 3\n",
        "0 1\n0 2\n",
        "NA,ZA,6\nZA,BW,5\n",
        "src,dst,timestamp\n1,2,17\n",
        "1,2.0,5\n",
        ",p,q\n0,a,b\n",
    ];
    assert_eq!(doubtful.iter().find(|text| !has_doubt(text)), None);
    assert_eq!(sure.iter().find(|text| has_doubt(text)), None);
}

#[test]
fn advice_is_given_only_where_it_can_help() {
    for (text, remedies) in [
        ("1;2;1.500\n", &[Setting::Decimal, Setting::Decimal][..]),
        ("1;2;1,5\n2;3;2.5\n", &[]),
        ("a,b,2\nb,c,3\n,c,3\n", &[]),
        ("a,b,2\nb,c,3\nc,d,x\n", &[Setting::Columns]),
    ] {
        let error = Graph::read(Input::from_reader("g", text.as_bytes()), &ReadOptions::default(), 1).unwrap_err();
        assert_eq!(error.remedies().iter().map(|remedy| remedy.setting).collect::<Vec<_>>(), remedies, "{error}");
    }
}

#[test]
fn pairs_keep_the_order_of_columns_that_share_no_id() {
    for (text, expected) in [
        ("who,task,fit\nzoe,audit,5\nal,taxes,4\n", "al~taxes zoe~audit"),
        ("zoe,audit,5\nal,taxes,4\n", "al~taxes audit~zoe"),
        ("who,task,fit\nzoe,audit,5\nal,taxes,4\nal,zoe,1\n", "al~taxes audit~zoe"),
        ("who,task,fit\nzoe,audit,5\nal,al,4\n", "audit~zoe"),
    ] {
        let pairs = Options::new().solve_graph(read(text)).unwrap().pairs;
        assert_eq!(pairs.iter().map(|(u, v, _)| format!("{u}~{v}")).collect::<Vec<_>>().join(" "), expected);
    }
}
