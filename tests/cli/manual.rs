//! The commands in the manual print what it shows.

use crate::harness::{Folder, ROOT, finish, repository_file};

/// A command of a `console` block, with the lines that it prints. A line `…` stands for any others.
struct Example<'a> {
    command: &'a str,
    printed: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut examples = Vec::<Example<'_>>::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push(Example {
                    command,
                    printed: Vec::new(),
                }),
                None => examples.last_mut().unwrap().printed.push(line),
            }
        }
    }
    examples
}

/// Runs the commands of a page one after another, in a folder that has the examples.
fn check(page: &str) {
    let page = repository_file(page);
    let folder = Folder::new();
    std::os::unix::fs::symlink(format!("{ROOT}/examples"), folder.path("examples")).unwrap();
    let mddc = std::path::Path::new(env!("CARGO_BIN_EXE_mddc"));
    let path = std::env::var("PATH").unwrap();
    let path = format!("{}:{path}", mddc.parent().unwrap().display());
    let examples = examples(&page);
    assert!(examples.len() >= 3);
    for Example { command, printed } in examples {
        let mut shell = folder.command("sh", "-c");
        let run = finish(shell.arg(format!("{command} 2>&1")).env("PATH", &path)).ok();
        let mut found: Vec<&str> = run.stdout.lines().collect();
        if let Some(cut) = printed.iter().position(|line| *line == "…") {
            found.truncate(cut);
            found.push("…");
        }
        assert_eq!(found, printed, "{command}");
    }
}

#[test]
fn the_tutorial() {
    check("docs/tutorial.md");
}

#[test]
fn the_page_on_relations() {
    check("docs/relations.md");
}

#[test]
fn the_page_on_parts() {
    check("docs/parts.md");
}
