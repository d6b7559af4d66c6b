//! A theme: a default for every component. It knows nothing of the sites that use it.

use std::sync::Arc;

use container::{Builder, Group, injectable};
use maud::{DOCTYPE, Markup, html};
use site_kit::{Breadcrumbs, Card, Layout, MenuEntry, Page};

/// Registers the theme. What a site registers afterwards takes the place of these defaults.
pub fn setup(builder: Builder) -> Builder {
    builder.scan(module_path!())
}

#[injectable]
fn layout(
    #[inject(prop)] children: Markup,
    #[inject(context)] page: Arc<dyn Page>,
    breadcrumbs: Arc<Breadcrumbs>,
    menu: Group<MenuEntry>,
) -> Layout {
    Layout(html! {
        (DOCTYPE)
        meta charset="utf-8";
        // Links are written from the top of the site, wherever that is.
        base href={ "./" ("../".repeat(page.path().matches('/').count())) };
        title { (page.title()) }
        menu { @for (_, entry) in &menu { li { a href=(entry.href) { (entry.label) } } } }
        nav { (breadcrumbs.0) }
        main { h1 { (page.title()) } (children) }
    })
}

#[injectable]
fn card(#[inject(default = "Note")] heading: String, #[inject(prop)] children: Markup) -> Card {
    Card(html! { aside { h2 { (heading) } (children) } })
}

#[injectable]
fn breadcrumbs(#[inject(context)] page: Arc<dyn Page>) -> Breadcrumbs {
    Breadcrumbs(html! { "Home / " (page.title()) })
}

#[injectable(name = "home", priority = -10)]
fn home() -> MenuEntry {
    MenuEntry { label: "Home", href: "index.html" }
}

#[injectable(name = "credits", priority = 10)]
fn credits() -> MenuEntry {
    MenuEntry { label: "About this theme", href: "credits.html" }
}
