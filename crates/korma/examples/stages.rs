//! Prints a program after each of some passes, and how long each took.
//!
//!     cargo run --example stages -- FILE lift uncurry defunctionalize

use std::time::Duration;

use korma::{Error, Job, Message, Observer};

/// Collects the programs that the job is asked to dump.
#[derive(Default)]
struct Stages {
    last_time: Duration,
    text: String,
}

impl Observer for Stages {
    fn message(&mut self, message: Message) {
        eprintln!("{message}");
    }

    fn finished(&mut self, _stage: &'static str, time: Duration) {
        self.last_time = time;
    }

    fn dump(&mut self, stage: &'static str, program: &str) {
        self.text += &format!("(* {stage}, in {:.1?} *)\n{program}\n", self.last_time);
    }
}

fn stages(mut job: Job, passes: &[&str]) -> Result<String, Error> {
    job.options.dumps = passes.iter().map(|&pass| pass.into()).collect();
    job.options.verify = true;
    let mut stages = Stages::default();
    job.transform(passes, &mut stages)?;
    Ok(stages.text)
}

fn main() -> Result<(), Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    if let [file, passes @ ..] = &arguments[..] {
        print!("{}", stages(Job::file(file), passes)?);
    } else {
        println!("Name a file, and some of these passes:");
        korma::passes().for_each(|pass| println!("  {:18}{}", pass.name, pass.summary));
    }
    Ok(())
}

#[test]
fn each_pass_is_shown() -> Result<(), Error> {
    let job = Job::text("a.sml", "fun f k = let fun g x = k + x in g 1 end");
    let text = stages(job, &["lift", "uncurry"])?;
    assert!(text.contains("fun g k x") && text.contains("fun g (k, x)"), "{text}");
    Ok(())
}
