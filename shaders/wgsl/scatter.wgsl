// Writes records all over a buffer with one dispatch, where a copy for each would cost a barrier
// each. An invocation for each word.

struct Patch {
    record_words: u32,
    record_count: u32,
    // The index of each record, and then the words of each.
    words: array<u32>,
}

@group(0) @binding(0) var<storage> changes: Patch;
@group(0) @binding(1) var<storage, read_write> destination: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = changes.record_words;
    if id.x / size < changes.record_count {
        let start = changes.words[id.x / size] * size;
        destination[start + id.x % size] = changes.words[changes.record_count + id.x];
    }
}
