//! The site's two types of page, and the pages themselves.

use std::sync::Arc;

use container::Context;
use site_kit::Page;

#[derive(Context)]
#[context(is = dyn Page)]
pub struct Document {
    path: &'static str,
    title: &'static str,
    pub text: &'static str,
}

#[derive(Context)]
#[context(is = dyn Page)]
pub struct Recipe {
    path: &'static str,
    title: &'static str,
    pub minutes: u32,
    pub ingredients: &'static [&'static str],
}

impl Page for Document {
    fn path(&self) -> &str {
        self.path
    }

    fn title(&self) -> &str {
        self.title
    }
}

impl Page for Recipe {
    fn path(&self) -> &str {
        self.path
    }

    fn title(&self) -> &str {
        self.title
    }
}

pub fn pages() -> Vec<Arc<dyn Page>> {
    vec![
        Arc::new(Document { path: "index.html", title: "Welcome", text: "Supper in <30 minutes." }),
        Arc::new(Document { path: "guides/knives.html", title: "Knives", text: "Keep them sharp." }),
        Arc::new(Recipe {
            path: "recipes/mac.html",
            title: "Mac & cheese",
            minutes: 25,
            ingredients: &["Macaroni", "Cheddar"],
        }),
    ]
}
