//! One rig's meshes on the GPU.

use std::ops::Range;

use bytemuck::cast_slice;
use glam::Vec3;
use throng_rig::internal::{BakedMesh, RigData};
use throng_rig::model::Sides;
use throng_rig::{MaterialId, MeshId, VertexFormat};
use wgpu::BufferUsages;

use super::Block;
use super::records::{IndirectDraw, ThrongDraw, ThrongMesh, ThrongRig};
use crate::GpuError;
use crate::device::{Buffer, Gpu, uniform_words};
use crate::records::{NONE, to_rows};

/// Uploaded once, when a rig is first drawn or deformed.
#[derive(Debug)]
pub(crate) struct Body {
    /// Vertices and morph targets, then tables of the joints, the boxes and the targets.
    pub geometry: Buffer,
    /// The rig's indices, and then the same triangles turned over.
    pub indices: Buffer,
    /// The `ThrongDraw` of a batch.
    pub whole: Buffer,
    /// A `ThrongDraw` for each mesh, side by side.
    pub meshes: Buffer,
    /// That of a batch, then one for each mesh and bin, spaced for dynamic offsets.
    pub draws: Buffer,
    /// By level of detail, and then by mesh.
    pub parts: Vec<Part>,
    /// Two for each part, before any character is counted.
    pub indirect_draws: Vec<IndirectDraw>,
}

/// One subset of one mesh at one level of detail.
#[derive(Debug)]
pub(crate) struct Part {
    pub mesh: MeshId,
    pub lod: usize,
    pub material: Option<MaterialId>,
    pub sides: Sides,
    /// In [`Body::draws`]: for plain characters, and for mirrored ones.
    pub offsets: [u32; 2],
}

impl Body {
    pub fn new(rig: &RigData, block: &Block, gpu: &mut Gpu) -> Result<Self, GpuError> {
        let geometry = &rig.geometry;
        let (tables, facts) = tables(rig, block);
        let whole = ThrongDraw {
            rig: facts,
            // So that asking a batch for a vertex, by mistake, reads no list of influences.
            mesh: ThrongMesh { influence_count: 1, color_words: NONE, ..ThrongMesh::default() },
            end_bin: 2 * geometry.lod_errors.len() as u32,
            vertices_in_all: geometry.meshes.iter().map(|mesh| mesh.vertex_count).sum(),
            ..ThrongDraw::default()
        };
        let mut meshes = Vec::new();
        let mut vertices_before = 0;
        for (mesh, &active_targets) in geometry.meshes.iter().zip(&block.active_targets) {
            let facts = mesh_facts(mesh, active_targets);
            meshes.push(ThrongDraw { mesh: facts, vertices_before, ..whole });
            vertices_before += mesh.vertex_count;
        }

        let alignment = gpu.device.limits().min_uniform_buffer_offset_alignment as usize;
        let mut draws = uniform_words(&whole);
        let (mut parts, mut indirect_draws) = (Vec::new(), Vec::new());
        for lod in 0..geometry.lod_errors.len() {
            let bins = [2 * lod as u32, 2 * lod as u32 + 1];
            for (index, (mesh, facts)) in geometry.meshes.iter().zip(&meshes).enumerate() {
                let offsets = bins.map(|bin| {
                    let start = draws.len().next_multiple_of(alignment / 4);
                    draws.resize(start, 0);
                    let draw = ThrongDraw { first_bin: bin, end_bin: bin + 1, ..*facts };
                    draws.extend(uniform_words(&draw));
                    4 * start as u32
                });
                for subset in &mesh.lods[lod] {
                    let (material, sides) = (subset.material, subset.sides);
                    parts.push(Part { mesh: MeshId::new(index), lod, material, sides, offsets });
                    indirect_draws.extend(bins.map(|bin| indirect_draw(rig, &subset.indices, bin)));
                }
            }
        }

        let triangles = geometry.indices.as_chunks::<3>().0;
        let turned: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [a, c, b]).collect();
        let meshes: Vec<_> = meshes.iter().flat_map(uniform_words).collect();
        let mut fill = |what, parts: &[&[u32]], usage| Buffer::filled(what, parts, usage, gpu);
        Ok(Self {
            geometry: fill(
                "vertices and morph targets of one rig",
                &[&geometry.words, cast_slice(&tables)],
                BufferUsages::STORAGE,
            )?,
            indices: fill(
                "indices of one rig",
                &[&geometry.indices, &turned],
                BufferUsages::INDEX,
            )?,
            whole: fill("facts of one rig", &[&uniform_words(&whole)], BufferUsages::UNIFORM)?,
            meshes: fill("meshes of one rig", &[&meshes], BufferUsages::STORAGE)?,
            draws: fill("draws of one rig", &[&draws], BufferUsages::UNIFORM)?,
            parts,
            indirect_draws,
        })
    }
}

fn indirect_draw(rig: &RigData, indices: &Range<u32>, bin: u32) -> IndirectDraw {
    IndirectDraw {
        index_count: indices.len() as u32,
        first_index: indices.start + bin % 2 * rig.geometry.indices.len() as u32,
        bin,
        ..IndirectDraw::default()
    }
}

fn mesh_facts(mesh: &BakedMesh, active_targets: Option<u32>) -> ThrongMesh {
    ThrongMesh {
        position_origin: mesh.position_origin,
        vertices: mesh.vertex_address / 4,
        position_step: mesh.position_step,
        vertex_count: mesh.vertex_count,
        uv_origin: mesh.uv_origin,
        uv_step: mesh.uv_step,
        influence_words: mesh.influence_address,
        influence_count: mesh.influence_count,
        color_words: mesh.color_address.unwrap_or(NONE),
        active_targets: active_targets.unwrap_or(0),
    }
}

/// The rows that follow the baked words, as `shaders/wgsl/api` reads them, and where they are.
fn tables(rig: &RigData, block: &Block) -> (Vec<[u32; 4]>, ThrongRig) {
    let (skeleton, geometry) = (&rig.skeleton, &rig.geometry);
    let row = |vector: Vec3, last: u32| {
        let [x, y, z] = vector.to_array().map(f32::to_bits);
        [x, y, z, last]
    };
    let mut rows = Vec::new();
    let address = |rows: &Vec<_>| (geometry.words.len() / 4 + rows.len()) as u32;

    let joint_table = address(&rows);
    for &slot in &skeleton.slots {
        let parent = skeleton.parents[slot as usize].and_then(|up| skeleton.joints[up as usize]);
        rows.push([slot, parent.map_or(NONE, |parent| parent.index() as u32), 0, 0]);
        let joint_to_bind = skeleton.bind_to_joint[slot as usize].as_daffine3().inverse();
        rows.extend(to_rows(joint_to_bind.as_affine3a()).map(|row| row.map(f32::to_bits)));
    }
    let box_table = address(&rows);
    for bounds in &geometry.entry_bounds {
        rows.push(row(bounds.center, bounds.entry));
        rows.push(row(bounds.half_size, bounds.morph_scale.to_bits()));
    }
    let target_table = address(&rows);
    for target in &geometry.morph_targets {
        rows.push([target.vertices.start, target.vertices.len() as u32, target.table_address, 0]);
        let steps = Vec3::new(target.position_scale / 32767.0, target.direction_scale / 511.0, 0.0);
        rows.push(row(steps, 0));
    }

    let tail = block.tail();
    let facts = ThrongRig {
        block_size: block.size,
        rotations: tail.rotations,
        swell: tail.swell,
        past_pose: tail.past_pose,
        past_instance: tail.past_instance,
        is_full: (rig.options.vertices == VertexFormat::Full).into(),
        joint_table,
        joint_count: skeleton.slots.len() as u32,
        box_table,
        box_count: geometry.entry_bounds.len() as u32,
        target_table,
        bulge: geometry.bulge,
    };
    (rows, facts)
}
