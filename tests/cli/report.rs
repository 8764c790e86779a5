//! `--report run.html`.

use crate::common::Scratch;

#[test]
fn the_page_stands_alone_and_shows_the_verdict_and_five_charts() {
    let dir = Scratch::new();
    dir.copy_data("netscience.mtx");
    let run = dir.run("solve netscience.mtx --engine priced -w 3 --report run.html").exits(0);
    let page = dir.read("run.html");
    assert!(page.contains(run.stderr.lines().last().unwrap()), "{page}");
    assert_eq!(page.matches("<svg").count(), 5);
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

#[test]
fn the_sum_of_the_prices_settles_near_the_bound_that_they_prove() {
    let dir = Scratch::new();
    dir.copy_data("hep-th.mtx");
    dir.run("solve hep-th.mtx -w 3 --report run.json").exits(0);
    let report: augmatch::Report = serde_json::from_str(&dir.read("run.json")).unwrap();
    let sums: Vec<f64> = report.rounds.iter().filter_map(|round| round.price_sum).collect();
    let proven = report.rounds.iter().rfind(|round| round.stage == augmatch::Stage::Price).unwrap().upper_bound;
    assert!(sums[0] > 1.05 * proven && (sums[sums.len() - 1] / proven - 1.0).abs() < 0.005, "{sums:?}, {proven}");
}
