//! An animated model in the author's terms: editable, in any order, and unchecked until baked.

mod clip;
mod material;
mod mesh;
mod sample;
mod share;
mod skeleton;

pub use clip::*;
pub use material::*;
pub use mesh::*;
pub use sample::*;
pub use share::*;
pub use skeleton::*;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The item at `index`. An index too large to store names no item.
            pub const fn new(index: usize) -> Self {
                Self(if index > u32::MAX as usize { u32::MAX } else { index as u32 })
            }

            /// The item's position in its list.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    /// A position in [`Model::joints`]. It names the same joint in the baked [`Rig`](crate::Rig).
    JointId
);
index_type!(
    /// A position in [`Model::skins`].
    SkinId
);
index_type!(
    /// A position in [`Model::meshes`]. It names the same mesh in the baked [`Rig`](crate::Rig).
    MeshId
);
index_type!(
    /// A position in [`Model::materials`].
    MaterialId
);
index_type!(
    /// A position in [`Model::images`].
    ImageId
);

/// Joints, meshes, materials and clips. Right-handed, Y up, counter-clockwise front faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Every node of the hierarchy, in any order, with or without skin weights.
    pub joints: Vec<Joint>,
    /// The joint tables that skinned meshes index.
    pub skins: Vec<Skin>,
    /// One for each time a mesh appears.
    pub meshes: Vec<Mesh>,
    /// What subsets refer to.
    pub materials: Vec<Material>,
    /// What materials refer to.
    pub images: Vec<Image>,
    /// Animations, in file order.
    pub clips: Vec<Clip>,
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a joint.
    pub fn add_joint(&mut self, joint: Joint) -> JointId {
        JointId::new(push(&mut self.joints, joint))
    }

    /// Appends a skin.
    pub fn add_skin(&mut self, skin: Skin) -> SkinId {
        SkinId::new(push(&mut self.skins, skin))
    }

    /// Appends a mesh.
    pub fn add_mesh(&mut self, mesh: Mesh) -> MeshId {
        MeshId::new(push(&mut self.meshes, mesh))
    }

    /// Appends a material.
    pub fn add_material(&mut self, material: Material) -> MaterialId {
        MaterialId::new(push(&mut self.materials, material))
    }

    /// Appends an image.
    pub fn add_image(&mut self, image: Image) -> ImageId {
        ImageId::new(push(&mut self.images, image))
    }

    /// The first joint with this name.
    pub fn find_joint(&self, name: &str) -> Option<JointId> {
        self.joints.iter().position(|joint| joint.name == name).map(JointId::new)
    }
}

fn push<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}
