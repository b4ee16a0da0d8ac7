//! Giving up on a program that passes a stated limit.
//!
//! The few places that can meet one lie deep in walks that otherwise cannot fail. So they unwind to
//! the driver, which tells a [`Refusal`] from a fault of its own.

/// What a limit was passed by, in words for the user.
pub struct Refusal(pub String);

impl Refusal {
    pub fn raise(self) -> ! {
        std::panic::resume_unwind(Box::new(self))
    }
}
