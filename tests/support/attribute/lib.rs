//! The `#[test]` of tests/integration.rs.

use proc_macro::TokenStream;

/// Lists a function for `support::harness` to run.
#[proc_macro_attribute]
pub fn test(_: TokenStream, mut function: TokenStream) -> TokenStream {
    let words: Vec<String> = function.clone().into_iter().map(|token| token.to_string()).collect();
    let is_unknown =
        |word: &String| word.starts_with("[ignore") || word.starts_with("[should_panic");
    assert!(
        !words.iter().any(is_unknown),
        "this harness has no #[ignore] or #[should_panic]; see support::skip"
    );
    let name = words.iter().skip_while(|word| *word != "fn").nth(1).expect("a test is a function");
    let entry = format!(
        "inventory::submit! {{ crate::support::harness::Test {{ module: module_path!(), name: \
         {name:?}, run: {name} }} }}"
    );
    function.extend(entry.parse::<TokenStream>());
    function
}
