//! The sessions in the manual are true: each `$ ` line of a `console` block prints what follows it.

use std::fs;

use crate::sandbox::{Sandbox, repository};

#[test]
fn sessions_in_the_manual() {
    let mut pages = vec![repository().join("README.md")];
    pages.extend(repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    let mut commands = 0;
    for page in pages.iter().filter(|page| page.extension().is_some_and(|suffix| suffix == "md")) {
        let sandbox = Sandbox::with(&[]);
        sandbox.prints(&format!("cp -r '{}' .", repository().join("examples").display()), "");
        let text = fs::read_to_string(page).unwrap();
        for block in text.split("\n```console").skip(1) {
            let session = block.split("\n```").next().unwrap();
            for step in session.split("\n$ ").skip(1) {
                let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                let printed = sandbox.run(&format!("exec 2>&1; {command}")).out;
                assert_eq!(
                    printed.trim_end(),
                    expected.trim_end(),
                    "{}: {command}",
                    page.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}
