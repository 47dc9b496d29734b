// A box around a posed character.

// The lowest and highest corner of a box.
struct ThrongBounds {
    low: vec3f,
    high: vec3f,
}

// Each palette entry carries along the box of the vertices that it pulls, swollen by as much as the
// morph targets can move them. A linearly skinned vertex is a mean of points in those boxes.
fn throng_block_bounds(block: u32) -> ThrongBounds {
    let rig = throng_draw.rig;
    if rig.box_count == 0u {
        return ThrongBounds();
    }
    var swell = 0.0;
    if rig.swell != 0u {
        swell = throng_palettes[block + rig.swell].x;
    }
    var low = vec3f(3e38);
    var high = vec3f(-3e38);
    for (var index = 0u; index < rig.box_count; index++) {
        // The centre and the entry, then the half size and how far a swell of 1 reaches.
        let first = throng_geometry[rig.box_table + 2u * index];
        let second = throng_floats(rig.box_table + 2u * index + 1u);
        let m = throng_palette_entry(block, first.w);
        let center = vec4f(bitcast<vec3f>(first.xyz), 1.0) * m;
        let half_size = second.xyz + second.w * swell;
        let extent = half_size * mat3x3f(abs(m[0].xyz), abs(m[1].xyz), abs(m[2].xyz));
        low = min(low, center - extent);
        high = max(high, center + extent);
    }
    // Dual quaternions can leave that hull, but not the ball around it times the bulge.
    if rig.rotations != 0u && rig.bulge > 1.0 {
        let center = (low + high) / 2.0;
        let radius = distance(center, high) * rig.bulge;
        low = center - radius;
        high = center + radius;
    }
    let rounding = max(abs(low), abs(high)) * 1e-5;
    return ThrongBounds(low - rounding, high + rounding);
}
