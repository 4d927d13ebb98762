//! What makes a type a request.

/// A request that a [`Design`] can run.
pub trait Operation:
    sealed::Perform<Self::Output> + Clone + Send + serde::de::DeserializeOwned + 'static
{
    type Output: serde::Serialize + 'static;
}

pub(super) mod sealed {
    use crate::api::{Design, problem::Failure};
    use crate::control::Control;

    /// Boxed, so that the engine is compiled once, and not again in each program that runs a
    /// request.
    pub type Running<'a, Output> =
        std::pin::Pin<Box<dyn Future<Output = Result<Output, Failure>> + 'a>>;

    pub trait Perform<Output> {
        fn perform<'a>(self, design: &'a Design, control: &'a Control) -> Running<'a, Output>;
    }
}

/// Generic code to run on an operation that is known only by its name.
pub(crate) trait Visitor {
    fn visit<O: Operation>(&mut self);
}

/// Declares a module's operations as `"name": Request => Output = function`, where the function is
/// an `async fn(&Design, Request, &Control) -> Result<Output, Failure>`. This also gives them to
/// JavaScript, typed.
macro_rules! operations {
    ($($name:literal: $request:ident => $output:ident = $function:path),* $(,)?) => {
        $(
            impl $crate::api::Operation for $request {
                type Output = $output;
            }

            impl $crate::api::operation::sealed::Perform<$output> for $request {
                #[inline(never)]
                fn perform<'a>(
                    self,
                    design: &'a $crate::api::Design,
                    control: &'a $crate::control::Control,
                ) -> $crate::api::operation::sealed::Running<'a, $output> {
                    Box::pin($function(design, self, control))
                }
            }
        )*

        pub(in $crate::api) fn visit(
            _name: &str,
            _visitor: &mut impl $crate::api::operation::Visitor,
        ) {
            $(if _name == $name {
                _visitor.visit::<$request>();
            })*
        }

        #[cfg(target_arch = "wasm32")]
        #[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
        const OPERATIONS: &str = concat!(
            "export interface Operations {\n",
            $(
                "  \"", $name, "\": { request: ", stringify!($request),
                "; result: ", stringify!($output), " };\n",
            )*
            "}"
        );
    };
}
