// Places each attached character. An invocation for each link walks up to the character that is
// attached to nothing, so one dispatch serves any depth.

@group(0) @binding(0) var<storage> links: array<Link>;
@group(0) @binding(1) var<storage, read_write> instances: array<Instance>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&links) || links[id.x].is_used == 0u {
        return;
    }
    var child_to_root = IDENTITY;
    var root = NONE;
    for (var at = id.x; at != NONE; at = links[at].next) {
        let child_to_parent = compose(links[at].joint_to_parent, links[at].child_to_joint);
        child_to_root = compose(child_to_parent, child_to_root);
        root = links[at].parent;
    }
    let child = links[id.x].child;
    instances[child].model_to_origin = compose(instances[root].model_to_origin, child_to_root);
    instances[child].origin = instances[root].origin;
}
