//! A normal and a tangent in 30 bits.

use glam::{IVec2, Vec2, Vec2Swizzles, Vec3};

/// The distance from the middle of the octahedral square to its edge.
const RADIUS: i32 = 511;

/// The low 30 bits of the frame word, for a unit normal and a tangent that is not along it.
pub(super) fn pack(normal: Vec3, tangent: Vec3) -> u32 {
    let point = nearest_point(normal);
    // The basis is the one that the shader will build, around the normal that it will decode.
    let (normal, sign) = unfold(point);
    let k = -1.0 / (sign + normal.z);
    let xy = normal.x * normal.y * k;
    let a = Vec3::new(1.0 + sign * normal.x * normal.x * k, sign * xy, -sign * normal.x);
    let b = Vec3::new(xy, sign + normal.y * normal.y * k, -normal.y);

    let (x, y) = (tangent.dot(a), tangent.dot(b));
    let x = x / (x.abs() + y.abs()).max(f32::MIN_POSITIVE);
    let diamond = if y >= 0.0 { 1.0 - x } else { 3.0 + x };
    let fields = (point + RADIUS).as_uvec2();
    fields.x | fields.y << 10 | ((diamond * 256.0).round() as u32 & 1023) << 20
}

/// Whichever corner of its grid cell decodes closest to `normal`.
fn nearest_point(normal: Vec3) -> IVec2 {
    let mut exact = normal.truncate() / normal.abs().element_sum();
    if normal.z < 0.0 {
        exact = (Vec2::ONE - exact.yx().abs()) * exact.signum();
    }
    let cell = (exact * RADIUS as f32).floor().as_ivec2();
    let cell = cell.clamp(IVec2::splat(-RADIUS), IVec2::splat(RADIUS - 1));
    let miss = |point: IVec2| unfold(point).0.distance_squared(normal);
    let others = [cell + IVec2::X, cell + IVec2::Y, cell + IVec2::ONE];
    others.into_iter().fold(cell, |best, point| if miss(point) < miss(best) { point } else { best })
}

/// The unit normal at a grid point, and the sign of its basis.
fn unfold(point: IVec2) -> (Vec3, f32) {
    let z = RADIUS - point.abs().element_sum();
    let signs = point.map(|value| if value < 0 { -1 } else { 1 });
    let (xy, sign) =
        if z >= 0 { (point, 1.0) } else { ((RADIUS - point.yx().abs()) * signs, -1.0) };
    (xy.extend(z).as_vec3().normalize(), sign)
}
