#![no_main]

use throng_fuzz::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut source = Source::new(bytes);
    let options = source.options();
    throng_fuzz::bake(&source.model(), &options);
});
