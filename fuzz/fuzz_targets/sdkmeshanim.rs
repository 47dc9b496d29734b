#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| throng_fuzz::load("fuzz.sdkmesh_anim", bytes));
