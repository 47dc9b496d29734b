//! glTF 2.0, as JSON (.gltf) or in its binary container (.glb).
//!
//! Each node becomes the joint of the same index, and each node of the default scene that has a
//! mesh becomes one [`Mesh`](throng_rig::model::Mesh).

mod accessor;
mod animation;
mod buffers;
mod container;
mod document;
#[cfg_attr(not(feature = "draco"), path = "no_draco.rs")]
mod draco;
mod facets;
mod material;
mod mesh;
mod meshopt;
mod primitive;
mod scene;

use std::fmt::Display;

use throng_rig::Model;

use self::buffers::Buffers;
use self::document::{Document, Whole};
use crate::common::{Context, Fault, Result, quoted};
use crate::{Location, Warning};

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let (document, binary_chunk) = container::open(bytes, cx)?;
    check_extensions(&document, cx)?;
    let buffers = Buffers::new(&document, binary_chunk);

    let mut model = Model::new();
    model.joints = scene::joints(&document, cx)?;
    model.skins = scene::skins(&buffers, cx)?;
    model.materials = material::materials(&buffers, cx)?;
    let mesh_of_node = scene::add_meshes(&mut model, &buffers, cx)?;
    model.clips = animation::clips(&model, &mesh_of_node, &buffers, cx)?;
    Ok(model)
}

/// Refuses a file whose shape or motion depends on an extension that is not read.
fn check_extensions(document: &Document, cx: &mut Context) -> Result<()> {
    const READ: [&str; 12] = [
        "EXT_meshopt_compression",
        "KHR_animation_pointer",
        "KHR_draco_mesh_compression",
        "KHR_materials_emissive_strength",
        "KHR_materials_ior",
        "KHR_materials_pbrSpecularGlossiness",
        "KHR_materials_specular",
        "KHR_mesh_quantization",
        "KHR_meshopt_compression",
        "KHR_texture_basisu",
        "KHR_texture_transform",
        "MSFT_texture_dds",
    ];
    const LOOKS_ONLY: [&str; 3] = ["_materials_", "_texture_", "_lights_"];

    for name in document.extensions_required.iter().filter(|name| !READ.contains(&name.as_str())) {
        let what = format!("the extension {}", quoted(name));
        if !LOOKS_ONLY.iter().any(|kind| name.contains(kind)) {
            return Err(Fault::unsupported(what, "export the model without it"));
        }
        cx.warn(Warning::ignored(what));
    }
    if document.extensions_used.iter().any(|name| name == "EXT_mesh_gpu_instancing") {
        cx.warn(Warning::ignored("the copies of meshes that EXT_mesh_gpu_instancing lists"));
    }
    Ok(())
}

/// The entry of the list called `name` that an index in the file refers to.
fn item<'a, T>(list: &'a [T], Whole(index): Whole, name: &str) -> Result<&'a T> {
    let expected = || format!("an index into the {} {name}", list.len());
    list.get(index).ok_or_else(|| Fault::malformed(expected(), index))
}

/// Runs `read`, and places a fault that has no place yet at `list[index]`.
fn within<T>(list: impl Display, index: usize, read: impl FnOnce() -> Result<T>) -> Result<T> {
    read().map_err(|fault| fault.at(Location::Element(format!("{list}[{index}]"))))
}
