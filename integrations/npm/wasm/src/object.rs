//! Plain JavaScript objects and byte arrays. `js-sys` would add 4 KB for these few calls.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type Object;
    #[wasm_bindgen(constructor)]
    fn new() -> Object;
    #[wasm_bindgen(method, indexing_setter)]
    fn set(this: &Object, key: &str, value: &JsValue);

    #[wasm_bindgen(typescript_type = "Uint8Array")]
    pub type Uint8Array;
    #[wasm_bindgen(constructor)]
    pub fn copy_of(bytes: &[u8]) -> Uint8Array;
    #[wasm_bindgen(method, js_name = set)]
    pub fn fill_from(this: &Uint8Array, bytes: &[u8]);
    #[wasm_bindgen(method)]
    pub fn subarray(this: &Uint8Array, start: usize, end: usize) -> Uint8Array;
}

pub fn with_entries(start: Option<JsValue>, entries: &[(&str, JsValue)]) -> JsValue {
    let object = start.map_or_else(Object::new, JsCast::unchecked_into);
    entries.iter().for_each(|(key, value)| object.set(key, value));
    object.into()
}

/// An object literal, which may start with `..other,`.
macro_rules! object {
    ($(..$start:expr,)? $($key:ident: $value:expr),* $(,)?) => {
        $crate::object::with_entries(None$(.or(Some($start)))?, &[$((stringify!($key), $value.into())),*])
    };
}

pub(crate) use object;
