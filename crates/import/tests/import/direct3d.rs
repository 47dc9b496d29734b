//! What the tests of the Direct3D formats share.

use glam::{Mat4, Vec3};
use throng_import::{Limit, Limits, LoadErrorKind, LoadOptions};
use throng_rig::model::Mesh;

use crate::harness::{load_alone, load_with};

/// sRGB 0.5, in linear light.
pub const MID_GREY: f32 = 0.214_041;

/// A little-endian file in the making.
#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend(bytes);
        self
    }

    pub fn u16s(&mut self, values: &[u16]) -> &mut Self {
        values.iter().fold(self, |file, value| file.raw(&value.to_le_bytes()))
    }

    pub fn u32s(&mut self, values: &[u32]) -> &mut Self {
        values.iter().fold(self, |file, value| file.raw(&value.to_le_bytes()))
    }

    pub fn sizes(&mut self, values: &[usize]) -> &mut Self {
        values.iter().fold(self, |file, &value| file.raw(&(value as u64).to_le_bytes()))
    }

    pub fn f32s(&mut self, values: &[f32]) -> &mut Self {
        values.iter().fold(self, |file, value| file.raw(&value.to_le_bytes()))
    }

    pub fn count(&mut self, count: usize) -> &mut Self {
        self.u32s(&[count as u32])
    }

    pub fn matrix(&mut self, matrix: Mat4) -> &mut Self {
        self.f32s(&matrix.to_cols_array())
    }

    /// Text, padded with zeros to `length`.
    pub fn field(&mut self, text: &str, length: usize) -> &mut Self {
        self.raw(text.as_bytes()).raw(&vec![0; length - text.len()])
    }
}

pub fn shift(x: f32, y: f32, z: f32) -> Mat4 {
    Mat4::from_translation(Vec3::new(x, y, z))
}

/// Why a file does not load.
#[track_caller]
pub fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let error = load_alone(name, bytes.as_ref()).unwrap_err().to_string();
    error.strip_prefix(&format!("{name}: ")).unwrap().to_owned()
}

/// `text` with the first `old` replaced.
#[track_caller]
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} is not in the sample");
    text.replacen(old, new, 1)
}

/// Checks that each edit of `text` is refused on the edit's line, with the given reason.
#[track_caller]
pub fn assert_refused(name: &str, text: &str, edits: &[(&str, &str, &str)]) {
    for (old, new, reason) in edits {
        let error = refusal(name, edited(text, old, new));
        let line = 1 + text[..text.find(old).unwrap()].matches('\n').count();
        assert!(error.starts_with(&format!("line {line}: ")) && error.contains(reason), "{error}");
    }
}

/// Checks that every triangle is counter-clockwise seen from `side`, and has that normal.
#[track_caller]
pub fn assert_faces(mesh: &Mesh, side: Vec3) {
    assert!(!mesh.indices.is_empty());
    for triangle in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
        assert!((b - a).cross(c - a).normalize().abs_diff_eq(side, 1e-6), "{triangle:?}");
    }
    assert!(mesh.normals.iter().all(|&normal| normal == side));
}

/// Checks that a file loads with a limit at its amount, and not with one less.
#[track_caller]
pub fn assert_needs(name: &str, bytes: &[u8], amounts: &[(Limit, usize)]) {
    for &(limit, amount) in amounts {
        let load = |allowed| {
            let mut limits = Limits::default();
            *match limit {
                Limit::Vertices => &mut limits.vertices,
                Limit::Triangles => &mut limits.triangles,
                Limit::Joints => &mut limits.joints,
                Limit::Keys => &mut limits.keys,
                Limit::Nesting => &mut limits.nesting,
                _ => &mut limits.bytes,
            } = allowed;
            load_with(name, bytes, &[], &LoadOptions::default().with_limits(limits))
        };
        load(amount).unwrap();
        let error = load(amount - 1).unwrap_err();
        let is_over =
            matches!(error.kind(), LoadErrorKind::OverLimit { limit: l, .. } if *l == limit);
        assert!(is_over, "{error}");
    }
}

#[track_caller]
pub fn assert_every_truncation_is_refused(name: &str, bytes: &[u8]) {
    for length in 0..bytes.len() {
        assert!(load_alone(name, &bytes[..length]).is_err(), "{length} bytes of {name}");
    }
}
