//! Flags that stand for the fields of the library's options.

/// Declares clap's struct of flags for a struct of options, such as `Settings`. Each flag has the
/// name and the type of one field there, and the method `set` copies them all. `..name: Flags`
/// takes in another such struct.
macro_rules! flags_for {
    ($options:ty => $(#[$about:meta])* $visible:vis struct $name:ident {
        $(..$group:ident: $flags:ty,)*
        $($(#[$flag:meta])* $field:ident: $kind:ty,)+
    }) => {
        #[derive(clap::Args)]
        $(#[$about])*
        $visible struct $name {
            $(#[command(flatten)] $group: $flags,)*
            $($(#[$flag])* $field: $kind,)+
        }

        impl $name {
            pub fn set(&self, mut options: $options) -> $options {
                $(options = self.$group.set(options);)*
                $(options.$field.clone_from(&self.$field);)+
                options
            }
        }
    };
}

pub(in crate::cli) use flags_for;
