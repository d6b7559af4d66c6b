//! `#[derive(Fingerprint)]`.

use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Generics, Path, Result, Type, parse_quote};

use crate::emit::library;
use crate::syntax::{at, bare, mentions, mentions_parameter};

/// A struct, or one variant of an enum.
struct Shape<'a> {
    path: TokenStream,
    fields: &'a Fields,
    /// The `with = ..` of each field.
    functions: Vec<Option<Expr>>,
}

pub fn derive_fingerprint(input: DeriveInput) -> TokenStream {
    let (path, mistake) = match library_path(&input.attrs) {
        Ok(path) => (path, None),
        Err(error) => (None, Some(error)),
    };
    let library = library(path.as_ref());
    let ident = &input.ident;
    // After a mistake the trait is still implemented, so that its uses cause no more errors.
    let (shapes, error) = match mistake.map_or_else(|| shapes(&input), Err) {
        Ok(shapes) => (shapes, None),
        Err(error) => (Vec::new(), Some(error.into_compile_error())),
    };
    let body = error.is_none().then(|| body(&input, &shapes));
    let generics = bounded(&input, &shapes);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        #error
        const _: () = {
            use #library::__private::remember as __remember;

            #[automatically_derived]
            impl #parameters __remember::Fingerprint for #ident #arguments #bounds {
                fn fingerprint(&self, __to: &mut __remember::Fingerprinter) { #body }
                fn __is_delimited(&self) -> ::core::primitive::bool { true }
            }
        };
    }
}

fn body(input: &DeriveInput, shapes: &[Shape<'_>]) -> TokenStream {
    let arms = shapes.iter().enumerate().map(|(position, shape)| {
        let (path, members) = (&shape.path, shape.fields.members());
        let names: Vec<_> = (0..shape.fields.len()).map(|i| format_ident!("__field{i}")).collect();
        let position = Literal::usize_unsuffixed(position);
        let variant =
            matches!(input.data, Data::Enum(_)).then(|| quote!(__remember::add_variant(__to, #position);));
        let fields = shape.fields.iter().zip(&shape.functions).zip(&names).map(|((field, with), name)| {
            let ty = &field.ty;
            match with {
                Some(with) => {
                    quote_spanned!(at(with)=> __remember::add_with(__to, |__to| #with(#name, __to));)
                }
                None => quote_spanned!(at(ty)=> <#ty as __remember::Field>::add(#name, __to);),
            }
        });
        quote!(#path { #(#members: ref #names),* } => { #variant #(#fields)* })
    });
    quote! {
        __remember::add_type::<Self>(__to);
        match *self { #(#arms)* }
    }
}

fn shapes(input: &DeriveInput) -> Result<Vec<Shape<'_>>> {
    if let Some(lifetime) = input.generics.lifetimes().next() {
        let message = "only a `'static` type has a fingerprint: own the data, or share it through an `Arc`";
        return Err(Error::new_spanned(lifetime, message));
    }
    match &input.data {
        Data::Struct(data) => Ok(vec![shape(quote!(Self), &data.fields)?]),
        Data::Enum(data) => {
            let variants = data.variants.iter().map(|variant| {
                if let Some(attr) = own(&variant.attrs).next() {
                    return Err(Error::new_spanned(attr, "`#[fingerprint(with = ..)]` goes on a field"));
                }
                let ident = &variant.ident;
                shape(quote!(Self::#ident), &variant.fields)
            });
            variants.collect()
        }
        Data::Union(data) => Err(Error::new_spanned(
            data.union_token,
            "a union does not say which field it holds: use an enum",
        )),
    }
}

fn shape(path: TokenStream, fields: &Fields) -> Result<Shape<'_>> {
    let functions = fields.iter().map(|field| function(&field.attrs)).collect::<Result<_>>()?;
    Ok(Shape { path, fields, functions })
}

fn own(attrs: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attrs.iter().filter(|attr| attr.path().is_ident("fingerprint"))
}

/// The `path` of `#[fingerprint(crate = path)]` on the type.
fn library_path(attrs: &[Attribute]) -> Result<Option<Path>> {
    let mut path = None;
    for attr in own(attrs) {
        attr.parse_nested_meta(|option| {
            if !option.path.is_ident("crate") || path.is_some() {
                return Err(option.error("a type takes one `crate = path`; `with = ..` goes on a field"));
            }
            path = Some(option.value()?.parse()?);
            Ok(())
        })?;
    }
    Ok(path)
}

/// The `f` of `#[fingerprint(with = f)]` on a field.
fn function(attrs: &[Attribute]) -> Result<Option<Expr>> {
    let mut function = None;
    for attr in own(attrs) {
        attr.parse_nested_meta(|option| {
            if option.path.is_ident("skip") {
                return Err(option.error(
                    "no field can be skipped, since two values would share a fingerprint: move it out of \
                     this type, or write `with = function`",
                ));
            }
            if !option.path.is_ident("with") || function.is_some() {
                return Err(option.error("a field takes one option: write `with = function`"));
            }
            function = Some(match option.value()?.parse()? {
                Expr::Lit(text) => {
                    return Err(Error::new_spanned(text, "`with` names a function, without quotes"));
                }
                path @ Expr::Path(_) => path,
                other => parse_quote!((#other)),
            });
            Ok(())
        })?;
    }
    Ok(function)
}

/// The type's generics, with what its fields need. A parameter is bounded rather than the field's
/// whole type, because the bound of a recursive type would depend on itself.
fn bounded(input: &DeriveInput, shapes: &[Shape<'_>]) -> Generics {
    let mut generics = input.generics.clone();
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let predicates = &mut generics.make_where_clause().predicates;
    if !input.generics.params.is_empty() {
        predicates.push(parse_quote!(#ident #arguments: 'static));
    }
    let fields = shapes.iter().flat_map(|shape| shape.fields.iter().zip(&shape.functions));
    let types = fields.filter(|(_, with)| with.is_none()).map(|(field, _)| &field.ty);
    for ty in types.filter(|ty| mentions_parameter(ty, &input.generics)) {
        if is_phantom(ty) || has_projection(ty.to_token_stream(), &input.generics) {
            predicates.push(parse_quote!(#ty: __remember::Fingerprint));
            continue;
        }
        for parameter in input.generics.type_params().map(|parameter| &parameter.ident) {
            if mentions(ty, &|ident| ident == parameter) {
                predicates.push(parse_quote!(#parameter: __remember::Fingerprint));
            }
        }
    }
    generics
}

fn is_phantom(ty: &Type) -> bool {
    matches!(bare(ty), Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "PhantomData"))
}

/// Whether `tokens` hold a `T::Item` or a `<T as Trait>::Item`.
fn has_projection(tokens: TokenStream, generics: &Generics) -> bool {
    let mut after_parameter = false;
    tokens.into_iter().any(|token| {
        let found = match &token {
            TokenTree::Group(group) => has_projection(group.stream(), generics),
            TokenTree::Punct(punct) => after_parameter && punct.as_char() == ':',
            TokenTree::Ident(ident) => ident == "as",
            TokenTree::Literal(_) => false,
        };
        after_parameter = mentions_parameter(&token, generics);
        found
    })
}
