//! What the compiler says on standard error.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use korma::{Error, Message, Observer};

use super::args::{Compile, MessageFormat};
use super::interrupt::Deferral;
use super::progress::Progress;

/// More errors than this help nobody.
const MAX_ERRORS_SHOWN: usize = 50;

pub struct Terminal {
    format: MessageFormat,
    colour: bool,
    errors: usize,
    skips_warnings: bool,
    transcript: String,
    /// The time of each stage so far, if they are to be shown.
    timings: Option<Vec<(&'static str, Duration)>>,
    start: Instant,
    progress: Option<Progress>,
    deferral: Option<Deferral>,
}

impl Terminal {
    pub fn new(args: &Compile) -> Terminal {
        Terminal::with(args.message_format, args.color, args.timings)
    }

    /// For a command that has no options about messages.
    pub fn plain() -> Terminal {
        Terminal::with(MessageFormat::Text, clap::ColorChoice::Auto, false)
    }

    fn with(format: MessageFormat, color: clap::ColorChoice, timings: bool) -> Terminal {
        Terminal {
            format,
            colour: wants_colour(color, &io::stderr()),
            errors: 0,
            skips_warnings: false,
            transcript: String::new(),
            timings: timings.then(Vec::new),
            start: Instant::now(),
            progress: None,
            deferral: None,
        }
    }

    /// All that decides how a message looks.
    pub fn style(&self) -> (MessageFormat, bool) {
        (self.format, self.colour)
    }

    /// For a second build of one program, whose warnings the user has seen.
    pub fn skip_warnings(&mut self) {
        self.skips_warnings = true;
    }

    /// The messages so far, as they were printed.
    pub fn transcript(&self) -> &str {
        &self.transcript
    }
}

impl Observer for Terminal {
    fn message(&mut self, message: Message) {
        if self.skips_warnings && !message.is_error() {
            return;
        }
        self.errors += usize::from(message.is_error());
        let text = match self.format {
            MessageFormat::Json => message.json(),
            MessageFormat::Text if self.errors > MAX_ERRORS_SHOWN => return,
            MessageFormat::Text if self.colour => message.coloured(),
            MessageFormat::Text => message.to_string(),
        };
        self.progress = None;
        say(&text);
        self.transcript.extend([&text, "\n"]);
    }

    fn started(&mut self, stage: &'static str) {
        self.progress.get_or_insert_with(|| Progress::since(self.start)).show(stage);
        if stage == "link" {
            self.deferral = Some(Deferral::begin());
        }
    }

    fn finished(&mut self, stage: &'static str, time: Duration) {
        self.timings.iter_mut().for_each(|timings| timings.push((stage, time)));
    }

    fn dump(&mut self, stage: &'static str, program: &str) {
        self.progress = None;
        say(&format!("(* after {stage} *)\n{program}"));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.progress = None;
        if self.format == MessageFormat::Text && self.errors > MAX_ERRORS_SHOWN {
            say(&format!("and {} more errors", self.errors - MAX_ERRORS_SHOWN));
        }
        if let Some(mut timings) = self.timings.take() {
            timings.push(("total", timings.iter().map(|&(_, time)| time).sum()));
            for (stage, time) in timings {
                say(&format!("{stage:<24}{:>10.1} ms", time.as_secs_f64() * 1000.0));
            }
        }
    }
}

pub fn wants_colour(choice: clap::ColorChoice, stream: &impl RawStream) -> bool {
    match choice {
        clap::ColorChoice::Auto => AutoStream::choice(stream) != ColorChoice::Never,
        choice => choice == clap::ColorChoice::Always,
    }
}

/// Writes a line to standard error. If that fails, there is nowhere to say so.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

static PANIC_PLACE: OnceLock<String> = OnceLock::new();

/// Keeps the place of a panic for `explain`, instead of printing it.
pub fn quiet_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|panic| {
            PANIC_PLACE
                .get_or_init(|| panic.location().map(|at| format!(" ({at})")).unwrap_or_default());
        }));
    }
}

pub fn explain(error: &Error) {
    match error {
        Error::Rejected | Error::Stopped => {}
        Error::Usage(text) | Error::Environment(text) => {
            say(&format!("error: {}", text.trim_end().replace('\n', "\n  ")));
        }
        Error::Internal { .. } => say(&format!(
            "error: {error}{}\n  \
             This is a fault in korma {}, not in your program. Please report it, with this\n  \
             message, your command line and the program. `-O0` or `--disable PASS` may avoid it.",
            PANIC_PLACE.get().map_or("", String::as_str),
            env!("CARGO_PKG_VERSION"),
        )),
    }
}
