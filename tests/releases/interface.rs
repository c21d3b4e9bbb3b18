//! Ways to list a library's interface so that the compiler checks it.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! typed {
    ($($item:path: $type:ty;)*) => { $(const _: $type = $item;)* };
}

macro_rules! fields {
    ($($owner:ident { $($field:ident: $type:ty),* $(,)? })*) => {
        $($(const _: fn(&mut $owner) -> &mut $type = |value| &mut value.$field;)*)*
    };
}

/// Each variant can be built, and matched.
macro_rules! variants {
    ($($owner:ident { $($variant:ident $(($type:ty))?),* $(,)? })*) => {
        $($(variants!($owner::$variant $($type)?);)*)*
    };
    ($owner:ident::$variant:ident) => {
        const _: () = assert!(matches!($owner::$variant, $owner::$variant));
    };
    ($owner:ident::$variant:ident $type:ty) => {
        const _: fn($type) -> bool = |held| matches!($owner::$variant(held), $owner::$variant(_));
    };
}

macro_rules! traits {
    ($($bound:path: $($type:ty),*;)*) => {
        $(const _: () = {
            const fn holds<T: $bound>() {}
            $(holds::<$type>();)*
        };)*
    };
}

pub(crate) use fields;
pub(crate) use traits;
pub(crate) use typed;
pub(crate) use variants;

pub trait Shared: Debug + Clone + Send + Sync + Unpin + 'static {}
impl<T: Debug + Clone + Send + Sync + Unpin + 'static> Shared for T {}

pub trait Plain: Shared + UnwindSafe + RefUnwindSafe {}
impl<T: Shared + UnwindSafe + RefUnwindSafe> Plain for T {}

pub trait Comparable: Plain + PartialEq {}
impl<T: Plain + PartialEq> Comparable for T {}

pub trait Written: Comparable + Serialize + JsonSchema {}
impl<T: Comparable + Serialize + JsonSchema> Written for T {}

pub trait Saved: Written + DeserializeOwned {}
impl<T: Written + DeserializeOwned> Saved for T {}
