//! The WebAssembly part of the offline page. It runs in the page's worker, and answers one request at a time.
//!
//! The page holds the files and the steps of each edit, so all that is here can be made again after a crash.
#![cfg(target_family = "wasm")]

mod browse;
mod draft;
mod files;
mod host;
mod mend;
mod reply;
mod results;
mod session;

use std::cell::RefCell;

use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    static SESSION: RefCell<session::Session> = RefCell::default();
}

/// Has the cause of a panic reach the page, which would otherwise see only a trap.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| host::panicked(&panic.to_string())));
}

/// Answers a request. Both are JSON, as `page/protocol.ts` describes it.
#[wasm_bindgen]
pub fn ask(request: &str) -> String {
    SESSION.with_borrow_mut(|session| session.ask(request).to_string())
}
