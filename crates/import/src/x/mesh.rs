//! `Mesh` objects, as the file has them.

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::parser::{Child, Id, Parser};
use super::scene::Materials;
use super::vertex_data;
use crate::common::direct3d::attributes::Attributes;
use crate::common::direct3d::linear_rgba;
use crate::common::{Fault, Result, quoted};
use crate::{Limit, Warning};

/// Polygons in the file's left-handed space. Every index is in range.
#[derive(Default)]
pub(super) struct Polygons {
    pub(super) name: String,
    pub(super) attributes: Attributes,
    /// The number of corners of each face.
    pub(super) faces: Vec<u32>,
    /// The vertex at each corner, face after face.
    pub(super) corners: Vec<u32>,
    /// Normals, and the one at each corner. They take the place of those in `attributes`.
    pub(super) corner_normals: Option<(Vec<Vec3>, Vec<u32>)>,
    /// Positions in `materials`. The last one goes for any faces that remain.
    pub(super) face_materials: Vec<u32>,
    pub(super) materials: Vec<MaterialSlot>,
    pub(super) bones: Vec<Bone>,
}

pub(super) enum MaterialSlot {
    /// A position in the scene's materials.
    Inline(usize),
    Reference(Id),
}

/// A `SkinWeights` object.
pub(super) struct Bone {
    pub(super) frame: Id,
    /// Vertices, and the bone's weight on each.
    pub(super) weights: Vec<(u32, f32)>,
    /// In our space.
    pub(super) bind_to_joint: Affine3A,
}

impl Polygons {
    pub(super) fn read(parser: &mut Parser, name: &str, materials: &mut Materials) -> Result<Self> {
        let mut mesh = Self { name: name.to_owned(), ..Self::default() };
        let count = parser.count(3, "vertices")?;
        parser.cx.claim(Limit::Vertices, count)?;
        mesh.attributes.positions =
            parser.list(count, |parser| parser.floats("a coordinate").map(Vec3::from))?;
        for _ in 0..parser.count(1, "faces")? {
            let sides = parser.count(1, "corners")?;
            parser.cx.claim(Limit::Triangles, sides.saturating_sub(2))?;
            mesh.faces.push(sides as u32);
            for _ in 0..sides {
                mesh.corners.push(parser.index(count, "a vertex index")?);
            }
        }

        while let Some(child) = parser.child()? {
            let Child::Object(template, _) = child else { continue };
            match template.as_str() {
                "meshnormals" => mesh.read_normals(parser)?,
                "meshtexturecoords" if mesh.attributes.uvs.is_empty() => mesh.read_uvs(parser)?,
                "meshvertexcolors" if mesh.attributes.colors.is_empty() => {
                    mesh.read_colors(parser)?;
                }
                "meshmateriallist" => mesh.read_material_list(parser, materials)?,
                "skinweights" => mesh.bones.push(read_bone(parser, count)?),
                "decldata" => vertex_data::read_declared(parser, &mut mesh.attributes)?,
                "fvfdata" => vertex_data::read_flexible(parser, &mut mesh.attributes)?,
                _ => parser.skip()?,
            }
        }
        Ok(mesh)
    }

    fn read_normals(&mut self, parser: &mut Parser) -> Result<()> {
        let count = parser.count(3, "normals")?;
        let normals = parser.list(count, |parser| parser.floats("a normal").map(Vec3::from))?;
        let faces = parser.count(1, "faces")?;
        if faces == 0 {
            if count == self.attributes.positions.len() {
                self.attributes.normals = normals;
            }
            return parser.finish();
        }
        if faces != self.faces.len() {
            let expected = format!("normals for the mesh's {} faces", self.faces.len());
            return Err(Fault::malformed(expected, faces));
        }
        let mut corners = Vec::with_capacity(self.corners.len());
        for &sides in &self.faces {
            let found = parser.integer("a count")?;
            if found != sides {
                return Err(Fault::malformed(format_args!("a face of {sides} normals"), found));
            }
            for _ in 0..sides {
                corners.push(parser.index(count, "a normal index")?);
            }
        }
        self.corner_normals = Some((normals, corners));
        parser.finish()
    }

    fn read_uvs(&mut self, parser: &mut Parser) -> Result<()> {
        let count = parser.count(2, "texture coordinates")?;
        let uvs = parser.list(count, |p| p.floats("a texture coordinate").map(Vec2::from))?;
        let vertices = self.attributes.positions.len();
        if count == vertices {
            self.attributes.uvs = uvs;
        } else if count > 0 {
            let name = quoted(&self.name);
            let what = format!("{count} texture coordinates for the {vertices} vertices of {name}");
            parser.cx.warn(Warning::ignored(what));
        }
        parser.finish()
    }

    fn read_colors(&mut self, parser: &mut Parser) -> Result<()> {
        let vertices = self.attributes.positions.len();
        for _ in 0..parser.count(5, "vertex colours")? {
            let vertex = parser.index(vertices, "a vertex index")? as usize;
            self.attributes.colors.resize(vertices, Vec4::ONE);
            self.attributes.colors[vertex] = linear_rgba(parser.floats("a colour")?.into());
        }
        parser.finish()
    }

    fn read_material_list(&mut self, parser: &mut Parser, materials: &mut Materials) -> Result<()> {
        // Exporters with no material to write still give each face the index 0.
        let declared = parser.integer("a count of materials")?.max(1) as usize;
        let faces = parser.count(1, "material indices")?;
        self.face_materials = parser.list(faces, |p| p.index(declared, "a material index"))?;
        self.materials.clear();
        while let Some(child) = parser.child()? {
            match child {
                Child::Reference(id) => self.materials.push(MaterialSlot::Reference(id)),
                Child::Object(template, id) if template == "material" => {
                    self.materials.push(MaterialSlot::Inline(materials.read(parser, &id)?));
                }
                Child::Object(..) => parser.skip()?,
            }
        }
        Ok(())
    }
}

fn read_bone(parser: &mut Parser, vertices: usize) -> Result<Bone> {
    /// Exporters that work out a last weight by subtraction land this far below zero.
    const ROUNDING: f32 = 1e-3;

    let frame = Id::named(parser.string("the name of a frame")?);
    let count = parser.count(2, "skin weights")?;
    let mut weights = parser.list(count, |p| Ok((p.index(vertices, "a vertex index")?, 0.0)))?;
    for (_, weight) in &mut weights {
        [*weight] = parser.floats("a weight")?;
        if *weight < -ROUNDING {
            return Err(Fault::malformed("a weight of at least 0", weight));
        }
    }
    weights.retain(|&(_, weight)| weight > 0.0);
    let bind_to_joint = parser.matrix()?;
    parser.finish()?;
    Ok(Bone { frame, weights, bind_to_joint })
}
