//! The parts of glTF's JSON that a model needs, named as in the specification.
//!
//! These stand in for the types of the `gltf-json` crate, which refuse files that the
//! specification allows: a channel with no node, a scene with no nodes, an integer written as
//! `4.0`. That crate also has no types for compressed data, and takes `1e99` for a valid `f32`.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, Unexpected, Visitor};

/// An index, count or offset. It fits in 32 bits, as everything in a GLB does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Whole(pub usize);

/// A finite number.
#[derive(Clone, Copy)]
pub(super) struct Real(pub f32);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let accepts = |number| f64::from(number as u32) == number;
        let number = json.deserialize_f64(Number("a whole number from 0 to 2³² − 1", accepts))?;
        Ok(Self(number as usize))
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let accepts = |number| (number as f32).is_finite();
        Ok(Self(json.deserialize_f64(Number("a number that fits a 32-bit float", accepts))? as f32))
    }
}

/// What kind of number is expected, and the test for it.
struct Number(&'static str, fn(f64) -> bool);

impl Visitor<'_> for Number {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<f64, E> {
        if self.1(number) {
            return Ok(number);
        }
        Err(E::invalid_value(Unexpected::Other(&number.to_string()), &self))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<f64, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<f64, E> {
        self.visit_f64(number as f64)
    }
}

/// A list of numbers from the file, or the specification's default for it.
pub(super) fn reals_or<const N: usize>(given: Option<[Real; N]>, default: [f32; N]) -> [f32; N] {
    given.map_or(default, |numbers| numbers.map(|Real(number)| number))
}

/// A number from the file, or the specification's default for it.
pub(super) fn real_or(given: Option<Real>, default: f32) -> f32 {
    given.map_or(default, |Real(number)| number)
}

/// Declares JSON objects. Fields before the `;` must be present; those after it have defaults.
macro_rules! objects {
    ($($name:ident {
        $($needed:ident $(as $needed_key:literal)?: $needed_type:ty),* ;
        $($field:ident $(as $key:literal)?: $type:ty),* $(,)?
    })*) => {$(
        #[derive(Default, serde::Deserialize)]
        #[serde(rename_all = "camelCase", expecting = "an object")]
        pub(super) struct $name {
            $($(#[serde(rename = $needed_key)])? pub $needed: $needed_type,)*
            $($(#[serde(rename = $key)])? #[serde(default)] pub $field: $type,)*
        }
    )*};
}

/// Accessors by the name of the attribute that they hold.
pub(super) type Attributes = BTreeMap<String, Whole>;

objects! {
    Document {
        asset: Asset;
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        scene: Option<Whole>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        skins: Vec<Skin>,
        meshes: Vec<Mesh>,
        animations: Vec<Animation>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
    }
    Asset { version: String; }

    Scene { ; nodes: Vec<Whole> }
    Node { ;
        name: Option<String>,
        children: Vec<Whole>,
        matrix: Option<Box<[Real; 16]>>,
        translation: Option<[Real; 3]>,
        rotation: Option<[Real; 4]>,
        scale: Option<[Real; 3]>,
        mesh: Option<Whole>,
        skin: Option<Whole>,
        weights: Vec<Real>,
    }
    Skin { joints: Vec<Whole>; inverse_bind_matrices: Option<Whole> }

    Mesh { ;
        name: Option<String>,
        primitives: Vec<Primitive>,
        weights: Vec<Real>,
        extras: serde_json::Value,
    }
    Primitive {
        attributes: Attributes;
        indices: Option<Whole>,
        material: Option<Whole>,
        mode: Option<Whole>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions { ; draco as "KHR_draco_mesh_compression": Option<Box<Draco>> }
    Draco { buffer_view: Whole, attributes: Attributes; }

    Animation { ; name: Option<String>, channels: Vec<Channel>, samplers: Vec<Keys> }
    Channel { sampler: Whole, target: Target; }
    Target { path: String; node: Option<Whole>, extensions: TargetExtensions }
    TargetExtensions { ; pointer as "KHR_animation_pointer": Option<Pointer> }
    Pointer { pointer: String; }
    Keys { input: Whole, output: Whole; interpolation: Option<String> }

    Accessor {
        component_type: Whole, count: Whole, shape as "type": String;
        buffer_view: Option<Whole>,
        byte_offset: Whole,
        normalized: bool,
        sparse: Option<Box<Sparse>>,
    }
    Sparse { count: Whole, indices: SparseIndices, values: SparseValues; }
    SparseIndices { buffer_view: Whole, component_type: Whole; byte_offset: Whole }
    SparseValues { buffer_view: Whole; byte_offset: Whole }
    BufferView {
        buffer: Whole, byte_length: Whole;
        byte_offset: Whole,
        byte_stride: Whole,
        extensions: ViewExtensions,
    }
    ViewExtensions { ;
        ext_meshopt as "EXT_meshopt_compression": Option<Box<Meshopt>>,
        khr_meshopt as "KHR_meshopt_compression": Option<Box<Meshopt>>,
    }
    Meshopt {
        buffer: Whole, byte_length: Whole, byte_stride: Whole, count: Whole, mode: String;
        byte_offset: Whole,
        filter: Option<String>,
    }
    Buffer { ; uri: Option<String> }

    Material { ;
        name: Option<String>,
        pbr_metallic_roughness: MetallicRoughness,
        normal_texture: Option<Box<TextureInfo>>,
        emissive_texture: Option<Box<TextureInfo>>,
        emissive_factor: Option<[Real; 3]>,
        alpha_mode: Option<String>,
        alpha_cutoff: Option<Real>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    MetallicRoughness { ;
        base_color_factor: Option<[Real; 4]>,
        base_color_texture: Option<Box<TextureInfo>>,
        metallic_factor: Option<Real>,
        roughness_factor: Option<Real>,
        metallic_roughness_texture: Option<Box<TextureInfo>>,
    }
    MaterialExtensions { ;
        glossy as "KHR_materials_pbrSpecularGlossiness": Option<Box<SpecularGlossiness>>,
        emission as "KHR_materials_emissive_strength": Emission,
        refraction as "KHR_materials_ior": Refraction,
        specular as "KHR_materials_specular": Specular,
    }
    SpecularGlossiness { ;
        diffuse_factor: Option<[Real; 4]>,
        diffuse_texture: Option<Box<TextureInfo>>,
        specular_factor: Option<[Real; 3]>,
        glossiness_factor: Option<Real>,
        specular_glossiness_texture: Option<Box<TextureInfo>>,
    }
    Emission { ; emissive_strength: Option<Real> }
    Refraction { ; ior: Option<Real> }
    Specular { ; specular_factor: Option<Real>, specular_color_factor: Option<[Real; 3]> }

    TextureInfo { index: Whole; tex_coord: Whole, extensions: TextureInfoExtensions }
    TextureInfoExtensions { ; transform as "KHR_texture_transform": TextureTransform }
    TextureTransform { ;
        offset: Option<[Real; 2]>,
        rotation: Option<Real>,
        scale: Option<[Real; 2]>,
        tex_coord: Option<Whole>,
    }
    Texture { ; source: Option<Whole>, sampler: Option<Whole>, extensions: TextureExtensions }
    TextureExtensions { ;
        dds as "MSFT_texture_dds": OtherSource,
        ktx2 as "KHR_texture_basisu": OtherSource,
        webp as "EXT_texture_webp": OtherSource,
        avif as "EXT_texture_avif": OtherSource,
    }
    OtherSource { ; source: Option<Whole> }
    Sampler { ; wrap_s: Option<Whole>, wrap_t: Option<Whole> }
    Image { ; name: Option<String>, uri: Option<String>, buffer_view: Option<Whole> }
}
