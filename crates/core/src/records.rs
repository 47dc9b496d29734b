//! What the buffers hold. `shaders/wgsl/lib/records.wgsl` explains each field, and the test below
//! holds the two to the same layout.

use bytemuck::{Pod, Zeroable};
use encase::ShaderType;
use glam::{Affine3A, Mat4, UVec2};

pub const NONE: u32 = u32::MAX;
pub const WORKGROUP: u32 = 64;

pub const LOOP: u32 = 0;
pub const ONCE: u32 = 1;
pub const PING_PONG: u32 = 2;

pub const PINNED: u32 = 1;

pub const LAST: u32 = 1;
pub const ENDS_LAYER: u32 = 2;
pub const ADDITIVE: u32 = 4;

pub const OVERRIDE: u32 = 0;
pub const LOOK_AT: u32 = 1;
pub const TWO_BONE_IK: u32 = 2;
pub const TARGET_IN_WORLD: u32 = 2;
pub const POLE_IN_WORLD: u32 = 4;

/// The first three rows of a matrix.
pub type Rows = [[f32; 4]; 3];

pub fn to_rows(transform: Affine3A) -> Rows {
    let [x, y, z, _] = Mat4::from(transform).transpose().to_cols_array_2d();
    [x, y, z]
}

pub fn from_rows([x, y, z]: Rows) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose())
}

/// Low word first.
pub fn split(number: u64) -> [u32; 2] {
    [number as u32, (number >> 32) as u32]
}

/// Declares arrays' elements, which bytemuck copies in bulk and so need their padding spelt out.
macro_rules! records {
    ($($name:ident { $($field:ident: $type:ty,)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
            #[repr(C)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        #[cfg(test)]
        fn record_layouts() -> Vec<crate::records::reflect::Layout<'static>> {
            vec![$(crate::records::reflect::Layout {
                name: stringify!($name),
                size: size_of::<$name>(),
                fields: vec![$((stringify!($field), std::mem::offset_of!($name, $field))),*],
            }),*]
        }
    };
}

/// Declares uniforms, which encase lays out.
macro_rules! uniforms {
    ($($name:ident { $($field:ident: $type:ty,)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Default, PartialEq, ShaderType)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        #[cfg(test)]
        fn uniform_layouts() -> Vec<crate::records::reflect::Layout<'static>> {
            vec![$(crate::records::reflect::Layout {
                name: stringify!($name),
                size: $name::min_size().get() as usize,
                fields: ([$(stringify!($field)),*].into_iter().enumerate())
                    .map(|(index, field)| (field, $name::METADATA.offset(index) as usize))
                    .collect(),
            }),*]
        }
    };
}

pub(crate) use {records, uniforms};

uniforms! {
    Frame {
        now: UVec2,
        number: u32,
    }
    Page {
        id: u32,
        slot_count: u32,
        joint_count: u32,
        entry_count: u32,
        level_count: u32,
        level_ends: u32,
        branch_starts: u32,
        branch_count: u32,
        block_size: u32,
        sample_lanes: u32,
        hierarchy_lanes: u32,
    }
}

records! {
    Playback {
        start: [u32; 2],
        rate: [u32; 2],
        origin: [u32; 2],
        mode: u32,
        clip: u32,
    }
    Character {
        playback: Playback,
        index: u32,
        user_data: u32,
        flags: u32,
        appeared: u32,
        steps: u32,
        controls: u32,
        morph_weights: u32,
        travel: u32,
        link: u32,
        padding: u32,
    }
    Cursor {
        clip: u32,
        row: u32,
        keys: u32,
        stride: u32,
        fraction: f32,
    }
    Step {
        playback: Playback,
        fade_start: [u32; 2],
        weights: [f32; 2],
        fade_length: f32,
        layer_weight: f32,
        mask: u32,
        flags: u32,
        cursor: Cursor,
        share: f32,
        strength: f32,
        padding: u32,
    }
    Job {
        slot: u32,
        cursor: Cursor,
    }
    Tally {
        sample: [u32; 3],
        singles: u32,
        blend: [u32; 3],
        blends: u32,
        hierarchy: [u32; 3],
        total: u32,
        each: [u32; 3],
        first_blend: u32,
    }
    Joint {
        parent_to_bind: Rows,
        bind_to_joint: Rows,
        parent: u32,
        first_child: u32,
        padding: [u32; 2],
    }
    Instance {
        model_to_origin: Rows,
        origin: [f32; 3],
        user_data: u32,
    }
    Travel {
        paths: [u32; 4],
        weights: [f32; 4],
        base: [f32; 3],
        knots: u32,
        cycle: [f32; 2],
        half_turn: [u32; 2],
        fade_start: [u32; 2],
        fade_length: f32,
        spans: u32,
    }
    Control {
        rotation: [f32; 4],
        first: [f32; 3],
        kind: u32,
        second: [f32; 3],
        flags: u32,
        weights: [f32; 3],
        round: u32,
        joints: [u32; 3],
        padding: u32,
    }
    MorphWeight {
        morph_target: u32,
        weight: f32,
        flags: u32,
    }
    Link {
        child_to_joint: Rows,
        joint_to_parent: Rows,
        is_used: u32,
        child: u32,
        parent: u32,
        next: u32,
        page: u32,
        slot: u32,
        joint: u32,
        padding: u32,
    }
}

/// Compares Rust with what naga finds in WGSL.
#[cfg(test)]
pub mod reflect {
    #[derive(Debug, PartialEq)]
    pub struct Layout<'a> {
        pub name: &'a str,
        pub size: usize,
        /// With their offsets.
        pub fields: Vec<(&'a str, usize)>,
    }

    pub fn assert_layouts(source: &str, layouts: impl IntoIterator<Item = Layout<'static>>) {
        let module = naga::front::wgsl::parse_str(source).unwrap();
        for mut rust in layouts {
            rust.fields.retain(|(field, _)| !field.starts_with("padding"));
            let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(rust.name));
            let Some(naga::TypeInner::Struct { members, span }) = found.map(|(_, ty)| &ty.inner)
            else {
                panic!("the WGSL has no struct {}", rust.name);
            };
            let fields = members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize));
            assert_eq!(
                rust,
                Layout { name: rust.name, size: *span as usize, fields: fields.collect() }
            );
        }
    }

    pub fn assert_constants(source: &str, constants: &[(&str, u32)]) {
        let module = naga::front::wgsl::parse_str(source).unwrap();
        for &(name, value) in constants {
            let found = module.constants.iter().find(|(_, c)| c.name.as_deref() == Some(name));
            let found = found.map(|(_, constant)| &module.global_expressions[constant.init]);
            assert_eq!(
                found,
                Some(&naga::Expression::Literal(naga::Literal::U32(value))),
                "{name}"
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use throng_shaders::Stage;

    use super::*;

    #[test]
    fn rust_and_wgsl_lay_records_out_alike() {
        let layouts = record_layouts().into_iter().chain(uniform_layouts());
        reflect::assert_layouts(Stage::Tally.source(), layouts);
    }

    #[test]
    fn rust_and_wgsl_agree_on_constants() {
        macro_rules! named {
            ($($name:ident)*) => { &[$((stringify!($name), $name)),*] };
        }
        let constants = named!(
            NONE WORKGROUP LOOP ONCE PING_PONG PINNED LAST ENDS_LAYER ADDITIVE
            OVERRIDE LOOK_AT TWO_BONE_IK TARGET_IN_WORLD POLE_IN_WORLD
        );
        reflect::assert_constants(Stage::Tally.source(), constants);
    }
}
