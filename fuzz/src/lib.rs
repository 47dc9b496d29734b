//! What the fuzz targets check. A refusal is fine; a panic, a hang or a NaN is a finding.

mod source;

pub use source::Source;

use throng_import::{LoadOptions, NoSideFiles, load_bytes};
use throng_rig::reference::Pose;
use throng_rig::{BakeOptions, MeshId, Model};

/// Loads a file and bakes it, within limits small enough that a large allocation is a fault.
pub fn load(name: &str, bytes: &[u8]) {
    let mut options = LoadOptions::default();
    options.limits.bytes = 1 << 22;
    options.limits.vertices = 1 << 14;
    options.limits.triangles = 1 << 14;
    options.limits.joints = 1 << 10;
    options.limits.keys = 1 << 14;
    options.limits.image_pixels = 1 << 20;
    match load_bytes(bytes, name, &mut NoSideFiles, &options) {
        Ok(loaded) => {
            loaded.warnings.iter().for_each(assert_printable);
            bake(&loaded.model, &BakeOptions::default());
        }
        Err(error) => assert_printable(error),
    }
}

/// Bakes a model. If that succeeds, its bounds, errors and poses must be finite.
pub fn bake(model: &Model, options: &BakeOptions) {
    let rig = match model.bake(options) {
        Ok(rig) => rig,
        Err(error) => return assert_printable(error),
    };
    rig.warnings().iter().for_each(assert_printable);
    assert!(rig.rest_bounds().iter().all(|corner| corner.is_finite()));
    assert!(rig.clips().iter().all(|clip| clip.max_error().is_finite()));
    if let Some(clip) = model.clips.last() {
        let pose = Pose::sample(model, clip, 0.4 * clip.duration).unwrap();
        let vertices = pose.deform(model, MeshId::new(0));
        assert!(vertices.iter().all(|v| v.position.is_finite() && v.normal.is_finite()));
    }
}

fn assert_printable(message: impl ToString) {
    let message = message.to_string();
    assert!(!message.contains(char::is_control), "{message:?}");
}
