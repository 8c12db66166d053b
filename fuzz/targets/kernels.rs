//! Hands libFuzzer's inputs to the body that the core's tests share.
#![no_main]

#[path = "../../rust/core/tests/common/mod.rs"]
mod common;
#[path = "../../rust/core/tests/fuzzed/mod.rs"]
mod fuzzed;

libfuzzer_sys::fuzz_target!(|data: &[u8]| fuzzed::kernels::check(data));
