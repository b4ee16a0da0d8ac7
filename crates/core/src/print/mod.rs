//! The printer from Core to Standard ML that other compilers accept and people can read.
//!
//! Three walks decide first: which type annotations inference will need (`annotate`), where
//! datatypes are declared (`datatypes`), and what everything is called (`names`). The rest lays the
//! program out, in the derived forms that `sugar` recognizes.
//!
//! Any Core prints. What Standard ML cannot say (most primitives, and `Scoping::Global`) comes out
//! for reading only.

mod annotate;
mod datatypes;
mod dec;
mod exp;
mod identifier;
mod inferred;
mod layout;
mod literal;
mod names;
mod pat;
mod scopes;
mod sugar;
mod types;

use cranelift_entity::SecondaryMap;
use pretty::Arena;

pub use types::{describe_type, show_signature};

use crate::{Program, Var};
use annotate::Annotations;
use layout::Layout;
use names::Names;
use types::TypeWriter;

const WIDTH: usize = 100;
/// About how many lines pass between semicolons. Poly/ML compiles all that lies between two as one
/// unit, in more than linear time.
const LINES_IN_A_UNIT: usize = 200;

/// `program` as the text of a Standard ML program with the same meaning.
pub fn print(program: &Program) -> String {
    print_with(program, annotate::annotate(program))
}

/// An ill-typed `program` as text, without the annotations that its types would suggest.
pub fn print_untyped(program: &Program) -> String {
    print_with(program, Annotations::default())
}

fn print_with(program: &Program, annotations: Annotations) -> String {
    let uses = program.use_counts();
    let datatypes = datatypes::place(program, &annotations);
    let names = Names::choose(program, &uses, &datatypes);
    let context = Context { program, uses, annotations, names };

    let mut text =
        Paragraphs { has_units: !context.annotations.has_open_types, ..Default::default() };
    if !context.names.declared_infix.is_empty() {
        text.push(&format!("infix {}", context.names.declared_infix.join(" ")));
    }
    for (index, groups) in datatypes.before.iter().enumerate() {
        for group in groups {
            text.push(&context.render(|printer| printer.datatypes(group)));
        }
        if let Some(dec) = program.decs.get(index) {
            text.push(&context.render(|printer| printer.dec(dec)));
        }
    }
    for &var in &context.names.displaced_exports {
        text.push(&context.render(|printer| printer.export(var)));
    }
    if let Some(uncaught) = program.uncaught {
        text.push(&context.render(|printer| printer.uncaught(uncaught)));
    }
    text.text
}

/// What has been decided about the whole program.
struct Context<'a> {
    program: &'a Program,
    uses: SecondaryMap<Var, u32>,
    annotations: Annotations,
    names: Names,
}

impl Context<'_> {
    /// Lays out one top-level declaration.
    fn render(&self, build: impl for<'a> FnOnce(&Printer<'a>) -> layout::Doc<'a>) -> String {
        let arena = Arena::new();
        let Context { program, uses, annotations, names } = self;
        let types = TypeWriter::new(program, names);
        let printer = Printer { program, uses, annotations, names, types, docs: Layout(&arena) };
        build(&printer).pretty(WIDTH).to_string()
    }
}

struct Printer<'a> {
    program: &'a Program,
    uses: &'a SecondaryMap<Var, u32>,
    annotations: &'a Annotations,
    names: &'a Names,
    types: TypeWriter<'a>,
    docs: Layout<'a>,
}

/// Declarations, with a blank line around each that takes several lines.
#[derive(Default)]
struct Paragraphs {
    text: String,
    /// The keyword of the last declaration, if it took one line.
    run: Option<String>,
    has_units: bool,
    /// The lines since the last semicolon.
    lines: usize,
}

impl Paragraphs {
    fn push(&mut self, dec: &str) {
        let keyword = dec.split(' ').next().filter(|_| !dec.contains('\n'));
        if !self.text.is_empty() && (keyword.is_none() || keyword != self.run.as_deref()) {
            self.text.push('\n');
        }
        self.text.push_str(dec);
        self.lines += dec.lines().count();
        if self.has_units && self.lines >= LINES_IN_A_UNIT {
            self.text.push(';');
            self.lines = 0;
        }
        self.text.push('\n');
        self.run = keyword.map(String::from);
    }
}
