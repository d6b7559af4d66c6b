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
