//! Lambda dropping, the inverse of lifting (sections 2.3 and 3 of the paper, read from right to
//! left), in the two steps of Danvy and Schultz: [`sink`] moves each function in towards its uses,
//! and [`parameters`] removes the parameters that always receive one variable that is then in scope.
//!
//! Exported functions stay as they are.

mod parameters;
mod sink;

use korma_core::Program;

use super::name_local_functions;
use super::plain_params::make_plain;
use crate::sets::set_of;

pub fn lambda_drop(program: &mut Program) {
    let exports = set_of(program.exports.iter().copied());
    name_local_functions(program);
    make_plain(program, &|_, binding| !exports.contains(binding.var));
    sink::sink(program, &exports);
    parameters::drop_parameters(program);
}
