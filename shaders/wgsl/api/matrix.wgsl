// The linear parts of transforms.

// The part of a transform that directions go through, as rows: it applies as `v * m`.
fn throng_linear(m: mat3x4f) -> mat3x3f {
    return mat3x3f(m[0].xyz, m[1].xyz, m[2].xyz);
}

// The inverse transpose times the determinant, which a flattening matrix has too.
fn throng_cofactors(m: mat3x3f) -> mat3x3f {
    return mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
}

// `m` with its largest element brought to 1, so that products of elements stay in range.
fn throng_rescaled(m: mat3x3f) -> mat3x3f {
    let sizes = max(abs(m[0]), max(abs(m[1]), abs(m[2])));
    return m * (1.0 / max(max(sizes.x, sizes.y), max(sizes.z, 1e-30)));
}
