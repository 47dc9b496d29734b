//! ufbx's numbers as glam's.

use glam::{Affine3A, DQuat, DVec3, DVec4, Vec3};

use crate::Location;
use crate::common::{Fault, Result, quoted};

pub(super) fn vec3(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

pub(super) fn vec4(vector: ufbx::Vec4) -> DVec4 {
    DVec4::new(vector.x, vector.y, vector.z, vector.w)
}

pub(super) fn quat(rotation: ufbx::Quat) -> DQuat {
    DQuat::from_xyzw(rotation.x, rotation.y, rotation.z, rotation.w)
}

pub(super) fn affine(m: &ufbx::Matrix) -> Affine3A {
    let columns =
        [m.m00, m.m10, m.m20, m.m01, m.m11, m.m21, m.m02, m.m12, m.m22, m.m03, m.m13, m.m23];
    Affine3A::from_cols_array(&columns.map(|element| element as f32))
}

/// Refuses infinity and NaN.
pub(super) fn finite(vector: Vec3, what: &str) -> Result<Vec3> {
    if vector.is_finite() { Ok(vector) } else { Err(Fault::malformed(what, vector)) }
}

/// Says which object of the file a fault lies in.
pub(super) fn within(fault: Fault, element: &ufbx::Element) -> Fault {
    fault.at(Location::Element(format!("object {}", quoted(&element.name))))
}
