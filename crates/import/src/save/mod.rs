//! The way out.

mod disk;
mod error;
#[cfg(feature = "gltf")]
mod glb;
mod keys;
#[cfg(feature = "m3d")]
mod m3d;
mod surface;

use std::path::Path;

use throng_rig::Model;
use throng_rig::reference::Pose;

pub use self::error::SaveError;
use crate::resolver::folder_of;
use crate::warning::Warnings;
use crate::{Format, Warning};

/// A model as files in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// The model's own file.
    pub bytes: Vec<u8>,
    /// The name and content of each texture that belongs beside it.
    pub side_files: Vec<(String, Vec<u8>)>,
    /// What the format could not hold, each once.
    pub warnings: Vec<Warning>,
}

/// Writes `model` to `path`, as .glb or .m3d according to the extension, and returns what the
/// format could not hold.
///
/// The file appears whole or not at all. Textures that go beside it never replace another file:
/// they take a different name.
///
/// ```no_run
/// use throng_import::{LoadOptions, load, save};
///
/// let model = load("tiny.x", &LoadOptions::default())?.model;
/// for warning in save(&model, "tiny.m3d")? {
///     eprintln!("warning: {warning}");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the extension is neither of those, the model would not bake, or a file cannot be written.
/// Nothing on disk has changed then.
pub fn save(model: &Model, path: impl AsRef<Path>) -> Result<Vec<Warning>, SaveError> {
    let path = path.as_ref();
    let is_free = |name: &str, bytes: &[u8]| disk::can_hold(&folder_of(path).join(name), bytes);
    let saved = encode(model, path, &is_free)?;
    disk::write(path, &saved)?;
    Ok(saved.warnings)
}

/// As [`save`], but to memory. `name` decides the format, and the names of side files.
///
/// # Errors
/// If the extension is not .glb or .m3d, or the model would not bake.
pub fn save_bytes(model: &Model, name: &str) -> Result<Saved, SaveError> {
    encode(model, Path::new(name), &|_, _| true)
}

/// Whether a side file may have this name and content.
type IsFree<'a> = &'a dyn Fn(&str, &[u8]) -> bool;

/// What a writer is given besides the model, which is valid.
struct Output<'a> {
    /// The name of the model's file, without its folder or extension.
    stem: &'a str,
    is_free: IsFree<'a>,
    side_files: Vec<(String, Vec<u8>)>,
    warnings: Warnings,
}

impl Output<'_> {
    fn lose(&mut self, what: impl Into<String>) {
        self.warnings.push(Warning::Lossy { what: what.into() });
    }

    /// Warns of each thing that the model has and `format` has no place for.
    fn leave_out<const N: usize>(&mut self, format: Format, things: [(bool, &str); N]) {
        for (_, thing) in things.into_iter().filter(|&(is_present, _)| is_present) {
            self.lose(format!("left out {thing}, which {format} cannot hold"));
        }
    }
}

fn encode(model: &Model, path: &Path, is_free: IsFree) -> Result<Saved, SaveError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let format = match extension.as_str() {
        "glb" => Format::Gltf,
        "m3d" => Format::M3d,
        _ => return Err(SaveError::UnknownExtension { path: path.to_owned() }),
    };
    let rest = Pose::rest(model)?;

    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut output =
        Output { stem: &stem, is_free, side_files: Vec::new(), warnings: Warnings::default() };
    let bytes: Vec<u8> = match format {
        #[cfg(feature = "gltf")]
        Format::Gltf => glb::write(model, &rest, &mut output),
        #[cfg(feature = "m3d")]
        Format::M3d => m3d::write(model, &rest, &mut output),
        _ => Err(SaveError::FormatDisabled(format)),
    }?;
    output.leave_out(
        format,
        [
            (model.clips.iter().any(|clip| !clip.markers.is_empty()), "event markers"),
            (model.clips.iter().any(|clip| clip.root_motion.is_some()), "root motion settings"),
            (model.meshes.iter().any(|mesh| !mesh.lods.is_empty()), "levels of detail"),
        ],
    );
    Ok(Saved { bytes, side_files: output.side_files, warnings: output.warnings.into_vec() })
}
