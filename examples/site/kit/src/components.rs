//! The parts of a page, which a theme supplies and a site can override.

use container::remember::{Digest, Fingerprint, Hashed};
use maud::{Markup, Render};
use serde::{Deserialize, Serialize};

/// Finished markup. It is hashed once, however many components take it as a parameter.
#[derive(Clone, Fingerprint, Serialize, Deserialize)]
pub struct Html(Hashed<String>);

impl Html {
    /// The markup as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn digest(&self) -> Digest {
        self.0.digest()
    }
}

impl From<Markup> for Html {
    fn from(markup: Markup) -> Self {
        // A copy has no spare capacity to count against the memory's budget. Shrinking in place would
        // leave a hole in the heap beside every result.
        Self(Hashed::new(markup.0.as_str().to_owned()))
    }
}

impl Render for Html {
    fn render_to(&self, buffer: &mut String) {
        buffer.push_str(&self.0);
    }
}

/// A whole page. Make one with [`view!`](crate::view).
pub struct View(pub Html);

/// The frame around a page's content, which it takes as the prop `children`.
#[derive(Fingerprint)]
pub struct Layout(pub Html);

/// The page's Markdown, rendered.
#[derive(Fingerprint, Serialize, Deserialize)]
pub struct Article(pub Html);

/// A box with the props `heading` and `children`.
#[derive(Fingerprint)]
pub struct Card(pub Html);

/// The way from the home page to this one.
#[derive(Fingerprint)]
pub struct Breadcrumbs(pub Html);

/// The pages of this page's folder.
#[derive(Fingerprint)]
pub struct FolderMenu(pub Html);

/// How far through its folder this page is.
#[derive(Fingerprint)]
pub struct Progress(pub Html);

/// A link in the site's menu, which is the group of all that are registered under a name.
#[derive(Fingerprint)]
pub struct MenuEntry {
    /// The text of the link.
    pub label: &'static str,
    /// Where it leads: from the top of the site, unless it starts with `/` or names a scheme.
    pub href: &'static str,
}

/// The framework's own annotation: makes a function the view of one type of page. Its first
/// parameter is the page, and the others are injected. It runs at every pass, so it should leave the
/// work to remembered components.
#[macro_export]
macro_rules! view {
    (fn $name:ident($page:ident: $Page:ty $(, $parameter:ident: $Type:ty)* $(,)?) $body:block) => {
        #[$crate::container::injectable(context = $Page, crate = $crate::container)]
        fn $name(
            #[inject(context)] $page: ::std::sync::Arc<$Page>,
            $($parameter: $Type),*
        ) -> $crate::container::Result<$crate::View> {
            Ok($crate::View($body))
        }
    };
}
