//! Advice on the mistakes that people often make.
