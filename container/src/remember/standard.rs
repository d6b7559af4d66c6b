//! The fingerprints of the standard library's types, and of [`Group`].
//!
//! Cells, locks and atomics have none, because they can change after they are hashed. Unordered
//! collections have none, because equal ones can be iterated in different orders.

use std::borrow::Cow;
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BTreeSet, LinkedList, VecDeque};
use std::convert::Infallible;
use std::ffi::{CStr, CString, OsStr, OsString};
use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::{NonZero, Saturating, Wrapping};
use std::ops::{Bound, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::fingerprint::{Digest, Fingerprint, Fingerprinter};
use crate::Group;

/// Each row is `[generics] Type => |value, to| body;`, and each body must show where it ends.
macro_rules! delimited {
    ($([$($generics:tt)*] $type:ty => |$value:pat_param, $to:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> Fingerprint for $type {
            #[inline]
            fn fingerprint(&self, $to: &mut Fingerprinter) {
                let $value = self;
                $body
            }

            #[inline]
            fn __is_delimited(&self) -> bool {
                true
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => {delimited! {$(
        [] $type => |number, to| to.write(&number.to_le_bytes());
        [] NonZero<$type> => |number, to| to.add(&number.get());
    )*}};
}

macro_rules! tuples {
    ($(($($index:tt $type:ident),+))*) => {delimited! {$(
        [$($type: Fingerprint),+] ($($type,)+) => |tuple, to| { $(to.add(&tuple.$index);)+ };
    )*}};
}

integers!(u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Fingerprint for u8 {
    #[inline]
    fn fingerprint(&self, to: &mut Fingerprinter) {
        to.write(&[*self]);
    }

    #[inline]
    fn __is_delimited(&self) -> bool {
        true
    }

    #[inline]
    fn __add_all(items: &[u8], to: &mut Fingerprinter) {
        to.write(items);
    }
}

tuples! {
    (0 A)
    (0 A, 1 B)
    (0 A, 1 B, 2 C)
    (0 A, 1 B, 2 C, 3 D)
    (0 A, 1 B, 2 C, 3 D, 4 E)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G, 7 H)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G, 7 H, 8 I)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G, 7 H, 8 I, 9 J)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G, 7 H, 8 I, 9 J, 10 K)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F, 6 G, 7 H, 8 I, 9 J, 10 K, 11 L)
}

// Scalars. Floats go by their bits, since `0.0` and `-0.0` are equal but print differently.
delimited! {
    [] () => |_, _| ();
    [] Infallible => |_, _| ();
    [T: ?Sized + 'static] PhantomData<T> => |_, _| ();
    [] bool => |flag, to| to.add(&u8::from(*flag));
    [] char => |letter, to| to.add(&u32::from(*letter));
    [] f32 => |number, to| to.add(&number.to_bits());
    [] f64 => |number, to| to.add(&number.to_bits());
    [] NonZero<u8> => |number, to| to.add(&number.get());
    [] Ordering => |ordering, to| to.add(&(*ordering as i8));
    [T: Fingerprint] Wrapping<T> => |number, to| to.add(&number.0);
    [T: Fingerprint] Saturating<T> => |number, to| to.add(&number.0);
    [T: Fingerprint] Reverse<T> => |reversed, to| to.add(&reversed.0);
    [] Digest => |digest, to| to.write(&digest.0);
    [] Duration => |duration, to| to.add(&(duration.as_secs(), duration.subsec_nanos()));
    [] SystemTime => |time, to| {
        to.add(&time.duration_since(SystemTime::UNIX_EPOCH).map_err(|before| before.duration()))
    };
}

// Text. A path goes by its bytes, since `a/b` and `a/b/` are equal but print differently.
delimited! {
    [] str => |text, to| to.add_bytes(text.as_bytes());
    [] OsStr => |text, to| to.add_bytes(text.as_encoded_bytes());
    [] CStr => |text, to| to.add_bytes(text.to_bytes());
    [] Path => |path, to| path.as_os_str().fingerprint(to);
    [] CString => |text, to| text.as_c_str().fingerprint(to);
    [] String => |text, to| {
        to.hold(text.capacity() - text.len());
        text.as_str().fingerprint(to)
    };
    [] OsString => |text, to| {
        to.hold(text.capacity().saturating_sub(text.len()));
        text.as_os_str().fingerprint(to)
    };
    [] PathBuf => |path, to| {
        to.hold(path.capacity().saturating_sub(path.as_os_str().len()));
        path.as_path().fingerprint(to)
    };
}

// Pointers.
delimited! {
    [T: Fingerprint + ?Sized] &'static T => |pointer, to| to.add(&**pointer);
    [T: Fingerprint + ?Sized] Box<T> => |pointer, to| to.hold_pointee(&**pointer, |to| to.add(&**pointer));
    [T: Fingerprint + ?Sized] Arc<T> => |pointer, to| {
        to.hold(2 * size_of::<usize>());
        to.hold_pointee(&**pointer, |to| to.add(&**pointer))
    };
    [T: Fingerprint + ToOwned + ?Sized] Cow<'static, T> => |pointer, to| to.add(&**pointer);
}

// Choices.
delimited! {
    [T: Fingerprint] Option<T> => |option, to| match option {
        None => to.add_length(0),
        Some(value) => add_case(to, 1, value),
    };
    [T: Fingerprint, E: Fingerprint] Result<T, E> => |result, to| match result {
        Ok(value) => add_case(to, 0, value),
        Err(error) => add_case(to, 1, error),
    };
    [T: Fingerprint] Bound<T> => |bound, to| match bound {
        Bound::Unbounded => to.add_length(0),
        Bound::Included(value) => add_case(to, 1, value),
        Bound::Excluded(value) => add_case(to, 2, value),
    };
}

// Ranges. An inclusive range that has been iterated to its end keeps its bounds, but is empty.
delimited! {
    [] RangeFull => |_, _| ();
    [T: Fingerprint] RangeFrom<T> => |range, to| to.add(&range.start);
    [T: Fingerprint] RangeTo<T> => |range, to| to.add(&range.end);
    [T: Fingerprint] RangeToInclusive<T> => |range, to| to.add(&range.end);
    [T: Fingerprint] Range<T> => |range, to| {
        to.add(&range.start);
        to.add(&range.end)
    };
    [T: Fingerprint + PartialOrd] RangeInclusive<T> => |range, to| {
        to.add(range.start());
        to.add(range.end());
        to.add(&range.is_empty())
    };
}

// Addresses.
delimited! {
    [] Ipv4Addr => |address, to| to.write(&address.octets());
    [] Ipv6Addr => |address, to| to.write(&address.octets());
    [] SocketAddrV4 => |address, to| to.add(&(*address.ip(), address.port()));
    [] SocketAddrV6 => |address, to| {
        to.add(&(*address.ip(), address.port(), address.flowinfo(), address.scope_id()))
    };
    [] IpAddr => |address, to| match address {
        IpAddr::V4(address) => add_case(to, 0, address),
        IpAddr::V6(address) => add_case(to, 1, address),
    };
    [] SocketAddr => |address, to| match address {
        SocketAddr::V4(address) => add_case(to, 0, address),
        SocketAddr::V6(address) => add_case(to, 1, address),
    };
}

// Collections.
delimited! {
    [T: Fingerprint, const N: usize] [T; N] => |items, to| T::__add_all(items, to);
    [T: Fingerprint] [T] => |items, to| {
        to.add_length(items.len());
        to.hold(size_of_val(items));
        T::__add_all(items, to)
    };
    [T: Fingerprint] Vec<T> => |items, to| {
        to.hold((items.capacity() - items.len()) * size_of::<T>());
        items.as_slice().fingerprint(to)
    };
    [T: Fingerprint] VecDeque<T> => |items, to| add_items(to, items.iter(), items.capacity() * size_of::<T>());
    [T: Fingerprint] LinkedList<T> => |items, to| {
        add_items(to, items.iter(), items.len() * size_of::<(T, [usize; 2])>())
    };
    [T: Fingerprint] BTreeSet<T> => |items, to| add_items(to, items.iter(), tree_bytes::<T>(items.len()));
    [K: Fingerprint, V: Fingerprint] BTreeMap<K, V> => |map, to| {
        add_items(to, map.keys(), tree_bytes::<(K, V)>(map.len()));
        add_items(to, map.values(), 0)
    };
    [K: Fingerprint + ?Sized] Group<K> => |group, to| {
        add_items(to, group.iter().map(|(_, member)| member), group.len() * size_of::<(&str, Arc<K>)>());
        group.iter().for_each(|(name, _)| name.fingerprint(to))
    };
}

fn add_case(to: &mut Fingerprinter, case: usize, value: &impl Fingerprint) {
    to.add_length(case);
    to.add(value);
}

fn add_items<'a, T: Fingerprint>(
    to: &mut Fingerprinter,
    items: impl ExactSizeIterator<Item = &'a T>,
    allocated: usize,
) {
    to.add_length(items.len());
    to.hold(allocated);
    items.for_each(|item| to.add(item));
}

/// A B-tree's nodes have eleven places each, and may be half empty.
fn tree_bytes<T>(length: usize) -> usize {
    length.div_ceil(6) * size_of::<([T; 11], [usize; 2])>()
}
