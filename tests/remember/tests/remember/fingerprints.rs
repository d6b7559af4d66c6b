//! Values that differ never share a fingerprint, and equal values always do.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::BuildHasher;
use std::marker::PhantomData;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

use container::remember::{Digest, Fingerprint, Fingerprinter, Hashed};
use container::{Container, injectable, props};

use crate::support::memory;

#[track_caller]
fn assert_distinct<T: Fingerprint>(values: impl IntoIterator<Item = T>) {
    let mut seen = HashMap::new();
    for (position, value) in values.into_iter().enumerate() {
        assert_eq!(seen.insert(Digest::of(&value), position), None, "value {position} repeats a digest");
    }
    assert!(seen.len() > 1);
}

/// Every way to cut `text` in two.
fn cuts(text: &str) -> impl Iterator<Item = (String, String)> {
    (0..=text.len()).map(|at| (text[..at].to_owned(), text[at..].to_owned()))
}

#[test]
fn neighbouring_fields_do_not_run_together() {
    #[derive(Fingerprint)]
    struct Pair {
        left: String,
        right: String,
    }
    // Long enough to cross each size at which the hashing changes its method.
    for filler in ["a", "\0", "\u{1}"] {
        assert_distinct(cuts(&filler.repeat(600)).map(|(left, right)| Pair { left, right }));
    }
    assert_distinct([(None, Some(1_u8)), (Some(1), None), (Some(0), None), (None, Some(0)), (None, None)]);
}

#[test]
fn neighbouring_parameters_do_not_run_together() {
    #[injectable(remember, id = Join)]
    fn join(#[inject(prop)] left: String, #[inject(prop)] right: String) -> String {
        format!("{left}|{right}")
    }
    let app = Container::builder().register::<Join>().memory(memory()).build().unwrap();
    // Short keys are not hashed, and are padded with zeros. These lengths lie on both sides of the limit.
    for (left, right) in (0..70).flat_map(|length| cuts(&"\0".repeat(length)).collect::<Vec<_>>()) {
        let expected = format!("{left}|{right}");
        assert_eq!(*app.get_with::<String>(props! { left: left, right: right }).unwrap(), expected);
    }
}

#[test]
fn hand_written_fingerprints_without_lengths_do_not_run_together() {
    struct Careless(String);

    fn careless(text: &str, to: &mut Fingerprinter) {
        text.bytes().for_each(|byte| to.add(&byte));
    }
    impl Fingerprint for Careless {
        fn fingerprint(&self, to: &mut Fingerprinter) {
            careless(&self.0, to);
        }
    }
    #[derive(Fingerprint)]
    struct With(#[fingerprint(with = careless)] String, #[fingerprint(with = careless)] String);

    assert_distinct(cuts("aaaa").map(|(left, right)| (Careless(left), Careless(right))));
    assert_distinct(cuts("aaaa").map(|(left, right)| With(left, right)));
}

#[test]
fn variants_differ_even_with_equal_fields() {
    #[derive(Fingerprint)]
    enum Choice {
        Empty,
        Void,
        One(u8),
        Other(u8),
        Named { value: u8 },
    }
    assert_distinct([
        Choice::Empty,
        Choice::Void,
        Choice::One(0),
        Choice::Other(0),
        Choice::Named { value: 0 },
    ]);
    assert_distinct([Ok::<u8, u8>(1), Err(1)]);
    assert_distinct([None, Some(None), Some(Some(()))]);
}

trait Value: Fingerprint {}
impl<T: Fingerprint> Value for T {}

#[test]
fn types_differ_even_with_equal_names_and_bytes() {
    macro_rules! twin {
        () => {{
            #[derive(Fingerprint)]
            struct Twin(u8);
            (std::any::type_name::<Twin>(), Box::new(Twin(1)) as Box<dyn Value>)
        }};
    }
    let (first, second) = (twin!(), twin!());
    assert_eq!(first.0, second.0);
    assert_distinct::<Box<dyn Value>>([
        first.1,
        second.1,
        Box::new(1_u8),
        Box::new(1_i8),
        Box::new(true),
        Box::new([1_u8]),
        Box::new(Box::new(1_u8)),
        Box::new(Vec::<u8>::new()),
        Box::new(Vec::<u16>::new()),
        Box::new(String::new()),
        Box::new(""),
        Box::new(PhantomData::<u8>),
        Box::new(PhantomData::<u16>),
    ]);
}

#[test]
fn every_small_nested_list_has_its_own_fingerprint() {
    fn lists_of<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
        let pairs = items.iter().flat_map(|a| items.iter().map(|b| vec![a.clone(), b.clone()]));
        [vec![]].into_iter().chain(items.iter().map(|it| vec![it.clone()])).chain(pairs).collect()
    }
    // The items look like lengths, which is the hardest case.
    assert_distinct(lists_of(&lists_of(&lists_of(&[0_u8, 1]))));
    assert_distinct((0..300).map(|length| vec![(); length]));
    assert_distinct(
        [vec![], vec![(1, 2)], vec![(2, 1)], vec![(1, 1), (2, 2)]].map(BTreeMap::<u8, u8>::from_iter),
    );
}

#[test]
fn a_change_anywhere_in_a_large_value_shows() {
    let with_one_at = |at: usize| (0..700).map(|it| u16::from(it == at)).collect::<Vec<u16>>();
    assert_distinct((0..=700).map(with_one_at));
}

#[test]
fn values_that_compare_equal_but_print_differently_differ() {
    assert_distinct(["a/b", "a/b/", "a//b", "a/./b"].map(PathBuf::from));
    assert_distinct([0.0, -0.0, f64::NAN]);
    let (epoch, second) = (SystemTime::UNIX_EPOCH, Duration::from_secs(1));
    assert_distinct([epoch, epoch + second, epoch - second]);
    let mut spent = 1..=1;
    spent.next();
    assert_distinct([1..=1, spent]);
}

#[test]
fn equal_values_agree_however_they_were_made() {
    let mut roomy = String::with_capacity(100);
    roomy.push('a');
    assert_eq!(Digest::of(&roomy), Digest::of(&"a".to_owned()));
    let mut wrapped = VecDeque::from([2, 3]);
    wrapped.push_front(1);
    assert_eq!(Digest::of(&wrapped), Digest::of(&VecDeque::from([1, 2, 3])));
    assert_eq!(Digest::of(&BTreeSet::from([1, 2])), Digest::of(&BTreeSet::from([2, 1])));
    assert_eq!(Digest::of(&Arc::new(1)), Digest::of(&Arc::new(1)));
}

#[test]
fn the_derive_handles_generic_recursive_and_empty_types() {
    #[derive(Fingerprint)]
    struct Tree<T, const N: usize>([T; N], Vec<Tree<T, N>>);
    #[derive(Fingerprint)]
    struct Items<I: Iterator, Marker>(Vec<I::Item>, PhantomData<Marker>);
    #[derive(Fingerprint)]
    enum Never {}

    assert_distinct([Tree([1], vec![]), Tree([2], vec![]), Tree([1], vec![Tree([1], vec![])])]);
    let items = |list| Items::<std::str::Chars<'static>, std::fs::File>(list, PhantomData);
    assert_distinct([items(vec![]), items(vec!['a'])]);
    assert_distinct([Ok::<u8, Never>(0), Ok(1)]);
}

#[test]
fn hashed_walks_its_value_once_and_only_when_asked() {
    static WALKS: AtomicU32 = AtomicU32::new(0);
    struct Counted(u8);

    impl Fingerprint for Counted {
        fn fingerprint(&self, to: &mut Fingerprinter) {
            WALKS.fetch_add(1, Relaxed);
            to.add(&self.0);
        }
    }
    let value = Hashed::new(Counted(1));
    assert_eq!(WALKS.load(Relaxed), 0);
    assert_eq!(Digest::of(&value.clone()), Digest::of(&value));
    assert_eq!(WALKS.load(Relaxed), 1);
    assert_distinct([value, Hashed::new(Counted(2))]);
}

#[test]
fn a_digest_prints_as_hex_and_hashed_is_a_key_as_its_value_is() {
    let digest = Digest::of("a");
    assert_eq!(digest.to_string(), digest.as_bytes().map(|byte| format!("{byte:02x}")).concat());
    let paths = ["a/b", "a/b/"].map(|path| Hashed::new(PathBuf::from(path)));
    let state = std::hash::RandomState::new();
    assert_eq!(paths[0], paths[1]);
    assert_eq!(state.hash_one(&paths[0]), state.hash_one(paths[1].as_ref()));
}
