//! The manual. Start with the [tutorial].
//!
//! | Task | Covers |
//! |---|---|
//! | [Testing](testing) | Fakes, mockall, and a test for each profile |
//! | [Profiles](profiles) | Different wiring for development, tests and production |
//! | [Settings](settings) | Files, environment variables, and settings in fields |
//! | [Web](web) | A child for each request in axum, tonic and actix-web |
//! | [Running a service](hosting) | Background work, signals, a graceful stop, reloads |
//! | [Tenants](tenants) | Settings and singletons for each customer |
//! | [Async traits](async_traits) | An `async fn` in a kind; anyhow |
//! | [Writing an add-on](plugins) | Extending, replacing and removing what a library ships |
//! | [Remembering](remembering) | Skipping work whose inputs have not changed |
//! | [Troubleshooting](troubleshooting) | Errors and warnings, by symptom |
//! | [Coming from another container](coming_from) | shaku, dill, Spring, .NET, Hopscotch and wired |
//! | [Upgrading](upgrading) | Results that have been corrected |
//!
//! | Reference | Covers |
//! |---|---|
//! | [Annotating](annotating) | Every attribute and field type |
//! | [Building](building) | Scanning, registering by hand, order, checks |
//! | [Lookups](lookups) | Which registration wins; names, lists, suppliers, props, `Lazy` |
//! | [Lifetimes](lifetimes) | Transient, scoped and singleton; children and inputs |
//! | [Contexts](contexts) | Varying by the thing being worked on; predicates |
//! | [Decorators](decorators) | Wrapping whichever registration wins |
//! | [Async](asynchronous) | Async constructors and lookups; `start` |
//! | [Closing](closing) | Hooks that commit or roll back |
//! | [Reloading](reloading) | `rebuild` and `Live` |
//! | [Inspecting](inspecting) | `explain`, graphs, the map, tracing |
//! | [Performance](performance) | Figures, method, and how to measure |

// The files in `guide/` are links to those in `docs/`, and `cargo package` copies their text.
macro_rules! pages {
    ($($module:ident = $file:tt,)*) => {$(
        #[doc = container_derive::guide_page!($file)]
        pub mod $module {}
    )*};
}

pages! {
    tutorial = "tutorial.md",
    testing = "testing.md",
    profiles = "profiles.md",
    settings = "settings.md",
    web = "web.md",
    hosting = "hosting.md",
    tenants = "tenants.md",
    async_traits = "async-traits.md",
    plugins = "plugins.md",
    remembering = "remembering.md",
    troubleshooting = "troubleshooting.md",
    coming_from = "coming-from.md",
    upgrading = "upgrading.md",
    annotating = "annotating.md",
    building = "building.md",
    lookups = "lookups.md",
    lifetimes = "lifetimes.md",
    contexts = "contexts.md",
    decorators = "decorators.md",
    asynchronous = "async.md",
    closing = "closing.md",
    reloading = "reloading.md",
    inspecting = "inspecting.md",
    performance = "performance.md",
}
