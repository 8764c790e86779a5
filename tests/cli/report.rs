//! `--report run.html`.

use crate::common::Scratch;

#[test]
fn the_page_stands_alone_and_shows_the_verdict_and_four_charts() {
    let dir = Scratch::new();
    dir.copy_data("netscience.mtx");
    let run = dir.run("solve netscience.mtx -w 3 --report run.html").exits(0);
    let page = dir.read("run.html");
    assert!(page.contains(run.stderr.lines().last().unwrap()), "{page}");
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(["<script", "<link", "src=", "href=", "url("].iter().all(|outside| !page.contains(outside)));
}

#[cfg(unix)]
#[test]
fn names_stay_text_and_an_empty_graph_has_a_page() {
    let dir = Scratch::new();
    dir.write("<b>&.csv", "<i>from,<i>to,weight\n<u>,<s>,1\n");
    dir.run("solve <b>&.csv --report run.html").exits(0);
    let page = dir.read("run.html");
    assert!(page.contains("&lt;b&gt;&amp;.csv") && ["<b>", "<i>", "<u>", "<s>"].iter().all(|tag| !page.contains(tag)));
    dir.pipe("solve - --report run.html", "").exits(0);
    assert!(dir.read("run.html").contains("0 pairs"));
}
