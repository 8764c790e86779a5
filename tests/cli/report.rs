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

#[cfg(target_os = "linux")]
#[test]
fn each_stage_has_its_workers_times_and_the_projection_is_labelled() {
    let dir = Scratch::new();
    dir.copy_data("hep-th.mtx");
    let solved = |workers: usize| {
        dir.run(&format!("solve hep-th.mtx --epsilon 0 -w {workers} --report run.json")).exits(0);
        serde_json::from_str::<augmatch::Report>(&dir.read("run.json")).unwrap()
    };
    let report = solved(3);
    let parallelism = report.parallelism.unwrap();
    assert!(parallelism.stages.iter().map(|times| times.stage).eq(report.stages.iter().map(|total| total.stage)));
    for times in &parallelism.stages {
        assert_eq!(times.busy_seconds.len(), 3);
        assert!(times.busy_seconds.iter().all(|&busy| 0.0 < busy && busy <= times.chain_seconds), "{times:?}");
        assert!(0.0 < times.leader_seconds && times.leader_seconds < times.busy_seconds[0], "{times:?}");
    }
    assert!(report.rounds.iter().all(|round| round.chain_seconds > 0.0));
    assert!(parallelism.serial_share.is_some_and(|share| 0.0 < share && share < 1.0));
    assert!(parallelism.projection.iter().map(|projection| projection.workers).eq([8, 32]));

    let alone = solved(1).parallelism.unwrap();
    assert!(alone.serial_share.is_none() && alone.projection.is_empty());
    assert!(alone.stages.iter().all(|times| times.busy_seconds == [times.chain_seconds]));

    dir.run("solve hep-th.mtx -w 2 --report run.html").exits(0);
    assert!(dir.read("run.html").contains("<em>projection</em> from it, not a measurement"));
}
