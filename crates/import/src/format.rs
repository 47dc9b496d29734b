//! Which format a file is in, and which module reads it.

use std::fmt;
use std::path::Path;

use throng_rig::Model;

use crate::LoadErrorKind;
use crate::common::{Context, Result, text};
use crate::printable::quoted;

/// A file format that can be loaded, given its cargo feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// glTF 2.0, as .gltf or .glb. Feature `gltf`.
    Gltf,
    /// The text format of Frank Luna's Direct3D books. Feature `m3d`.
    M3d,
    /// Visual Studio's compiled mesh object. Feature `cmo`.
    Cmo,
    /// The DirectX SDK's mesh format. Feature `sdkmesh`.
    Sdkmesh,
    /// One clip for an SDKMESH, with no geometry. Feature `sdkmesh`.
    SdkmeshAnim,
    /// DirectX .x, as text, binary or compressed. Feature `x`.
    X,
    /// Quake II's tweened models. Feature `md2`.
    Md2,
    /// Autodesk FBX, as text or binary. Feature `fbx`.
    Fbx,
}

impl Format {
    /// Hands the file to its reader.
    pub(crate) fn read(self, bytes: &[u8], cx: &mut Context) -> Result<Model> {
        match self {
            #[cfg(feature = "gltf")]
            Self::Gltf => crate::gltf::read(bytes, cx),
            #[cfg(feature = "m3d")]
            Self::M3d => crate::m3d::read(bytes, cx),
            #[cfg(feature = "cmo")]
            Self::Cmo => crate::cmo::read(bytes, cx),
            #[cfg(feature = "sdkmesh")]
            Self::Sdkmesh => crate::sdkmesh::read(bytes, cx),
            #[cfg(feature = "sdkmesh")]
            Self::SdkmeshAnim => crate::sdkmesh::read_animation(bytes, cx),
            #[cfg(feature = "x")]
            Self::X => crate::x::read(bytes, cx),
            #[cfg(feature = "md2")]
            Self::Md2 => crate::md2::read(bytes, cx),
            #[cfg(feature = "fbx")]
            Self::Fbx => crate::fbx::read(bytes, cx),
            #[allow(unreachable_patterns, reason = "it is reached when a feature is off")]
            _ => Err(LoadErrorKind::FormatDisabled(self).into()),
        }
    }

    /// Goes by the content, then by the extension.
    pub(crate) fn recognise(bytes: &[u8], name: &str) -> Result<Self> {
        let (head, _) = text::decode(&bytes[..bytes.len().min(1024)]);
        if is_git_lfs_pointer(head.as_bytes()) {
            return Err(LoadErrorKind::GitLfsPointer.into());
        }
        // The second is the first word of that format's text form.
        if head.starts_with("3DMO") || head.starts_with("3dmodel") {
            return Err(LoadErrorKind::Model3d.into());
        }
        Self::from_magic(bytes)
            .or_else(|| Self::from_opening(head.trim_start()))
            .or_else(|| Self::from_layout(bytes))
            .or_else(|| Self::from_extension(name))
            .filter(|_| !bytes.is_empty())
            .ok_or_else(|| LoadErrorKind::UnknownFormat { found: describe(bytes, &head) }.into())
    }

    fn from_magic(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [b'g', b'l', b'T', b'F', ..] => Some(Self::Gltf),
            [b'I', b'D', b'P', b'2', ..] => Some(Self::Md2),
            _ if bytes.starts_with(b"Kaydara FBX Binary") => Some(Self::Fbx),
            _ => None,
        }
    }

    fn from_opening(text: &str) -> Option<Self> {
        let first_line = text.lines().next()?;
        // A brace alone could be the count that opens a CMO file.
        if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}'])) {
            Some(Self::Gltf)
        } else if text.starts_with("xof ") {
            Some(Self::X)
        } else if text.starts_with("; FBX") || text.starts_with("FBXHeaderExtension") {
            Some(Self::Fbx)
        } else if first_line.contains("m3d-File-Header") {
            Some(Self::M3d)
        } else {
            None
        }
    }

    /// For the formats with no magic number, whose headers must agree with themselves instead.
    fn from_layout(bytes: &[u8]) -> Option<Self> {
        let word = |offset: u64| {
            let word = bytes.get(usize::try_from(offset).ok()?..)?.first_chunk()?;
            Some(u64::from(u32::from_le_bytes(*word)))
        };
        let (first, second) = (word(0)?, word(4)?);
        if matches!(first, 101 | 200) && second & 0xff == 0 {
            // The size of a mesh's headers; where an animation's tracks start.
            if word(8)? == 104 + 288 * word(32)? + 32 * word(36)? {
                return Some(Self::Sdkmesh);
            } else if word(8)? <= 1 && word(32)? == 40 {
                return Some(Self::SdkmeshAnim);
            }
        }
        // A count of meshes, a name in UTF-16 that ends at its only zero, a count of materials.
        let name = bytes.get(8..)?.as_chunks::<2>().0.get(..second.min(1024) as usize)?;
        let is_name = name.iter().position(|&unit| unit == [0, 0])? as u64 + 1 == second;
        let materials = word(8 + 2 * second)?;
        ((1..1 << 16).contains(&first) && is_name && materials < 1 << 16).then_some(Self::Cmo)
    }

    fn from_extension(name: &str) -> Option<Self> {
        match Path::new(name).extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gltf" | "glb" | "vrm" => Some(Self::Gltf),
            "m3d" => Some(Self::M3d),
            "cmo" => Some(Self::Cmo),
            "sdkmesh" => Some(Self::Sdkmesh),
            "sdkmesh_anim" => Some(Self::SdkmeshAnim),
            "x" => Some(Self::X),
            "md2" => Some(Self::Md2),
            "fbx" => Some(Self::Fbx),
            _ => None,
        }
    }

    pub(crate) fn feature(self) -> &'static str {
        match self {
            Self::Gltf => "gltf",
            Self::M3d => "m3d",
            Self::Cmo => "cmo",
            Self::Sdkmesh | Self::SdkmeshAnim => "sdkmesh",
            Self::X => "x",
            Self::Md2 => "md2",
            Self::Fbx => "fbx",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gltf => "glTF",
            Self::M3d => "m3d",
            Self::Cmo => "CMO",
            Self::Sdkmesh => "SDKMESH",
            Self::SdkmeshAnim => "SDKMESH animation",
            Self::X => "DirectX .x",
            Self::Md2 => "MD2",
            Self::Fbx => "FBX",
        })
    }
}

pub(crate) fn is_git_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}

/// What a file of no known format seems to be.
fn describe(bytes: &[u8], head: &str) -> String {
    match bytes {
        [] => "an empty file".to_owned(),
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => "an archive; unpack it first".to_owned(),
        _ => format!("a file that starts {}", quoted(&head.chars().take(16).collect::<String>())),
    }
}
