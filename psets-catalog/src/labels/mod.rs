//! The labels that the standard lacks, with a feature for each language. The tables are generated.

/// Registers the tables of each language whose feature is on. The others are not even read by the compiler.
macro_rules! languages {
    ($($feature:literal: $language:literal from $origin:ident,)*) => {$(
        #[cfg(feature = $feature)]
        psets_core::expansion::submit! {
            symbol!($language),
            psets_core::expansion::LabelTable {
                module: module_path!(),
                language: $language,
                origin: psets_core::LabelOrigin::$origin,
                sets: include_str!(concat!($language, "/sets.tsv")),
                properties: include_str!(concat!($language, "/properties.tsv")),
                items: include_str!(concat!($language, "/items.tsv")),
            }
        }
    )*};
}

languages! {
    "labels-de": "de" from Model,
    "labels-es": "es" from BuildingSmart,
    "labels-fr": "fr" from Model,
    "labels-ja": "ja" from Model,
    "labels-nl": "nl" from BuildingSmart,
    "labels-pt": "pt" from BuildingSmart,
    "labels-pt-br": "pt-BR" from BuildingSmart,
    "labels-ro": "ro" from BuildingSmart,
    "labels-tr": "tr" from BuildingSmart,
    "labels-zh": "zh" from Model,
}
