//! The targets. Each renders every diagnostic that it gets, as text and as JSON.

use korma_basis::{Basis, Needs};
use korma_calculus::{Order, Program};
use korma_elaborate::{Goal, Options};
use korma_syntax::ast::{LibraryRole, LibraryUnit};
use korma_syntax::{
    Annotations, Diagnostic, Input, Loaded, Mentions, Settings, SourceMap, read_source,
};

use crate::archive::{Archive, MAIN_MLB, MAIN_SML};

/// How many steps a program of the calculus may take.
const FUEL: u32 = 200;

/// One input in this many is elaborated against the real Basis Library, and printed.
const THOROUGH: usize = 16;

/// What every run starts from.
struct Start {
    basis: Basis,
    /// The prelude, and stand-ins for the most common names.
    small_library: Vec<LibraryUnit>,
    sources: SourceMap,
}

thread_local! {
    static START: &'static Start = Box::leak(Box::new(Start::new()));
}

impl Start {
    fn new() -> Start {
        let (mut sources, mut faults) = (SourceMap::default(), Vec::new());
        let basis = Basis::open(None, &mut sources, &mut faults).expect("it is embedded");
        let mut small_library =
            basis.load(&Mentions::default(), Needs::default(), &mut sources, &mut faults);
        let file = sources.add_library("library.sml".into(), include_str!("library.sml").into());
        let mut fixities = basis.fixities().clone();
        let unit = korma_syntax::parse(&file, Annotations::default(), &mut fixities, &mut faults);
        small_library.push(LibraryUnit { role: LibraryRole::Public, unit });
        assert_eq!(faults, []);
        Start { basis, small_library, sources }
    }
}

struct Run {
    start: &'static Start,
    sources: SourceMap,
    diagnostics: Vec<Diagnostic>,
}

impl Run {
    fn new() -> Run {
        START.with(|&start| Run { start, sources: start.sources.clone(), diagnostics: Vec::new() })
    }

    /// The length of the input chooses the dialect.
    fn load(&mut self, main: &str, input: &[u8]) -> Loaded {
        let variables = [("HERE", "."), ("LOOP", "a/$(HERE)/$(LOOP)")];
        let mut settings = Settings {
            path_variables: variables.map(|(name, value)| (name.into(), value.into())).into(),
            library_folders: vec!["lib".into()],
            ..Settings::default()
        };
        for extension in ["allowSuccessorML", "allowFFI"] {
            let annotation = format!("{extension} {}", input.len().is_multiple_of(3));
            settings.annotations.apply(&annotation).expect("it is known");
        }
        let Run { start, sources, diagnostics } = self;
        let inputs = [Input::File(main.into())];
        korma_syntax::load(
            &inputs,
            &Archive(input),
            &settings,
            start.basis.fixities(),
            sources,
            diagnostics,
        )
    }

    /// Elaborates a program without syntax errors, and checks the Core that it gives.
    fn elaborate(&mut self, loaded: &Loaded, goal: Goal) -> Option<korma_core::Program> {
        if self.is_rejected() {
            return None;
        }
        let Run { start, sources, diagnostics } = self;
        let library = match goal {
            Goal::Interface => {
                &start.basis.load(&loaded.mentions, Needs::default(), sources, diagnostics)
            }
            _ => &start.small_library,
        };
        let options = Options { goal, ..Options::default() };
        let result = korma_elaborate::elaborate(library, &loaded.project, &self.sources, &options);
        self.diagnostics.extend(result.diagnostics);
        assert_eq!(result.program.is_none(), self.is_rejected(), "a program or an error");
        result.program.inspect(|core| assert_eq!(korma_core::check(core), Ok(())))
    }

    fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn render(&self) {
        for diagnostic in &self.diagnostics {
            // The JSON holds the text too.
            assert!(diagnostic.to_json(&self.sources).contains(diagnostic.code));
        }
    }
}

/// Decodes, lexes and parses Standard ML.
pub fn sml(input: &[u8]) {
    let mut run = Run::new();
    run.load(MAIN_SML, input);
    run.render();
}

pub fn is_sml(input: &[u8]) -> bool {
    let mut run = Run::new();
    run.load(MAIN_SML, input);
    !run.is_rejected()
}

/// Loads an ML Basis file with the files that it names, and elaborates them.
pub fn mlb(input: &[u8]) {
    let mut run = Run::new();
    let loaded = run.load(MAIN_MLB, input);
    run.elaborate(&loaded, Goal::Executable);
    loaded.advise(&mut run.diagnostics);
    run.render();
}

/// Elaborates Standard ML, and now and then prints its Core.
pub fn elaborate(input: &[u8]) {
    let mut run = Run::new();
    let loaded = run.load(MAIN_SML, input);
    if !input.len().is_multiple_of(THOROUGH) {
        run.elaborate(&loaded, Goal::Executable);
    } else if let Some(core) = run.elaborate(&loaded, Goal::Interface) {
        let printed = korma_core::print(&core);
        // Plain Standard ML has no way to write a call of C.
        let is_plain = !printed.contains("_import");
        assert!(!is_plain || is_sml(printed.as_bytes()), "this does not parse:\n{printed}");
    }
    run.render();
}

fn parse_core(input: &[u8], run: &mut Run) -> Option<Program> {
    let file = run.sources.add("main.core", read_source(input).ok()?);
    Program::parse(&file).map_err(|error| run.diagnostics.push(*error)).ok()
}

pub fn is_core(input: &[u8]) -> bool {
    parse_core(input, &mut Run::new()).is_some()
}

/// Parses, checks, expands, prints and runs a program of the calculus.
pub fn core(input: &[u8]) {
    let mut run = Run::new();
    if let Some(program) = parse_core(input, &mut run) {
        let expanded = program.expand([Order::Value, Order::Need, Order::Name][input.len() % 3]);
        let printed = expanded.to_string();
        assert!(is_core(printed.as_bytes()), "this is not accepted:\n{printed}");
        let mut steps = 0..FUEL;
        if let Err(error) = expanded.run(Some(&mut |_| steps.next().is_some())) {
            assert_eq!(error.code, "E0905", "an expanded program is never stuck");
            run.diagnostics.push(*error);
        }
    }
    run.render();
}
