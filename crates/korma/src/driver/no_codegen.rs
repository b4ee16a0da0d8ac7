//! Refuses to generate code.
#![allow(dead_code)]
pub struct Options {
    pub optimize: bool,
    pub verify: bool,
}
pub fn compile(
    _: &korma_ssa::Program,
    _: &korma_syntax::SourceMap,
    _: &Options,
) -> Result<u8, String> {
    Err("this build has no code generator".into())
}
pub fn link(_: &u8, _: &std::path::Path, _: &[String]) -> Result<(), String> {
    Err("this build has no linker".into())
}
