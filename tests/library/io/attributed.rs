//! GraphML and GML.

use super::*;

fn graphml(keys: &str, graph: &str) -> String {
    format!("<?xml version='1.0'?>\n<graphml>\n{keys}<graph edgedefault='directed'>\n{graph}</graph></graphml>")
}

fn key(id: &str, name: &str) -> String {
    format!("<key id='{id}' for='edge' attr.name='{name}'/>")
}

fn edge(source: &str, target: &str, data: &[(&str, &str)]) -> String {
    let data: String = data.iter().map(|(key, text)| format!("<data key='{key}'>{text}</data>")).collect();
    format!("<edge source='{source}' target='{target}'>{data}</edge>\n")
}

#[test]
fn graphml_weights_and_ids() {
    let two_keys = graphml(
        &(key("i", "weight") + &key("f", "weight") + &key("s", "since")),
        &(edge("a &amp; b", "c", &[("i", "5"), ("s", "2001")]) + &edge("c", "d", &[("f", " 2.5 ")])),
    );
    let some_weights = edge("a", "b", &[("w", "5")]) + &edge("b", "c", &[]);
    let unstated = graphml(&key("w", "weight"), &some_weights);
    let unclear = graphml(&(key("p", "p") + &key("q", "q")), &edge("a", "b", &[("p", "1"), ("q", "2")]));
    let named = "<node id='n0'><data key='n'>Ann</data></node><node id='n1'><data key='n'>B&#246;</data></node>";
    check(
        "g",
        &ReadOptions::default(),
        &[
            (two_keys.clone(), "a & b~c~5 c~d~2.5"),
            (two_keys.clone(), "?ignored the edges' attributes \"since\""),
            (two_keys, "?directions"),
            (graphml("<key id='w' attr.name='weight'><default>3</default></key>", &some_weights), "a~b~5 b~c~3"),
            (unstated.clone(), "a~b~5 b~c~1"),
            (unstated.clone(), "?--skip_missing"),
            (unclear.clone(), "!--columns source,target,p"),
            (graphml("<key id='n' attr.name='name'/>", &(named.to_owned() + &edge("n0", "n1", &[]))), "Ann~B\u{f6}~1"),
            (graphml(&key("w", "weight"), &edge("a", "b", &[("w", "x")])), "!line 4: the weight \"x\""),
            (unstated[..unstated.len() - 10].into(), "!truncated"),
            (graphml("", "</graph><graph>"), "!second graph"),
            (graphml("", "<hyperedge/>"), "!hyperedge"),
            (graphml("", &"<x>".repeat(100)), "!levels of nesting"),
            ("<!DOCTYPE g [<!ENTITY e 'ha'>]><graphml><graph>&e;</graph></graphml>".into(), "!entity"),
        ],
    );
    check("g", &with(|o| o.skip_missing = true), &[(&unstated, "a~b~5")]);
    check("g", &with(|o| o.bipartite = true), &[(unstated.replace("'directed", "'undirected"), "?two vertices")]);
    check("g", &with(|o| o.columns = "source,target,q".parse().ok()), &[(unclear, "a~b~2")]);
}

#[test]
fn gml_weights_and_ids() {
    let gml = |first: &str, second: &str, rest: &str| {
        let nodes = format!("node [ id 0 {first} graphics [ x 1 ] ]\nnode [ id 1 {second} ]");
        format!("Creator \"me\"\ngraph\n[\n# note\nedge [ source 0 target 1 {rest} ]\n{nodes}\n]\n")
    };
    check(
        "g",
        &ReadOptions::default(),
        &[
            (gml("label \"Zo&#235; ]\"", "label \"R&D &quot;\"", "weight 2.5E0"), "Zo\u{eb} ]~R&D \"~2.5"),
            (gml("label \"a\"", "label \"a\"", "id 7 value 3"), "0~1~3"),
            (gml("", "", "id 7"), "0~1~1"),
            (gml("", "", "since 2001"), "?--weights unit"),
            (gml("", "", "weight -INF"), ""),
            (gml("", "", "weight NAN"), "!line 5: the weight is missing"),
            (gml("", "", "").replace("target 1", "target 2"), "!no node's id"),
            (gml("", "", "").replace("id 1", "id 0"), "!two nodes"),
            (gml("", "", "").replace("]\n]", "]"), "!truncated"),
            (gml("", "", &"a [ ".repeat(100)), "!levels of nesting"),
            ("graph tree\n".into(), "graph~tree~1"),
        ],
    );
}
