//! A theme: a default for every component. It knows nothing of the sites that use it.
//!
//! It marks what is worth remembering, and the application decides whether there is a memory. Only the
//! article goes to disk: the other components are quicker to build again than to load.

mod highlight;
mod markdown;

use std::sync::Arc;

use container::remember::Hashed;
use container::{BoxError, Builder, Group, injectable};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use site_kit::{
    Article, Breadcrumbs, Card, FolderMenu, Html, Layout, Link, MenuEntry, Page, Place, Progress,
};

/// Registers the theme. What a site registers afterwards takes the place of these defaults.
pub fn setup(builder: Builder) -> Builder {
    builder.scan(module_path!())
}

#[injectable(remember)]
#[expect(clippy::too_many_arguments, reason = "the parameters are all that a page depends on")]
fn layout(
    #[inject(prop)] children: Html,
    #[inject(context(dyn Page, attr = title()))] title: String,
    #[inject(param = "title", default = "Untitled site")] site: String,
    #[inject(get(Place, attr = depth))] depth: usize,
    menu: Group<MenuEntry>,
    breadcrumbs: Arc<Breadcrumbs>,
    folder_menu: Arc<FolderMenu>,
    progress: Arc<Progress>,
) -> Layout {
    let top = |href: &str| {
        if href.starts_with('/') || href.contains(':') { String::new() } else { "../".repeat(depth) }
    };
    let page = html! {
        (DOCTYPE)
        meta charset="utf-8";
        meta name="viewport" content="width=device-width";
        title { (title) " - " (site) }
        style { (PreEscaped(include_str!("style.css"))) }
        menu { @for (_, entry) in &menu { li { a href={ (top(entry.href)) (entry.href) } { (entry.label) } } } }
        nav { (breadcrumbs.0) }
        main { h1 { (title) } (children) }
        footer { (progress.0) (folder_menu.0) }
    };
    Layout(page.into())
}

#[injectable(persist)]
fn article(
    #[inject(context(dyn Page, attr = text()))] text: Hashed<String>,
    #[inject(param = "highlight", default = true)] highlight: bool,
) -> Result<Article, BoxError> {
    Ok(Article(markdown::render(&text, highlight)?.into()))
}

#[injectable(remember)]
fn card(#[inject(default = "Note")] heading: String, #[inject(prop)] children: Html) -> Card {
    Card(html! { aside { h2 { (heading) } (children) } }.into())
}

#[injectable(remember)]
fn breadcrumbs(#[inject(get(Place, attr = trail))] trail: Hashed<Vec<Link>>) -> Breadcrumbs {
    Breadcrumbs(
        html! { @for (depth, folder) in trail.iter().enumerate() { @if depth > 0 { " / " } (link(folder)) } }
            .into(),
    )
}

#[injectable(remember)]
fn folder_menu(#[inject(get(Place, attr = neighbours))] neighbours: Hashed<Vec<Link>>) -> FolderMenu {
    FolderMenu(html! { ol { @for neighbour in neighbours.iter() { li { (link(neighbour)) } } } }.into())
}

#[injectable(remember)]
fn progress(
    #[inject(get(Place, attr = position))] position: usize,
    #[inject(get(Place, attr = total))] total: usize,
) -> Progress {
    Progress(
        html! { label { progress value=(position) max=(total) {} " " (position) " of " (total) } }.into(),
    )
}

fn link(to: &Link) -> Markup {
    html! { @match &to.href { Some(href) => a href=(href) { (to.label) }, None => (to.label) } }
}

#[injectable(name = "home", priority = -10)]
fn home() -> MenuEntry {
    MenuEntry { label: "Home", href: "index.html" }
}

#[injectable(name = "credits", priority = 10)]
fn credits() -> MenuEntry {
    MenuEntry { label: "About this theme", href: "credits.html" }
}
