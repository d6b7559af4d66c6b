//! Compiles and runs the code in the manual.

macro_rules! pages {
    ($($module:ident = $file:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($file)]
        mod $module {}
    )*};
}

pages! {
    annotating = "annotating.md",
    decorators = "decorators.md",
    inspecting = "inspecting.md",
    plugins = "plugins.md",
    settings = "settings.md",
    readme = "../README.md",
}
