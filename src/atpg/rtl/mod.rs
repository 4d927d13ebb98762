//! One row for one RTL fault or for given values: solved at once or bit by bit, and the reasons
//! where there is none.

pub mod blame;
pub mod circuit;
pub mod faithful;
pub mod single;
pub mod slices;

/// How the formula of one row is handed to the solver.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, tsify::Tsify,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Strategy {
    #[default]
    AtOnce,
    /// Zolotorevich's method, from the least significant bit, with earlier bits revised where they
    /// lead nowhere.
    BitByBit,
}
