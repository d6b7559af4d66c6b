//! Nothing here is public, and no code names any of it.

#![forbid(unsafe_code)]

mod south {
    mod deep {
        mod deeper {
            #[derive(container::Injectable)]
            #[injectable(kind = String)]
            struct Hidden;

            impl From<Hidden> for String {
                fn from(_: Hidden) -> Self {
                    "hidden".into()
                }
            }
        }
    }
}

mod north {
    use container::injectable;

    #[injectable]
    fn zebra() -> String {
        "zebra".into()
    }

    #[injectable]
    fn ant() -> String {
        "ant".into()
    }

    #[injectable]
    fn yak() -> String {
        "yak".into()
    }
}
