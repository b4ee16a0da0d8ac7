//! The report as one page that needs nothing else.
//!
//! The page is fixed text, but for one block of JSON. Its scripts build all that is seen from that
//! block, as text nodes, so nothing in a source or a file name can become markup. They build only
//! the lines that come into view. `assets/data.js` has the types of the JSON.

mod changes;
mod items;
mod lines;

use korma_syntax::SourceMap;
use serde_json::{Value, json};

use self::lines::Lines;
use super::model::Report;

const TEMPLATE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = concat!(
    include_str!("assets/data.js"),
    include_str!("assets/elements.js"),
    include_str!("assets/source.js"),
    include_str!("assets/flow.js"),
    include_str!("assets/panel.js"),
    include_str!("assets/passes.js"),
    include_str!("assets/main.js"),
);

pub fn page(report: &Report) -> String {
    let frame = TEMPLATE.replace("/* style */", STYLE).replace("/* script */", SCRIPT);
    // With no `<`, the block can neither end its element nor open a comment.
    frame.replace("/* data */", &data(report).to_string().replace('<', "\\u003c"))
}

fn data(report: &Report) -> Value {
    let mut lines = Lines::default();
    let files: Vec<Value> =
        report.files().map(|file| json!({ "name": file.name, "lines": lines.add(file) })).collect();
    let stages = stages(report, &mut lines);
    let (texts, colours) = lines.into_columns();
    json!({
        "title": report.sources.files().find(|file| !file.is_library).map(|file| &file.name),
        "summary": report.summary(),
        "texts": texts,
        "colours": colours,
        "files": files,
        "items": items::items(report),
        "stages": stages,
    })
}

fn stages(report: &Report, lines: &mut Lines) -> Vec<Value> {
    let mut stages = Vec::new();
    let mut before = None;
    for stage in &report.stages {
        let changes = changes::between(before.unwrap_or(&stage.program), &stage.program);
        stages.push(json!({
            "pass": stage.pass,
            "summary": crate::passes().find(|pass| pass.name == stage.pass).map(|pass| pass.summary),
            "lines": lines.add(&SourceMap::default().add(stage.pass, stage.program.clone())),
            "hunks": changes.hunks,
            "removed": changes.removed,
            "added": changes.added,
        }));
        before = Some(&stage.program);
    }
    stages
}
