// Counts the characters in each bin, and before each of its runs. A workgroup for each bin.
//
// Counting, where an atomic append would do, keeps characters in the order of their slots. Surfaces
// that blend or tie in depth then look the same in every frame.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<storage, read_write> runs: array<Run>;
@group(0) @binding(2) var<storage, read_write> totals: array<u32, MAX_BINS>;

var<workgroup> counts: array<u32, WORKGROUP>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let run_count = runs_in_bin(page);
    let share = (run_count + WORKGROUP - 1u) / WORKGROUP;
    let own = group.x * run_count + min(vec2(lane, lane + 1u) * share, vec2(run_count));

    var count = 0u;
    for (var run = own.x; run < own.y; run++) {
        count += countOneBits(runs[run].marks);
    }
    counts[lane] = count;
    workgroupBarrier();

    var before = 0u;
    for (var earlier = 0u; earlier < lane; earlier++) {
        before += counts[earlier];
    }
    for (var run = own.x; run < own.y; run++) {
        let members = runs[run].marks;
        runs[run] = Run(0u, members, before);
        before += countOneBits(members);
    }
    if lane == WORKGROUP - 1u {
        totals[group.x] = before;
    }
}
