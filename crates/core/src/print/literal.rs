//! Literals.

use dashu_int::IBig;

use crate::{Const, Program, TyConKind, Type, TypeKind};

pub fn literal(program: &Program, value: &Const, ty: Type) -> String {
    match (value, program.tycon_kind(ty)) {
        (Const::Int(n), Some(TyConKind::Word(_))) if **n > IBig::from(u16::MAX) => {
            format!("0wx{:X}", **n)
        }
        (Const::Int(n), Some(TyConKind::Word(_))) => format!("0w{n}"),
        (Const::Int(n), Some(TyConKind::Char(_))) => {
            format!("#{}", quote(u32::try_from(&**n).ok().into_iter()))
        }
        (Const::Int(n), _) => n.to_string().replace('-', "~"),
        (Const::Real(bits), kind) => {
            real(f64::from_bits(*bits), kind == Some(&TyConKind::Real(32)))
        }
        (Const::String(bytes), _) if is_wide(program, ty) => {
            quote(bytes.as_chunks().0.iter().map(|&code| u32::from_le_bytes(code)))
        }
        (Const::String(bytes), _) => quote(bytes.iter().map(|&byte| byte.into())),
    }
}

fn is_wide(program: &Program, string: Type) -> bool {
    let TypeKind::App(_, args) = &program.types[string] else { return false };
    args.iter().any(|&char| matches!(program.tycon_kind(char), Some(TyConKind::Char(16 | 32))))
}

fn real(value: f64, is_single: bool) -> String {
    let text = match value {
        _ if value.is_nan() => "(0.0 / 0.0)".into(),
        _ if value.is_infinite() => format!("({:?} / 0.0)", value.signum()),
        _ if is_single => format!("{:?}", value as f32),
        _ => format!("{value:?}"),
    };
    text.replace('-', "~")
}

fn quote(codes: impl Iterator<Item = u32>) -> String {
    let mut text = String::from('"');
    for code in codes {
        match char::from_u32(code) {
            Some('\n') => text.push_str("\\n"),
            Some('\t') => text.push_str("\\t"),
            Some('\r') => text.push_str("\\r"),
            Some(c @ ('"' | '\\')) => text.extend(['\\', c]),
            Some(c @ ' '..='~') => text.push(c),
            _ if code <= 0xFF => text.push_str(&format!("\\{code:03}")),
            _ if code <= 0xFFFF => text.push_str(&format!("\\u{code:04X}")),
            _ => text.push_str(&format!("\\U{code:08X}")),
        }
    }
    text + "\""
}
