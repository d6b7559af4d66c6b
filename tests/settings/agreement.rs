//! What the `config` crate reads has the same value here, in the same order.

use std::fmt::Debug;
use std::net::IpAddr;
use std::time::Duration;

use config::{Config, FileFormat};
use container::Container;
use fastrand::Rng;
use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::support::{assert_refused, container, from_file, load, parsed_by_config};

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Plain {
    a: i64,
    #[serde(default, alias = "z")]
    b: Option<bool>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Flat {
    a: Value,
    #[serde(flatten)]
    rest: IndexMap<String, Value>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
#[expect(dead_code)]
enum Untagged {
    Number(u64),
    Text(String),
    Many(Vec<Untagged>),
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(dead_code)]
enum Cache {
    Memory,
    Redis { url: String },
    Size(u32),
    Pair(u8, u8),
}

#[derive(Debug, Deserialize)]
#[serde(tag = "sort")]
#[expect(dead_code)]
enum Tagged {
    Disk { size: u32 },
}

fn random_value(rng: &mut Rng, depth: usize) -> Value {
    let scalars = json!([null, true, false, 0, 1, -1, 255, 70_000, i64::MIN, u64::MAX, 0.5, 2.0, -1.25e-3]);
    let texts = ["", "x", "7", "007", "1.5", "true", "off", "é\n\"", "::1"];
    match rng.usize(..if depth == 0 { 2 } else { 4 }) {
        0 => rng.choice(scalars.as_array().unwrap()).unwrap().clone(),
        1 => rng.choice(texts).into(),
        2 => (0..rng.usize(..4)).map(|_| random_value(rng, depth - 1)).collect(),
        _ => {
            let mut names = ["a", "b", "z", "/admin", "9", "10", "x.y"];
            rng.shuffle(&mut names);
            names[..rng.usize(..5)].iter().map(|name| (*name, random_value(rng, depth - 1))).collect()
        }
    }
}

/// The two readers of one set of settings, and how often they gave the same value.
struct Comparison {
    config: Config,
    app: Container,
    agreed: usize,
}

impl Comparison {
    fn new(config: Config) -> Self {
        Self { app: container(config.clone()), config, agreed: 0 }
    }

    /// With `may_refuse`, `T` is one that `config` rounds or guesses for, and an error here is right.
    #[track_caller]
    fn compare<T: DeserializeOwned + Debug>(&mut self, may_refuse: bool) {
        let Ok(theirs) = self.config.get::<T>("k") else { return };
        match self.app.param::<T>("k") {
            Ok(ours) => assert_eq!(format!("{ours:?}"), format!("{theirs:?}")),
            Err(_) if may_refuse => return,
            Err(error) => panic!("config reads {theirs:?}, but here {error}"),
        }
        self.agreed += 1;
    }
}

#[test]
fn random_settings_read_as_config_reads_them() {
    let mut agreed = 0;
    for seed in 0..1500 {
        let text = json!({ "k": random_value(&mut Rng::with_seed(seed), 3) }).to_string();
        let mut both = Comparison::new(parsed_by_config(&text, FileFormat::Json));
        both.compare::<Value>(false);
        both.compare::<Option<Vec<Value>>>(false);
        both.compare::<IndexMap<String, Value>>(false);
        both.compare::<IndexMap<u8, Value>>(false);
        both.compare::<Flat>(false);
        both.compare::<Untagged>(false);
        both.compare::<IpAddr>(false);
        both.compare::<char>(false);
        both.compare::<()>(false);
        both.compare::<Plain>(true);
        both.compare::<(Value, Value)>(true);
        both.compare::<Vec<u8>>(true);
        both.compare::<u64>(true);
        both.compare::<i32>(true);
        both.compare::<f32>(true);
        both.compare::<f64>(true);
        both.compare::<bool>(true);
        agreed += both.agreed;
    }
    assert!(agreed > 4000, "only {agreed} values were compared");
}

#[test]
fn each_form_that_serde_allows_reads_as_config_reads_it() {
    #[track_caller]
    fn same<T: DeserializeOwned + Debug>(toml: &str) {
        let mut both = Comparison::new(parsed_by_config(toml, FileFormat::Toml));
        both.compare::<T>(false);
        assert_eq!(both.agreed, 1, "config refuses {toml}");
    }
    for cache in [
        "k = 'memory'",
        "[k.memory]",
        "k.memory = true",
        "k.redis.url = 'u'",
        "k.size = '3'",
        "k.pair = [1, 2]",
    ] {
        same::<Cache>(cache);
    }
    same::<Tagged>("k = { size = 3, sort = 'Disk' }");
    same::<Duration>("k = [5, 0]");
    same::<Duration>("k = { secs = '5', nanos = 0 }");
    same::<Plain>("k = { a = 2.0, z = 'ON' }");
    same::<Vec<String>>("k = [1, 1.5, true, 1979-05-27]");
    same::<(u64, i8, f32, f64)>("k = ['18446744073709551615', -0.0, 0.1, -inf]");
    same::<IndexMap<String, String>>("[k]\n'/admin' = 'deny'\n'/' = 'allow'");
}

#[test]
fn sources_loads_what_config_loads() {
    #[track_caller]
    fn same(name: &str, text: &str, format: FileFormat) {
        let shown = |config: Config| config.try_deserialize::<Value>().unwrap().to_string();
        assert_eq!(shown(load(name, text, &[]).unwrap()), shown(parsed_by_config(text, format)), "{text}");
    }
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let text = json!({ "z": random_value(rng, 3), "a.b": random_value(rng, 2) }).to_string();
        same("a.json", &text, FileFormat::Json);
        // In YAML, `config` rounds this one.
        same("a.yaml", &text.replace(&u64::MAX.to_string(), "1"), FileFormat::Yaml);
    }
    same(
        "a.toml",
        "z = 0x1f\nd = 1979-05-27T07:32:00Z\n'a.b' = 1_000.5\n[[s]]\nq = '''\nx'''\n[[s]]",
        FileFormat::Toml,
    );
    same(
        "a.yml",
        "---\nz: &z [0x1f, ~, no, 1e3, '1', !!str 2]\nb: *z\n404: |\n  x\nl[0]: 1\n",
        FileFormat::Yaml,
    );
    same(
        "a.ini",
        "top = 1\n; note\n[z]\nb: 'x y '\na = u=v#w\ne =\n[db.pool]\nsize = \"3\"\n",
        FileFormat::Ini,
    );
}

#[test]
fn a_childs_settings_merge_in_the_order_that_config_gives() {
    let [lower, upper] =
        ["k = { z = 1, m = 2 }", "k = { a = 3, z = 4 }"].map(|it| parsed_by_config(it, FileFormat::Toml));
    let child = container(lower.clone()).child().config(upper.clone()).build().unwrap();
    let layered = Config::builder().add_source(lower).add_source(upper).build().unwrap();
    assert_eq!(
        child.param::<Value>("k").unwrap().to_string(),
        layered.get::<Value>("k").unwrap().to_string()
    );
}

#[test]
fn long_numbers_are_exact_or_refused() {
    let yaml = "id: 12345678901234567891\nzip: 01234\nphone: +4930123\nhash: 123e4567\nwide: 1e-60";
    let rounded = container(parsed_by_config(yaml, FileFormat::Yaml));
    assert_refused(rounded.param::<u64>("id"), &["kept exactly", "in quotes"]);
    assert_refused(rounded.param::<String>("id"), &["kept exactly", "in quotes"]);

    let app = from_file("a.yaml", yaml);
    assert_eq!(app.param::<u64>("id").unwrap(), 12_345_678_901_234_567_891);
    assert_eq!(app.param::<u16>("zip").unwrap(), 1234);
    for (key, text) in
        [("id", "12345678901234567891"), ("zip", "01234"), ("phone", "+4930123"), ("hash", "123e4567")]
    {
        assert_eq!(app.param::<String>(key).unwrap(), text);
    }
    assert_refused(app.param::<f64>("hash"), &["fits `f64`"]);
    assert_refused(app.param::<f32>("wide"), &["fits `f32`"]);
    assert_eq!(from_file("a.toml", format!("k = {}", u128::MAX)).param::<u128>("k").unwrap(), u128::MAX);
    assert_refused(from_file("a.json", r#"{"k": 9007199254740993.0}"#).param::<u64>("k"), &["kept exactly"]);
}

#[test]
fn a_float_read_as_text_keeps_its_point() {
    assert_eq!(from_file("a.toml", "k = 2.0").param::<String>("k").unwrap(), "2.0");
}

#[test]
fn the_empty_key_reads_all_the_settings() {
    #[derive(container::Injectable)]
    struct Everything(#[inject(param = "")] Plain);

    let all: Everything = from_file("a.toml", "a = 1").inject().unwrap();
    assert_eq!(format!("{:?}", all.0), "Plain { a: 1, b: None }");
    assert_refused(from_file("a.toml", "b = true").param::<Plain>(""), &["`a` is missing"]);
    assert_refused(from_file("a.toml", "a = 1").param::<u8>(""), &["the whole of the settings is a table"]);
}
