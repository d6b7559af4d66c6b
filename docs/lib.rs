//! Compiles and runs the code in the manual.

macro_rules! pages {
    ($($module:ident = $file:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($file)]
        mod $module {}
    )*};
}

pages! {
    readme = "../README.md",
}
