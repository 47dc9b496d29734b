// Finds the joints of this page that something is attached to. An invocation for each link.

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<storage> joints: array<Joint>;
@group(0) @binding(2) var<storage, read_write> palettes: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> links: array<Link>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x < arrayLength(&links) && links[id.x].is_used != 0u && links[id.x].page == page.id {
        let block = links[id.x].slot * page.block_size;
        links[id.x].joint_to_parent = chain(block, links[id.x].joint, NONE);
    }
}
