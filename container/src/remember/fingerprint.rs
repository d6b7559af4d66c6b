//! Turns a value into a digest that no different value has.
//!
//! The bytes that are hashed can be read back in only one way. Every part has a fixed size or
//! starts with its length, and wherever the static type leaves the real type open, the real type is
//! written first. What a user's own code writes is hashed apart, so it cannot run into its neighbour.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::time::Instant;

use super::key::Key;

/// A value that a remembered function can take or return.
///
/// Two values must differ in fingerprint if any code can tell them apart. The derive sees to that:
/// it covers the type, the variant and every field. For a trait object, make this a supertrait.
///
/// ```
/// use container::remember::{Digest, Fingerprint, Fingerprinter};
/// use std::process::ExitStatus;
///
/// #[derive(Fingerprint)]
/// struct Job {
///     name: String,
///     // A type from another crate, which does not implement the trait.
///     #[fingerprint(with = status)]
///     status: ExitStatus,
/// }
///
/// fn status(status: &ExitStatus, to: &mut Fingerprinter) {
///     to.add(&status.to_string());
/// }
///
/// let job = |name: &str| Job { name: name.into(), status: ExitStatus::default() };
/// assert_eq!(Digest::of(&job("a")), Digest::of(&job("a")));
/// assert_ne!(Digest::of(&job("a")), Digest::of(&job("b")));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no fingerprint",
    note = "on a type of your own, write `#[derive(Fingerprint)]`; on a trait, make it a supertrait"
)]
pub trait Fingerprint: 'static {
    /// Adds everything that can be observed of this value.
    ///
    /// The type and the value's bounds are added for you. Within the value, add which case it is
    /// before what that case holds, and a list's length before its items.
    fn fingerprint(&self, to: &mut Fingerprinter);

    #[doc(hidden)]
    fn __type_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }

    /// Whether what `fingerprint` writes is known to show where it ends.
    #[doc(hidden)]
    fn __is_delimited(&self) -> bool {
        false
    }

    /// Adds the items of a slice, whose length is written already.
    #[doc(hidden)]
    fn __add_all(items: &[Self], to: &mut Fingerprinter)
    where
        Self: Sized,
    {
        items.iter().for_each(|item| to.add(item));
    }
}

/// The BLAKE3 hash of a value's fingerprint.
///
/// It covers the identity of types, so another executable may give an equal value another digest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digest(pub(super) [u8; 32]);

impl Digest {
    /// The digest of `value`.
    pub fn of<T: Fingerprint + ?Sized>(value: &T) -> Self {
        Summary::of(value).digest
    }

    /// The hash itself, as for a stamp in a file.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    /// The first 64 bits, for where a collision would do no harm.
    pub(super) fn short(&self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|index| self.0[index]))
    }
}

impl Hash for Digest {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.short());
    }
}

/// Prints 64 hex digits.
impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&blake3::Hash::from_bytes(self.0).to_hex())
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digest({self})")
    }
}

/// What one walk over a value finds out.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) digest: Digest,
    /// An estimate of the memory that the value keeps alive, shared parts included.
    pub(super) bytes: usize,
}

impl Summary {
    pub(super) fn of<T: Fingerprint + ?Sized>(value: &T) -> Self {
        let mut to = Fingerprinter::new();
        to.add_type(value.__type_id());
        to.hold_pointee(value, |to| value.fingerprint(to));
        Self { digest: to.digest(), bytes: to.held }
    }
}

/// Most keys fit in this many bytes, and are then hashed in one call with no allocation.
const BUFFER: usize = 512;

/// Collects the parts of a value for [`Fingerprint`].
pub struct Fingerprinter {
    buffer: [u8; BUFFER],
    filled: usize,
    /// Has everything that came before the buffer's contents.
    overflow: Option<Box<blake3::Hasher>>,
    /// The heap memory of the parts so far.
    held: usize,
    /// When the first large part came. Reading the clock would double the cost of a small key.
    slow_since: Option<Instant>,
}

impl Fingerprinter {
    /// Adds one part of the value.
    #[inline]
    pub fn add<T: Fingerprint + ?Sized>(&mut self, part: &T) {
        if is_unsized::<T>() {
            self.add_type(part.__type_id());
        }
        self.add_untyped(part);
    }

    #[inline]
    pub(super) fn new() -> Self {
        Self { buffer: [0; BUFFER], filled: 0, overflow: None, held: 0, slow_since: None }
    }

    /// Adds a part whose type follows from what is written already.
    #[inline]
    pub(super) fn add_untyped<T: Fingerprint + ?Sized>(&mut self, part: &T) {
        if part.__is_delimited() {
            part.fingerprint(self)
        } else {
            self.add_apart(&|to| part.fingerprint(to))
        }
    }

    /// Adds the digest of what `write` adds.
    pub(super) fn add_apart(&mut self, write: &dyn Fn(&mut Self)) {
        let mut apart = Self::new();
        write(&mut apart);
        self.write(&apart.digest().0);
        self.hold(apart.held);
        self.slow_since = self.slow_since.or(apart.slow_since);
    }

    #[inline]
    pub(super) fn add_type(&mut self, id: TypeId) {
        self.write(&type_number(id).to_le_bytes());
    }

    /// Writes seven bits to a byte, so that a few short strings fit in a verbatim key.
    #[inline]
    pub(super) fn add_length(&mut self, mut length: usize) {
        while length >= 0x80 {
            self.write(&[length as u8 | 0x80]);
            length >>= 7;
        }
        self.write(&[length as u8]);
    }

    #[inline]
    pub(super) fn add_bytes(&mut self, bytes: &[u8]) {
        self.add_length(bytes.len());
        self.hold(bytes.len());
        self.write(bytes);
    }

    /// Writes bytes whose number follows from what is written already.
    #[inline]
    pub(super) fn write(&mut self, bytes: &[u8]) {
        match self.buffer.get_mut(self.filled..self.filled + bytes.len()) {
            Some(free) => {
                free.copy_from_slice(bytes);
                self.filled += bytes.len();
            }
            None => self.write_past_buffer(bytes),
        }
    }

    #[inline(never)]
    fn write_past_buffer(&mut self, bytes: &[u8]) {
        self.start_clock();
        if bytes.len() > BUFFER {
            // BLAKE3 hashes several chunks at once only if they start at the beginning of its input.
            return self.write(blake3::hash(bytes).as_bytes());
        }
        self.overflow.get_or_insert_default().update(&self.buffer[..self.filled]);
        self.filled = 0;
        self.write(bytes);
    }

    #[inline]
    pub(super) fn hold(&mut self, bytes: usize) {
        self.held = self.held.saturating_add(bytes);
    }

    /// Counts the allocation of `pointee`, which `add` adds. Text and slices count their own.
    #[inline]
    pub(super) fn hold_pointee<T: ?Sized>(&mut self, pointee: &T, add: impl FnOnce(&mut Self)) {
        let before = self.held;
        add(self);
        let has_counted_itself = is_unsized::<T>() && self.held - before >= size_of_val(pointee);
        if !has_counted_itself {
            self.hold(size_of_val(pointee));
        }
    }

    pub(super) fn start_clock(&mut self) {
        self.slow_since.get_or_insert_with(Instant::now);
    }

    pub(super) fn slow_since(&self) -> Option<Instant> {
        self.slow_since
    }

    /// All that was added, if it is short enough to be a key without hashing.
    #[inline]
    pub(super) fn verbatim(&self) -> Option<Key> {
        if self.overflow.is_some() { None } else { Key::verbatim(&self.buffer, self.filled) }
    }

    /// The digest of all that was added. Nothing may be added afterwards.
    #[inline]
    pub(super) fn digest(&mut self) -> Digest {
        let rest = &self.buffer[..self.filled];
        Digest(match &mut self.overflow {
            None => blake3::hash(rest).into(),
            Some(overflow) => overflow.update(rest).finalize().into(),
        })
    }
}

impl fmt::Debug for Fingerprinter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fingerprinter").finish_non_exhaustive()
    }
}

const fn is_unsized<T: ?Sized>() -> bool {
    size_of::<&T>() > size_of::<&()>()
}

/// The compiler's hash of a type. Unlike a name, it tells apart two types that are spelled alike.
#[inline]
pub(super) fn type_number(id: TypeId) -> u64 {
    crate::base::TypeKey::hash_of(id)
}
