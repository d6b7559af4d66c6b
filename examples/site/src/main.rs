//! A static site that takes its components from a theme, and changes a few without forking it.
//!
//! `cargo run -p example-site -- [folder]` writes one edition for readers and one for editors, by
//! default into `target/site`.

mod content;

use std::path::PathBuf;
use std::sync::Arc;

use container::{BoxError, Container, Provider, Resolver, injectable, props};
use content::{Document, Recipe};
use maud::html;
use site_kit::{Breadcrumbs, Card, Layout, MenuEntry, Page, view};

// A view for each type of page. Components take props, and their children are one of those.

view! {
    fn document(page: Document, layout: Provider<Layout>) {
        layout.get_with(props! { children: html! { p { (page.text) } } })?.0.clone()
    }
}

view! {
    fn recipe(page: Recipe, layout: Provider<Layout>, card: Provider<Card>) {
        let list = html! { ul { @for ingredient in page.ingredients { li { (ingredient) } } } };
        let card = card.get_with(props! { heading: "You need", children: list })?;
        layout.get_with(props! { children: card.0.clone() })?.0.clone()
    }
}

// The theme's layout asks for `Breadcrumbs`. It gets these for one type of page...

#[injectable(context = Recipe)]
fn recipe_breadcrumbs(#[inject(context)] recipe: Arc<Recipe>) -> Breadcrumbs {
    Breadcrumbs(html! { "Recipes / " (recipe.title()) " (" (recipe.minutes) " min)" })
}

// ...these for one section, and its own everywhere else.

#[injectable(when = is_guide)]
fn guide_breadcrumbs(#[inject(context)] page: Arc<dyn Page>) -> Breadcrumbs {
    Breadcrumbs(html! { "Kitchen school / " (page.title()) })
}

fn is_guide(resolver: &Resolver) -> container::Result<bool> {
    Ok(resolver.context::<dyn Page>().is_some_and(|page| page.path().starts_with("guides/")))
}

// The menu is a group. The site adds two entries to the theme's, and only editors see the second.

#[injectable(input)]
enum User {
    Reader,
    Editor,
}

#[injectable(name = "guides")]
fn guides() -> MenuEntry {
    MenuEntry { label: "Guides", href: "guides/knives.html" }
}

#[injectable(name = "edit", when = |resolver| Ok(matches!(*resolver.get()?, User::Editor)))]
fn edit() -> MenuEntry {
    MenuEntry { label: "Edit", href: "/admin" }
}

fn main() -> Result<(), BoxError> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or("target/site".into()));
    let site = Container::builder()
        .setup(site_theme::setup)
        .remove_named::<MenuEntry>("credits")
        .scan(module_path!())
        .build()?;

    for (edition, user) in [("readers", User::Reader), ("editors", User::Editor)] {
        let visit = site.child().instance(user).build()?;
        site_kit::publish(&visit, &content::pages(), &folder.join(edition))?;
    }
    Ok(())
}
