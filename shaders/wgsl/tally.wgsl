// Sizes the indirect dispatches from the jobs that were listed, and clears the counts for the next
// frame. One invocation.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<storage, read_write> counts: array<u32, 2>;
@group(0) @binding(2) var<storage, read_write> tally: Tally;

fn workgroups(invocations: u32) -> vec3u {
    return vec3((invocations + WORKGROUP - 1u) / WORKGROUP, 1u, 1u);
}

@compute @workgroup_size(1)
fn main() {
    let singles = counts[0];
    let blends = counts[1];
    let total = singles + blends;
    tally = Tally(
        workgroups(singles * page.sample_lanes), singles,
        workgroups(blends * page.sample_lanes), blends,
        workgroups(total * page.hierarchy_lanes), total,
        workgroups(total), page.slot_count - blends,
    );
    counts = array(0u, 0u);
}
