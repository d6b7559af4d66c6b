//! The lookups that `Container` and `Resolver` have in common.

/// Expands to the lookup methods, for a type with `frame()` and `asking_field()`.
macro_rules! lookups {
    () => {
        /// The best match for `K`.
        ///
        /// # Errors
        /// If nothing supplies `K`, or it or anything it needs cannot be built.
        #[doc(alias("resolve", "get_one", "get_bean", "get_service"))]
        #[inline]
        pub fn get<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            match lookup::constant(&self.frame()) {
                Some(object) => Ok(Arc::clone(object)),
                None => self.get_in_frame(),
            }
        }

        // Kept apart, so that `get` need not lay a frame out in memory.
        #[inline(never)]
        fn get_in_frame<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            lookup::get(&self.frame(), self.asking_field())
        }

        /// The best match for `K`, or `None` if nothing matches.
        ///
        /// # Errors
        /// If something matches but cannot be built, even for want of a dependency.
        pub fn get_optional<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Option<Arc<K>>> {
            lookup::get_optional(&self.frame(), None, &Field::PLAIN)
        }

        /// The best match for `K` among the registrations called `name`.
        ///
        /// # Errors
        /// As [`get`](Self::get). An unnamed registration never stands in.
        pub fn get_named<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Result<Arc<K>> {
            lookup::get_named(&self.frame(), Some(name), self.asking_field())
        }

        /// The best match for `K` under `name`, or `None` if nothing matches. A miss costs no more
        /// than a hit, so the name can come from a request.
        ///
        /// # Errors
        /// As [`get_optional`](Self::get_optional).
        pub fn get_optional_named<K: ?Sized + Send + Sync + 'static>(
            &self,
            name: &str,
        ) -> Result<Option<Arc<K>>> {
            lookup::get_optional(&self.frame(), Some(name), &Field::PLAIN)
        }

        /// The best match for `K` that is not a ready instance, built afresh with `props` in the
        /// place of fields. No cache is read or filled for it. Empty props make a plain `get`.
        ///
        /// # Errors
        /// As [`get`](Self::get), and if a prop is unknown or of the wrong type, or the winner has
        /// a close hook.
        pub fn get_with<K: ?Sized + Send + Sync + 'static>(&self, props: Props) -> Result<Arc<K>> {
            lookup::get_with(&self.frame(), None, props, self.asking_field())
        }

        /// Every unnamed match for `K`: a parent's first, then by ascending priority, then in the
        /// order of registration.
        ///
        /// # Errors
        /// If a member cannot be built.
        pub fn get_all<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Vec<Arc<K>>> {
            lookup::get_all(&self.frame(), None, &Field::PLAIN)
        }

        /// Every match for `K` that is called `name`, ordered as in [`get_all`](Self::get_all).
        ///
        /// # Errors
        /// If a member cannot be built.
        pub fn get_all_named<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Result<Vec<Arc<K>>> {
            lookup::get_all(&self.frame(), Some(name), &Field::PLAIN)
        }

        /// The best match for `K` under each name, ordered as in [`get_all`](Self::get_all).
        ///
        /// # Errors
        /// If a member cannot be built.
        pub fn get_group<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Group<K>> {
            lookup::get_group(&self.frame()).map(Group::new)
        }

        /// Every unnamed match for `K` and the best match under each name, ordered as in
        /// [`get_all`](Self::get_all). None is built.
        ///
        /// # Errors
        /// If a predicate fails, or the best match under some name is ambiguous.
        pub fn suppliers<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Vec<$crate::Supplier<K>>> {
            $crate::Supplier::list(&self.frame())
        }

        /// Borrows an instance or a singleton, with no reference counting.
        ///
        /// # Errors
        /// As [`get`](Self::get), and [`WrongType`](crate::ErrorKind::WrongType) if the winner is
        /// scoped or transient.
        #[inline]
        pub fn get_ref<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            match lookup::constant::<K>(&self.frame()) {
                Some(object) => Ok(object),
                None => self.get_ref_in_frame(),
            }
        }

        #[inline(never)]
        fn get_ref_in_frame<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            lookup::get_ref(&self.frame())
        }

        /// The setting `key`, such as `db.url` or `hosts[0]`, as a `T`. A missing key is `None` to an
        /// `Option`.
        ///
        /// # Errors
        /// [`Config`](crate::ErrorKind::Config) if the key is missing or its value does not fit.
        #[cfg(feature = "config")]
        pub fn param<T: serde_core::de::DeserializeOwned>(&self, key: &str) -> Result<T> {
            lookup::param(&self.frame(), key, self.asking_field().has_default)
        }

        /// Builds a `T` for the caller to own, whether or not it is registered. No decorator wraps
        /// it, and no close hook runs for it.
        ///
        /// # Errors
        /// If a field cannot be filled, or the constructor fails.
        #[inline]
        pub fn inject<T: Injectable>(&self) -> Result<T> {
            lookup::inject(&self.frame())
        }

        /// As [`inject`](Self::inject), with `props` in the place of fields.
        ///
        /// # Errors
        /// As [`inject`](Self::inject), and if a prop is unknown or of the wrong type.
        pub fn inject_with<T: Injectable>(&self, props: Props) -> Result<T> {
            lookup::inject_with(&self.frame(), props)
        }

        /// Calls `function` with its parameters filled as fields of their types would be.
        ///
        /// # Errors
        /// If a parameter cannot be filled. The function is then not called.
        #[track_caller]
        pub fn call<F: InjectFnOnce<Args>, Args: Arguments>(&self, function: F) -> Result<F::Output> {
            let label = $crate::lookups::call_label();
            $crate::lookups::arguments::<Args>(&self.frame(), label)
                .map(|arguments| function.apply_once(arguments))
        }

        /// The context, if it is a `C` or descends from one.
        pub fn context<C: ?Sized + Context>(&self) -> Option<Arc<C>> {
            self.frame().context()
        }

        /// As [`get`](Self::get), awaiting the async parts.
        ///
        /// # Errors
        /// As `get`.
        #[cfg(feature = "async")]
        pub async fn get_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<K>> {
            if let Some(object) = lookup::constant(&self.frame()) {
                return Ok(Arc::clone(object));
            }
            let future = lookup::get_async(&self.frame(), None, self.asking_field());
            future.await
        }

        /// As [`get_optional`](Self::get_optional), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_optional`.
        #[cfg(feature = "async")]
        pub async fn get_optional_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Option<Arc<K>>> {
            let future = lookup::get_optional_async(&self.frame(), None);
            future.await
        }

        /// As [`get_named`](Self::get_named), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_named`.
        #[cfg(feature = "async")]
        pub async fn get_named_async<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Result<Arc<K>> {
            let future = lookup::get_async(&self.frame(), Some(name), self.asking_field());
            future.await
        }

        /// As [`get_optional_named`](Self::get_optional_named), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_optional_named`.
        #[cfg(feature = "async")]
        pub async fn get_optional_named_async<K: ?Sized + Send + Sync + 'static>(
            &self,
            name: &str,
        ) -> Result<Option<Arc<K>>> {
            let future = lookup::get_optional_async(&self.frame(), Some(name));
            future.await
        }

        /// As [`get_all_named`](Self::get_all_named), awaiting the async parts, one member after another.
        ///
        /// # Errors
        /// As `get_all_named`.
        #[cfg(feature = "async")]
        pub async fn get_all_named_async<K: ?Sized + Send + Sync + 'static>(
            &self,
            name: &str,
        ) -> Result<Vec<Arc<K>>> {
            let future = lookup::get_all_async(&self.frame(), Some(name));
            future.await
        }

        /// As [`get_with`](Self::get_with), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_with`.
        #[cfg(feature = "async")]
        pub async fn get_with_async<K: ?Sized + Send + Sync + 'static>(
            &self,
            props: Props,
        ) -> Result<Arc<K>> {
            let future = lookup::get_with_async(&self.frame(), None, props, self.asking_field());
            future.await
        }

        /// As [`get_all`](Self::get_all), awaiting the async parts, one member after another.
        ///
        /// # Errors
        /// As `get_all`.
        #[cfg(feature = "async")]
        pub async fn get_all_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Vec<Arc<K>>> {
            let future = lookup::get_all_async(&self.frame(), None);
            future.await
        }

        /// As [`get_group`](Self::get_group), awaiting the async parts, one member after another.
        ///
        /// # Errors
        /// As `get_group`.
        #[cfg(feature = "async")]
        pub async fn get_group_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Group<K>> {
            let future = lookup::get_group_async(&self.frame());
            future.await.map(Group::new)
        }

        /// As [`suppliers`](Self::suppliers), awaiting the async parts of their predicates.
        ///
        /// # Errors
        /// As `suppliers`.
        #[cfg(feature = "async")]
        pub async fn suppliers_async<K: ?Sized + Send + Sync + 'static>(
            &self,
        ) -> Result<Vec<$crate::Supplier<K>>> {
            let fields = const { &[Field { declare: |needs| _ = needs.suppliers::<K>(), ..Field::PLAIN }] };
            lookup::resolve_async(self.frame(), fields, $crate::Supplier::list).await
        }

        /// As [`get_ref`](Self::get_ref), awaiting the async parts.
        ///
        /// # Errors
        /// As `get_ref`.
        #[cfg(feature = "async")]
        pub async fn get_ref_async<K: ?Sized + Send + Sync + 'static>(&self) -> Result<&K> {
            lookup::get_ref_async(self.frame()).await
        }

        /// As [`inject`](Self::inject), awaiting the async parts.
        ///
        /// # Errors
        /// As `inject`.
        #[cfg(feature = "async")]
        pub async fn inject_async<T: Injectable>(&self) -> Result<T> {
            lookup::inject_async(self.frame(), None).await
        }

        /// As [`inject_with`](Self::inject_with), awaiting the async parts.
        ///
        /// # Errors
        /// As `inject_with`.
        #[cfg(feature = "async")]
        pub async fn inject_with_async<T: Injectable>(&self, props: Props) -> Result<T> {
            lookup::inject_async(self.frame(), Some(Box::new(props))).await
        }

        /// As [`call`](Self::call), awaiting the async parts of the parameters. If `function`
        /// returns a future, that is the result, still to be awaited.
        ///
        /// # Errors
        /// As `call`.
        #[cfg(feature = "async")]
        #[track_caller]
        // `Send` is declared: the compiler cannot infer it when a parameter is a trait object.
        pub fn call_async<F: InjectFnOnce<Args> + Send, Args: Arguments>(
            &self,
            function: F,
        ) -> impl Future<Output = Result<F::Output>> + Send {
            let label = $crate::lookups::call_label();
            async move {
                let call = |frame: &$crate::Frame<'_>| {
                    $crate::lookups::arguments::<Args>(frame, label)
                        .map(|arguments| function.apply_once(arguments))
                };
                lookup::resolve_async(self.frame(), Args::FIELDS, call).await
            }
        }
    };
}

pub(crate) use lookups;

use crate::base::{Label, Result, Site, Subject};
use crate::inject::Arguments;
use crate::run::Frame;

/// The arguments for the function that `label` names.
pub(crate) fn arguments<Args: Arguments>(frame: &Frame<'_>, label: Label) -> Result<Args> {
    frame.scope.ensure_open()?;
    let arguments = Args::resolve(frame).map_err(|error| error.leaving(label))?;
    frame.ensure_still_open().map(|()| arguments)
}

/// What messages call the function that is passed to `call`.
#[track_caller]
pub(crate) fn call_label() -> Label {
    Label { subject: Subject::Function("call"), site: Site::caller() }
}
