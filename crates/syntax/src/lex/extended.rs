//! The numeric constants of Successor ML: binary ones, and digits with `_` between them.
//!
//! In the Definition the same text is several tokens, as in `fun f 1_2 = …` or `g 0b1`.

use logos::Logos;

use super::Kind;

#[derive(Logos)]
#[logos(subpattern decimal = r"[0-9](_*[0-9])*")]
#[logos(subpattern hex = r"[0-9a-fA-F](_*[0-9a-fA-F])*")]
#[logos(subpattern binary = r"[01](_*[01])*")]
enum Number {
    #[regex("~?((?&decimal)|0x(?&hex)|0b(?&binary))")]
    Int,
    #[regex("0w((?&decimal)|x(?&hex)|b(?&binary))")]
    Word,
    #[regex(r"~?(?&decimal)(\.(?&decimal)|(\.(?&decimal))?[eE]~?(?&decimal))")]
    Real,
}

/// The kind and length of the constant that `text` starts with, if that is longer than the `plain`
/// bytes that the Definition takes.
pub fn extended_number(text: &str, plain: usize) -> Option<(Kind, usize)> {
    let mut lexer = Number::lexer(text);
    let kind = match lexer.next()?.ok()? {
        Number::Int => Kind::Int,
        Number::Word => Kind::Word,
        Number::Real => Kind::Real,
    };
    Some((kind, lexer.span().end)).filter(|&(_, length)| length > plain)
}
