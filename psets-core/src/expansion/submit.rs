//! How declarations reach the registry from every linked crate.

/// Submits `$value`, a constant of a type that `inventory` collects.
///
/// WebAssembly's linker leaves out a crate whose code nothing calls, and its entries with it, unless the crate exports
/// something. So there an empty function is exported as `$symbol`, a name that nothing else in the program has.
#[doc(hidden)]
#[macro_export]
macro_rules! __submit {
    ($symbol:expr, $value:expr $(,)?) => {
        $crate::expansion::inventory::submit! { $value }

        #[cfg(target_family = "wasm")]
        const _: () = {
            #[unsafe(export_name = $symbol)]
            extern "C" fn __keep() {}
        };
    };
}

/// Registers sets, all in one entry. That compiles faster than an entry for each.
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($symbol:expr, $($set:ty),* $(,)?) => {
        $crate::__submit!($symbol, $crate::expansion::Sets(&[$(<$set as $crate::PropertySet>::DECLARATION),*]));
    };
}
