//! a derived struct has no body to skip
//! put `remember` on a function

#[derive(container::Injectable)]
#[injectable(remember)]
struct Menu;
