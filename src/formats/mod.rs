pub mod dimacs;
pub mod pattern_table;
