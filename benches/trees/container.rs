use container::{Builder, Container as App, Injectable};

declare_types! {
    #[derive(Injectable)]
    #[injectable(singleton)]
}

fn start() -> App {
    App::builder().scan(module_path!()).build().unwrap()
}

fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
    (app.get().unwrap(), app.get().unwrap())
}

fn more_cases() -> Vec<Case> {
    let scratch = |_: &App, number| generation(whole_tree(), number);
    let rebuilt = |old: &App, number| generation(old.rebuild(), number);
    let first = || generation(whole_tree(), 0);
    vec![
        child_case(|root| root.child().build().unwrap()),
        Case::without_drop("from-scratch", "", first, scratch, |a, b| assert!(!share_the_tree(a, b))),
        Case::without_drop("rebuild", "", first, rebuilt, |a, b| assert!(share_the_tree(a, b))),
    ]
}

/// What a rebuild changes.
struct Setting(u64);

/// The one singleton that the change reaches.
#[derive(Injectable)]
#[injectable(singleton, manual)]
struct Leaf {
    setting: Arc<Setting>,
    parent: Arc<Last>,
}

fn whole_tree() -> Builder {
    App::builder().scan(module_path!()).register::<Leaf>()
}

fn generation(wiring: Builder, number: u64) -> App {
    let app = wiring.instance(Setting(number)).build().unwrap();
    app.start().unwrap();
    app
}

fn share_the_tree(first: &App, second: &App) -> bool {
    let [first, second] = [first, second].map(|app| app.get::<Leaf>().unwrap());
    assert_eq!((first.setting.0, second.setting.0), (1, 2));
    Arc::ptr_eq(&first.parent, &second.parent)
}
