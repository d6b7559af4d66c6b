//! The macros of `container-di`. Use them through that crate, which re-exports them.
//!
//! An annotation passes through four stages: `attrs` parses what the attributes say, `model` joins
//! that with the item, `validate` refuses what makes no sense, and `emit`, which cannot fail, writes
//! the code. Before them, `conditions` settles any `cfg_attr` that the compiler has not. After a
//! mistake, `fallback` writes just enough to keep it from causing more errors.

#![forbid(unsafe_code)]

mod attrs;
mod conditions;
mod emit;
mod expand;
mod fallback;
mod guide;
mod model;
mod remember;
mod syntax;
mod validate;

use proc_macro::TokenStream;
use syn::parse_macro_input;

/// Lets the container build a struct by filling its fields.
///
/// `#[injectable(..)]`, below the derive, says what the struct supplies and when; it takes the
/// options of the [attribute macro](macro@injectable). A field without `#[inject(..)]` is filled
/// according to its type, which must implement `Dependency`: `Arc<K>`, `Option<Arc<K>>`, `Vec<Arc<K>>`,
/// `Group<K>`, `Lazy<K>`, `Provider<K>`, `Vec<Supplier<K>>`, `PerChild<K>`, `WeakContainer`,
/// `host::Handle`, or a type of your own.
///
/// | `#[inject(..)]` | The field's value |
/// |---|---|
/// | `get` | A clone of the best match for the field's own type. |
/// | `get(K)` | The best match for `K`, as the implementation that the field's `Arc` names. |
/// | `get(K, attr = a.b)`, `get(K, attr = method())` | A part of the best match for `K`, converted with `Into`. |
/// | `context`, `context(C, attr = ..)` | The context, or a part of it. |
/// | `name = "x"` | Narrows the lookup to that name. |
/// | `with = operator` | What an `Operator` gives. |
/// | `param = "db.url"`, `expr = "${db.host}:${db.port}"` | A setting, or text made of settings. `param = ""` reads them all. |
/// | `prop`, `prop = Key` | A prop, passed by the field's name or under a typed key. |
/// | `default`, `default = value` | The last resort, alone or beside any of the above. |
/// | `skip` | `Default::default()`; no prop sets it. |
/// | `inner` | In a decorator, the wrapped object. |
#[proc_macro_derive(Injectable, attributes(injectable, inject))]
pub fn derive_injectable(input: TokenStream) -> TokenStream {
    expand::derive_injectable(&parse_macro_input!(input)).into()
}

/// Annotates a struct, a function, or the `impl` block of a constructor.
///
/// A function's parameters are injected like [fields](macro@Injectable), and one of type `&Resolver`
/// can look things up by hand. It returns `T`, `Arc<K>`, `Box<K>`, or a `Result` of one. In an `impl`
/// block the constructor is the function marked `#[inject]`, or else `new`. `#[inject]` also works inside
/// `cfg_attr`, on a constructor and on a parameter.
///
/// | Option | Meaning |
/// |---|---|
/// | `kind = dyn Trait` | Supplies this kind too. Repeatable. |
/// | `kind = Struct` | Supplies that kind alone, converted with `Into`. |
/// | `context = C` | Applies only when the context is a `C`. |
/// | `name = "x"` | Is found only under that name. |
/// | `singleton`, `scoped` | Is built once, or once per child, and not at each lookup. |
/// | `priority = n` | Wins over lower priorities. The default is 0. |
/// | `when = f` | Applies only when `f(&Resolver)` gives `Ok(true)`. |
/// | `profile = "x"`, `profile = "!x"` | Exists only with that profile, or only without it. Repeatable: any one is enough. |
/// | `active = f` | Exists only if `f(&Startup)` gives `Ok(true)` during `build`. |
/// | `id = Name` | On a function: defines a marker type for `register`, `over` and `under`. |
/// | `args = Name` | Defines a struct of the required props, whose `inject` and `inject_async` build the type. |
/// | `init = f` | Runs `f(&mut Self)` once the object is made. |
/// | `close = f`, `close_async = f` | Runs `f(&Self, Outcome)` when the container closes. |
/// | `run = f` | On a singleton: a host awaits `f(&Self, CancellationToken)`. Needs the `host` feature. |
/// | `meta = value` | Attaches a value for a `Supplier` to show. Repeatable, with one value of each type. |
/// | `allow = Lint::Name` | Turns that warning off for this item. Repeatable. |
/// | `remember`, `persist` | Skips the body for known parameter values; `persist` keeps results on disk too. Each needs its feature. |
/// | `decorates = K`, `over = D`, `under = D` | Wraps whatever supplies `K`, outside or inside `D`. |
/// | `category = "x"` | Lets a scan select it. Repeatable. |
/// | `manual` | No scan registers it. |
/// | `input` | Is never built: a child supplies it. |
/// | `setup` | On a `fn(Builder) -> Builder`: a scan runs it. |
/// | `handler` | On a web handler: `build` checks its `Inject` parameters. |
/// | `crate = path` | Where the library is, if not at `::container`. |
///
/// A kind is a trait object, so a trait with an `async fn` needs `#[async_trait]`, from the
/// async-trait crate, or must return a `BoxFuture`.
#[proc_macro_attribute]
pub fn injectable(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::injectable(arguments.into(), parse_macro_input!(item)).into()
}

/// Makes a struct or enum usable as a context.
///
/// | Attribute | Meaning |
/// |---|---|
/// | `#[context(is = dyn Trait)]` | The type counts as this trait too. Repeatable, nearest first. |
/// | `#[context(base)]` on a field | The type counts as that field's context, and as its ancestors. The field is `Clone`, or an `Arc`. |
/// | `#[context(crate = path)]` | Where the library is, if not at `::container`. |
#[proc_macro_derive(Context, attributes(context))]
pub fn derive_context(input: TokenStream) -> TokenStream {
    expand::derive_context(&parse_macro_input!(input)).into()
}

/// Implements `Fingerprint` from the type, its variant and every field, so that the type can be a
/// parameter or the result of a remembered function.
///
/// | Attribute | Meaning |
/// |---|---|
/// | `#[fingerprint(with = f)]` on a field | Calls `f(&Field, &mut Fingerprinter)`, for a type from another crate. |
/// | `#[fingerprint(crate = path)]` | Where the library is, if not at `::container`. |
#[proc_macro_derive(Fingerprint, attributes(fingerprint))]
pub fn derive_fingerprint(input: TokenStream) -> TokenStream {
    remember::derive_fingerprint(parse_macro_input!(input)).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn guide_page(name: TokenStream) -> TokenStream {
    guide::page(&parse_macro_input!(name)).into()
}
