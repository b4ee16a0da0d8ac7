//! The lengths of x86-64 instructions, for the encodings that Cranelift uses: legacy and VEX.

pub struct Encoding {
    pub length: usize,
    /// Where the opcode starts, after any prefixes.
    pub opcode: usize,
    /// Where a displacement from the instruction's end lies, if a memory operand has one.
    pub relative: Option<usize>,
}

/// Whether an instruction has a ModRM byte, and how many bytes of immediate follow its operands.
type Operands = (bool, usize);

pub fn decode(bytes: &[u8]) -> Encoding {
    let opcode =
        bytes.iter().take_while(|byte| matches!(byte, 0x40..=0x4F | 0x66 | 0xF2 | 0xF3)).count();
    let (opcode_length, (has_modrm, immediate)) = match bytes[opcode..] {
        [0x0F, 0x38, ..] => (3, escaped(2, 0)),
        [0x0F, 0x3A, ..] => (3, escaped(3, 0)),
        [0x0F, code, ..] => (2, escaped(1, code)),
        [0xC5, _, code, ..] => (3, escaped(1, code)),
        [0xC4, map, _, code, ..] => (4, escaped(map & 0x1F, code)),
        _ => (1, unescaped(&bytes[..opcode], &bytes[opcode..])),
    };
    let (mut end, mut relative) = (opcode + opcode_length, None);
    if has_modrm {
        let (mode, mut base) = (bytes[end] >> 6, bytes[end] & 7);
        end += 1;
        if mode != 3 && base == 4 {
            base = bytes[end] & 7;
            end += 1;
        } else if (mode, base) == (0, 5) {
            relative = Some(end);
        }
        end += match (mode, base) {
            (0, 5) | (2, _) => 4,
            (1, _) => 1,
            _ => 0,
        };
    }
    Encoding { length: end + immediate, opcode, relative }
}

/// For the opcode maps `0F`, `0F 38` and `0F 3A`, which are numbered from 1.
fn escaped(map: u8, code: u8) -> Operands {
    match (map, code) {
        (1, 0x0B | 0x77 | 0xC8..=0xCF) => (false, 0),
        (1, 0x80..=0x8F) => (false, 4),
        (1, 0x70..=0x73 | 0xA4 | 0xAC | 0xBA | 0xC2 | 0xC4..=0xC6) | (3, _) => (true, 1),
        _ => (true, 0),
    }
}

fn unescaped(prefixes: &[u8], bytes: &[u8]) -> Operands {
    let wide = matches!(prefixes.last(), Some(0x48..=0x4F));
    let full = if prefixes.contains(&0x66) && !wide { 2 } else { 4 };
    match bytes[0] {
        code @ ..0x40 => [(true, 0), (true, 0), (true, 0), (true, 0), (false, 1), (false, full)]
            [usize::from(code & 7)],
        0x50..=0x5F | 0x90..=0x99 | 0xC3 | 0xC9 | 0xCC => (false, 0),
        0x70..=0x7F | 0xA8 | 0xB0..=0xB7 | 0xEB => (false, 1),
        0xB8..=0xBF if wide => (false, 8),
        0xA9 | 0xB8..=0xBF | 0xE8 | 0xE9 => (false, full),
        0x6B | 0x80 | 0x83 | 0xC0 | 0xC1 | 0xC6 => (true, 1),
        0x69 | 0x81 | 0xC7 => (true, full),
        // Of these two groups, only `test` has an immediate.
        0xF6 if bytes[1] & 0x30 == 0 => (true, 1),
        0xF7 if bytes[1] & 0x30 == 0 => (true, full),
        0x63 | 0x84..=0x8F | 0xD0..=0xD3 | 0xF6 | 0xF7 | 0xFE | 0xFF => (true, 0),
        code => panic!("Cranelift has used the unexpected opcode {code:#x}"),
    }
}

#[test]
fn lengths_and_relative_operands() {
    let cases: [(&[u8], Option<usize>); 9] = [
        (&[0x48, 0x89, 0x44, 0x24, 0x08], None), // mov [rsp + 8], rax
        (&[0x66, 0xC7, 0x40, 0x08, 1, 0], None), // mov word [rax + 8], 1
        (&[0x48, 0xBF, 1, 2, 3, 4, 5, 6, 7, 8], None), // mov rdi, 64 bits
        (&[0x48, 0x8D, 0x04, 0xC5, 0, 0, 0, 0], None), // lea rax, [8 * rax]
        (&[0xF6, 0xC1, 1], None),                // test cl, 1
        (&[0x48, 0xF7, 0xE9], None),             // imul rcx
        (&[0x0F, 0x44, 0x35, 0x58, 0, 0, 0], Some(3)), // cmove esi, [rip + 0x58]
        (&[0xC5, 0xF9, 0x2E, 0x35, 1, 0, 0, 0], Some(4)), // vucomisd xmm6, [rip + 1]
        (&[0xC4, 0xE3, 0x79, 0x0B, 0x05, 1, 0, 0, 0, 9], Some(5)), // vroundsd of [rip + 1]
    ];
    for (bytes, relative) in cases {
        let encoding = decode(&[bytes, &[0x90; 8]].concat());
        assert_eq!((encoding.length, encoding.relative), (bytes.len(), relative), "{bytes:x?}");
    }
}
