//! The lexical items of Standard ML (Definition, sections 2.1 to 2.5 and 3.1).

use logos::Logos;

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\x0B\x0C]+")]
#[logos(subpattern name = r"[A-Za-z][A-Za-z0-9_']*")]
#[logos(subpattern symbolic = r"[!%&$#+\-/:<=>?@\\~`^|*]+")]
#[logos(subpattern decimal = r"[0-9]+")]
#[logos(subpattern hex = r"[0-9a-fA-F]+")]
#[rustfmt::skip]
pub enum Kind {
    #[token("abstype")] Abstype,
    #[token("and")] And,
    #[token("andalso")] Andalso,
    #[token("as")] As,
    #[token("case")] Case,
    #[token("datatype")] Datatype,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("eqtype")] Eqtype,
    #[token("exception")] Exception,
    #[token("fn")] Fn,
    #[token("fun")] Fun,
    #[token("functor")] Functor,
    #[token("handle")] Handle,
    #[token("if")] If,
    #[token("in")] In,
    #[token("include")] Include,
    #[token("infix")] Infix,
    #[token("infixr")] Infixr,
    #[token("let")] Let,
    #[token("local")] Local,
    #[token("nonfix")] Nonfix,
    #[token("of")] Of,
    #[token("op")] Op,
    #[token("open")] Open,
    #[token("orelse")] Orelse,
    #[token("raise")] Raise,
    #[token("rec")] Rec,
    #[token("sharing")] Sharing,
    #[token("sig")] Sig,
    #[token("signature")] Signature,
    #[token("struct")] Struct,
    #[token("structure")] Structure,
    #[token("then")] Then,
    #[token("type")] Type,
    #[token("val")] Val,
    #[token("where")] Where,
    #[token("while")] While,
    #[token("with")] With,
    #[token("withtype")] Withtype,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("...")] Ellipsis,
    #[token("_")] Underscore,
    #[token(":", priority = 5)] Colon,
    #[token(":>")] Seal,
    #[token("|", priority = 5)] Bar,
    #[token("=", priority = 5)] Equals,
    #[token("=>")] FatArrow,
    #[token("->")] Arrow,
    #[token("#", priority = 5)] Hash,
    #[token("*", priority = 5)] Star,

    #[regex("(?&name)")] Name,
    #[regex("(?&symbolic)")] Symbolic,
    #[regex(r"((?&name)\.)+((?&name)|(?&symbolic))")] LongName,
    #[regex("'[A-Za-z0-9_']*")] TyVar,

    #[regex("~?((?&decimal)|0x(?&hex))")] Int,
    #[regex("0w((?&decimal)|x(?&hex))")] Word,
    #[regex(r"~?(?&decimal)(\.(?&decimal)|(\.(?&decimal))?[eE]~?(?&decimal))")] Real,
    // The patterns of these three match only how they open.
    #[token("\"")] String,
    #[token("#\"")] Char,
    #[token("(*")] Comment,

    Eof,
}

impl Kind {
    /// Whether a declaration or specification can start here, and nothing else can.
    pub fn starts_declaration(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Val | Fun
                | Type
                | Eqtype
                | Datatype
                | Abstype
                | Exception
                | Local
                | Open
                | Infix
                | Infixr
                | Nonfix
                | Structure
                | Signature
                | Functor
                | Include
                | Sharing
        )
    }

    pub fn is_reserved_word(self) -> bool {
        self as u8 <= Kind::Withtype as u8
    }
}
