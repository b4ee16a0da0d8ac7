//! The shapes in which phrases break across lines.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// Deeper phrases all start in this column, or the text would grow with the square of the depth.
const MAX_INDENTATION: usize = 80;

/// `nest` and `align`, up to [`MAX_INDENTATION`].
pub trait Indent {
    /// Its lines after the first are indented by `step` more than those around it.
    fn indented(self, step: usize) -> Self;

    /// Its lines after the first start under the first.
    fn aligned(self) -> Self;
}

impl Indent for Doc<'_> {
    fn indented(self, step: usize) -> Self {
        starting_at(self, move |indentation| indentation + step)
    }

    fn aligned(self) -> Self {
        self.0.column(move |column| starting_at(self.clone(), move |_| column).into_doc())
    }
}

fn starting_at<'a>(doc: Doc<'a>, column: impl Fn(usize) -> usize + 'a) -> Doc<'a> {
    doc.0.nesting(move |old| {
        let new = column(old).min(MAX_INDENTATION);
        doc.clone().nest(new as isize - old as isize).into_doc()
    })
}

#[derive(Clone, Copy)]
pub struct Layout<'a>(pub &'a Arena<'a>);

impl<'a> Layout<'a> {
    pub fn text(self, text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        self.0.text(text)
    }

    /// A space, or a new line if the enclosing group is broken.
    pub fn line(self) -> Doc<'a> {
        self.0.line()
    }

    pub fn newline(self) -> Doc<'a> {
        self.0.hardline()
    }

    pub fn concat(self, docs: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        self.0.concat(docs)
    }

    pub fn join(self, docs: impl IntoIterator<Item = Doc<'a>>, separator: Doc<'a>) -> Doc<'a> {
        self.0.intersperse(docs, separator)
    }

    /// `head body`, or `body` indented on the next line.
    pub fn hang(self, head: Doc<'a>, indent: usize, body: Doc<'a>) -> Doc<'a> {
        head.append(self.line().append(body).indented(indent).group())
    }

    pub fn parens_if(self, needed: bool, doc: Doc<'a>) -> Doc<'a> {
        if needed { doc.aligned().parens() } else { doc }
    }

    /// Items between commas, as many on each line as fit whole.
    pub fn commas(
        self,
        open: &'static str,
        items: impl IntoIterator<Item = Doc<'a>>,
        close: &'static str,
    ) -> Doc<'a> {
        let items = items.into_iter().enumerate().map(|(index, item)| match index {
            0 => item,
            _ => self.text(",").append(self.line().append(item).group()),
        });
        self.concat(items).aligned().enclose(open, close)
    }

    pub fn tuple(self, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        self.commas("(", items, ")")
    }
}
