pub use container as di;

pub trait View: Send + Sync {
    fn render(&self) -> String;
}

#[macro_export]
macro_rules! view {
    ($name:ident for $page:ident, $text:literal) => {
        #[derive($crate::di::Context)]
        #[context(crate = $crate::di)]
        struct $page;

        #[derive($crate::di::Injectable)]
        #[injectable(crate = $crate::di, kind = dyn $crate::View, context = $page)]
        struct $name(#[inject(default = $text)] String);

        impl $crate::View for $name {
            fn render(&self) -> String {
                self.0.clone()
            }
        }
    };
}

/// The struct of `args` must pass a library's lints, since its author cannot edit it.
#[forbid(missing_docs, missing_debug_implementations, unused)]
pub mod pages {
    /// A page of results.
    #[derive(Debug, container::Injectable)]
    #[injectable(manual, args = PageArgs)]
    pub struct Page {
        /// Counts from one.
        #[inject(prop)]
        pub number: u32,
        #[inject(prop)]
        size: u8,
    }

    impl Page {
        /// How many results it has.
        pub fn size(&self) -> u8 {
            self.size
        }
    }
}
