//! The commands and options of each test method.

pub mod delay;
pub mod fsm;
pub mod rtl;
pub mod selftest;
pub mod sequential;
pub mod teach;
