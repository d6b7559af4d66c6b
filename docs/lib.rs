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
    asynchronous = "async.md",
    async_traits = "async-traits.md",
    closing = "closing.md",
    building = "building.md",
    contexts = "contexts.md",
    decorators = "decorators.md",
    hosting = "hosting.md",
    inspecting = "inspecting.md",
    lifetimes = "lifetimes.md",
    lookups = "lookups.md",
    plugins = "plugins.md",
    profiles = "profiles.md",
    tenants = "tenants.md",
    testing = "testing.md",
    remembering = "remembering.md",
    troubleshooting = "troubleshooting.md",
    reloading = "reloading.md",
    settings = "settings.md",
    web = "web.md",
    readme = "../README.md",
}
