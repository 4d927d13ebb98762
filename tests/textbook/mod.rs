//! Testability measures, collapsing, the textbook searches and simulators, the dictionary and
//! bridging faults.

mod bridging;
mod circuit;
mod collapsing;
mod dictionary;
mod exercises;
mod measures;
mod searches;
mod simulators;
