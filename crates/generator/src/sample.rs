//! The text of a program, in pieces that can be simplified.
//!
//! The generator composes plain strings, in which control characters bracket each piece along with
//! the simplest text that could take its place.

const OPEN: char = '\u{1}';
const BODY: char = '\u{2}';
const CLOSE: char = '\u{3}';

/// `text`, which shrinking may replace by `simplest`.
pub(crate) fn piece(simplest: &str, text: &str) -> String {
    format!("{OPEN}{simplest}{BODY}{text}{CLOSE}")
}

/// `text`, which shrinking may leave out.
pub(crate) fn optional(text: &str) -> String {
    piece("", text)
}

/// A generated program.
#[derive(Clone, Debug)]
pub struct Sample {
    text: String,
    /// Each before those inside it.
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    end: usize,
    /// Pieces of one type have the same.
    simplest: String,
}

impl Sample {
    pub(crate) fn parse(marked: &str) -> Sample {
        let (mut text, mut pieces, mut open) = (String::new(), Vec::<Piece>::new(), Vec::new());
        let mut chars = marked.chars();
        while let Some(c) = chars.next() {
            match c {
                OPEN => {
                    let simplest = chars.by_ref().take_while(|&c| c != BODY).collect();
                    open.push(pieces.len());
                    pieces.push(Piece { start: text.len(), end: text.len(), simplest });
                }
                CLOSE => open.pop().into_iter().for_each(|index| pieces[index].end = text.len()),
                _ => text.push(c),
            }
        }
        Sample { text, pieces }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A smaller program for which `fails` still holds. The texts that it tries end if they run at
    /// all, but need not be well typed: `fails` must be false for one that is rejected.
    pub fn shrink(mut self, mut fails: impl FnMut(&str) -> bool) -> Sample {
        loop {
            let size = self.text.len();
            // Declarations go first, from the last, since that frees the most.
            for index in (0..self.pieces.len()).rev() {
                if self.pieces[index].simplest.is_empty() && self.is_outermost(index) {
                    self.attempt(index, None, &mut fails);
                }
            }
            let mut index = 0;
            while index < self.pieces.len() {
                let has_shrunk = self.attempt(index, None, &mut fails)
                    || self
                        .stand_ins(index)
                        .into_iter()
                        .any(|i| self.attempt(index, Some(i), &mut fails));
                index += usize::from(!has_shrunk);
            }
            if self.text.len() == size {
                return self;
            }
        }
    }

    fn is_outermost(&self, index: usize) -> bool {
        self.pieces[..index].iter().all(|earlier| earlier.end <= self.pieces[index].start)
    }

    /// The number of the first piece after those inside the one at `index`.
    fn after(&self, index: usize) -> usize {
        let inside =
            self.pieces[index + 1..].iter().take_while(|p| p.start < self.pieces[index].end);
        index + 1 + inside.count()
    }

    /// The largest expressions of its own type inside the piece at `index`.
    fn stand_ins(&self, index: usize) -> Vec<usize> {
        let (simplest, end) = (&self.pieces[index].simplest, self.after(index));
        let (mut found, mut inner) = (Vec::new(), index + 1);
        while inner < end && !simplest.is_empty() {
            let fits = self.pieces[inner].simplest == *simplest;
            found.extend(fits.then_some(inner));
            inner = if fits { self.after(inner) } else { inner + 1 };
        }
        found
    }

    /// Replaces the piece at `index` by one inside it or by its simplest text, if that still fails.
    fn attempt(
        &mut self,
        index: usize,
        by: Option<usize>,
        fails: &mut impl FnMut(&str) -> bool,
    ) -> bool {
        let Piece { start, end, simplest } = &self.pieces[index];
        let (start, end) = (*start, *end);
        let new = by
            .map_or(simplest.as_str(), |by| &self.text[self.pieces[by].start..self.pieces[by].end]);
        let text = [&self.text[..start], new, &self.text[end..]].concat();
        if text.len() >= self.text.len() || !fails(&text) {
            return false;
        }
        let saved = self.text.len() - text.len();
        let shifted = |piece: &Piece, by: usize| Piece {
            start: piece.start - by,
            end: piece.end - by,
            simplest: piece.simplest.clone(),
        };
        let kept = by.map_or(&[][..], |by| &self.pieces[by..self.after(by)]);
        let mut pieces = self.pieces[..index].to_vec();
        pieces.iter_mut().filter(|piece| piece.end > start).for_each(|piece| piece.end -= saved);
        pieces.extend(kept.iter().map(|piece| shifted(piece, kept[0].start - start)));
        pieces.extend(self.pieces[self.after(index)..].iter().map(|piece| shifted(piece, saved)));
        *self = Sample { text, pieces };
        true
    }
}
