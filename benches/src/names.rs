//! The contenders.

pub const HAND: &str = "hand-wired";
/// The name under which this library is measured.
pub const CONTAINER: &str = "container";
pub const NJECT: &str = "nject";
pub const SHAKU: &str = "shaku";
pub const FROODI: &str = "froodi";
pub const DILL: &str = "dill";
pub const MORE_DI: &str = "more-di";

/// In the order of the report.
pub const CONTENDERS: [&str; 7] = [HAND, CONTAINER, NJECT, SHAKU, FROODI, DILL, MORE_DI];

pub fn is_peer(contender: &str) -> bool {
    contender != HAND && contender != CONTAINER
}
