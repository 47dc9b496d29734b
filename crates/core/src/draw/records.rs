//! What the buffers of the draw side hold. The WGSL explains each field, and the test below holds
//! the two to the same layout.

use bytemuck::{Pod, Zeroable};
use encase::ShaderType;
use glam::{Vec2, Vec3, Vec4};

use crate::records::{records, uniforms};

pub const MAX_BINS: u32 = 2 * throng_rig::internal::MAX_LODS as u32;
/// The words of a `ThrongList` before its characters.
pub const LIST_HEADER_WORDS: u32 = 12;

uniforms! {
    ThrongRig {
        block_size: u32,
        rotations: u32,
        swell: u32,
        past_pose: u32,
        past_instance: u32,
        is_full: u32,
        joint_table: u32,
        joint_count: u32,
        box_table: u32,
        box_count: u32,
        target_table: u32,
        bulge: f32,
    }
    ThrongMesh {
        position_origin: Vec3,
        vertices: u32,
        position_step: Vec3,
        vertex_count: u32,
        uv_origin: Vec2,
        uv_step: Vec2,
        influence_words: u32,
        influence_count: u32,
        color_words: u32,
        active_targets: u32,
    }
    ThrongDraw {
        rig: ThrongRig,
        mesh: ThrongMesh,
        first_bin: u32,
        end_bin: u32,
        vertices_before: u32,
        vertices_in_all: u32,
    }
    ThrongView {
        planes: [Vec4; 6],
        depth: Vec4,
        origin: Vec3,
        pixels: f32,
        past_origin: Vec3,
        lod_error: f32,
    }
    Extent {
        center: Vec3,
        radius: f32,
        lod_errors: Vec4,
        lod_count: u32,
        reach: f32,
        trunk: u32,
        trunk_sign: f32,
    }
    Tail {
        rotations: u32,
        swell: u32,
        past_pose: u32,
        past_instance: u32,
    }
}

records! {
    MorphTarget {
        reach: f32,
        joint: u32,
        list: u32,
        flags: u32,
    }
    Run {
        marks: u32,
        members: u32,
        before: u32,
    }
    IndirectDraw {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: u32,
        first_instance: u32,
        bin: u32,
    }
}

#[cfg(test)]
mod tests {
    use throng_shaders::Stage;

    use super::*;
    use crate::records::reflect::{Layout, assert_constants, assert_layouts};
    use crate::records::{Instance, NONE};

    #[test]
    fn rust_and_wgsl_lay_records_out_alike() {
        let layouts = record_layouts().into_iter().chain(uniform_layouts());
        let (morph, others): (Vec<_>, Vec<_>) =
            layouts.partition(|layout| ["MorphTarget", "Tail"].contains(&layout.name));
        assert_layouts(Stage::Morph.source(), morph);
        assert_layouts(Stage::Gather.source(), others);
        assert_constants(Stage::Gather.source(), &[("MAX_BINS", MAX_BINS), ("THRONG_NONE", NONE)]);
    }

    #[test]
    fn the_vertex_shader_reads_what_the_stages_write() {
        let instance = Layout {
            name: "ThrongInstance",
            size: size_of::<Instance>(),
            fields: vec![
                ("model_to_origin", std::mem::offset_of!(Instance, model_to_origin)),
                ("origin", std::mem::offset_of!(Instance, origin)),
                ("user_data", std::mem::offset_of!(Instance, user_data)),
            ],
        };
        let header = 4 * LIST_HEADER_WORDS as usize;
        let fields = vec![("starts", 0), ("characters", header)];
        let list = Layout { name: "ThrongList", size: header + 8, fields };
        assert_layouts(&crate::wgsl(0), [instance, list]);
    }
}
