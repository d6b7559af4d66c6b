//! What the site adds to its theme, and what it overrides without forking it.

use std::sync::Arc;

use container::{Provider, Resolver, injectable, props};
use maud::html;
use site_kit::{Article, Breadcrumbs, Card, Html, Layout, MenuEntry, Page, view};

use crate::pages::{Document, Recipe};

// A view for each type of page. Components take props, and their children are one of those.

view! {
    fn document(_page: Document, article: Arc<Article>, layout: Provider<Layout>) {
        layout.get_with(props! { children: article.0.clone() })?.0.clone()
    }
}

view! {
    fn recipe(page: Recipe, article: Arc<Article>, layout: Provider<Layout>, card: Provider<Card>) {
        let list = html! { ul { @for ingredient in &page.ingredients { li { (ingredient) } } } };
        let card = card.get_with(props! { heading: "You need", children: Html::from(list) })?;
        layout.get_with(props! { children: Html::from(html! { (card.0) (article.0) }) })?.0.clone()
    }
}

// The theme's layout asks for `Breadcrumbs`. It gets these for one type of page...

#[injectable(remember, context = Recipe)]
fn recipe_breadcrumbs(
    #[inject(context(Recipe, attr = title()))] title: String,
    #[inject(context(Recipe, attr = minutes))] minutes: u32,
) -> Breadcrumbs {
    Breadcrumbs(html! { "Recipes / " (title) " (" (minutes) " min)" }.into())
}

// ...these for one section, and its own everywhere else.

#[injectable(remember, when = is_guide)]
fn guide_breadcrumbs(#[inject(context(dyn Page, attr = title()))] title: String) -> Breadcrumbs {
    Breadcrumbs(html! { "Kitchen school / " (title) }.into())
}

fn is_guide(resolver: &Resolver) -> container::Result<bool> {
    Ok(resolver.context::<dyn Page>().is_some_and(|page| page.path().starts_with("guides/")))
}

// The menu is a group. The site adds two entries to the theme's, and only editors see the second.

/// Whom an edition of the site is for.
#[derive(Clone, Copy)]
#[injectable(input)]
pub enum User {
    /// Sees the public menu.
    Reader,
    /// Sees a link to the editing pages too.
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
