// Pass 1, for characters that show one clip: decodes and interpolates every joint.
//
// `page.sample_lanes` invocations share a character. On a GPU that is one for each joint, so
// neighbouring lanes read neighbouring tracks and keys, and write neighbouring entries.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<uniform> tally: Tally;
@group(0) @binding(2) var<storage> jobs: array<Job>;
@group(0) @binding(3) var<storage> words: array<u32>;
@group(0) @binding(4) var<storage> quads: array<vec4u>;
@group(0) @binding(5) var<storage, read_write> palettes: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let lanes = page.sample_lanes;
    if id.x / lanes >= tally.singles {
        return;
    }
    let job = jobs[id.x / lanes];
    for (var joint = id.x % lanes; joint < page.joint_count; joint += lanes) {
        store_local(job.slot * page.block_size, joint, sample_joint(job.cursor, joint));
    }
}
