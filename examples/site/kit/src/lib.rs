//! A very small framework for static sites. It names the components, and leaves their looks to a
//! theme.

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

pub use container;
use container::{BoxError, Container, Context};
use maud::Markup;

/// One page of the site. While it is rendered it is the context, so its type selects components.
pub trait Page: Context {
    /// Where it is written, such as `guides/install.html`.
    fn path(&self) -> &str;
    /// Its heading.
    fn title(&self) -> &str;
}

/// A whole page. Make one with [`view!`].
pub struct View(pub Markup);

/// The frame around a page's content, which it takes as the prop `children`.
pub struct Layout(pub Markup);

/// A box with the props `heading` and `children`.
pub struct Card(pub Markup);

/// The way from the home page to this one.
pub struct Breadcrumbs(pub Markup);

/// A link in the menu, which is the group of all that are registered under a name.
pub struct MenuEntry {
    /// The text of the link.
    pub label: &'static str,
    /// Where it leads.
    pub href: &'static str,
}

/// The framework's own annotation: makes a function the view of one type of page. Its first
/// parameter is the page, and the others are injected.
#[macro_export]
macro_rules! view {
    (fn $name:ident($page:ident: $Page:ty $(, $parameter:ident: $Type:ty)*) $body:block) => {
        #[$crate::container::injectable(context = $Page, crate = $crate::container)]
        fn $name(
            #[inject(context)] $page: ::std::sync::Arc<$Page>,
            $($parameter: $Type),*
        ) -> $crate::container::Result<$crate::View> {
            Ok($crate::View($body))
        }
    };
}

/// Renders each page with its view, into `folder`.
pub fn publish(site: &Container, pages: &[Arc<dyn Page>], folder: &Path) -> Result<(), BoxError> {
    for page in pages {
        let view = site.with_context(page.clone()).get::<View>()?;
        let file = folder.join(page.path());
        write(&file, &view.0.0).map_err(|error| format!("cannot write {}: {error}", file.display()))?;
        println!("{}", file.display());
    }
    Ok(())
}

fn write(file: &Path, html: &str) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(file, html)
}
