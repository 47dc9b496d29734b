//! Any bytes as a model. Most choices are sound, so that most models get past validation.

use throng_rig::glam::{Affine3A, Quat, Vec2, Vec3, Vec4};
use throng_rig::model::*;
use throng_rig::{BakeOptions, RotationInterpolation, Skinning, Tolerance, Transform};

/// A byte from here up makes a choice that is probably unsound.
const WILD: u8 = 250;

/// Makes each choice from the next byte, or from zero once there are no more.
pub struct Source<'a>(std::slice::Iter<'a, u8>);

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.iter())
    }

    pub fn options(&mut self) -> BakeOptions {
        let mut options = match self.below(4) {
            0 => BakeOptions::default(),
            1 => BakeOptions::exact(),
            2 => BakeOptions::default().with_tolerance(Tolerance::Absolute(self.number())),
            _ => BakeOptions::default().with_rotation(RotationInterpolation::Slerp),
        };
        options.skinning = [Skinning::Linear, Skinning::DualQuaternion][self.below(2)];
        options
    }

    pub fn model(&mut self) -> Model {
        let mut model = Model::new();
        for joint in 0..self.below(12) {
            let parent = self.maybe(|s| JointId::new(s.index(joint))).filter(|_| joint > 0);
            let rest = self.maybe(Self::transform).unwrap_or_default();
            model.add_joint(Joint::new("", parent, rest));
        }
        let joints = model.joints.len();
        model.skins = self.list(3, |s| {
            let mut skin = Skin::at_rest(s.list(12, |s| JointId::new(s.index(joints))));
            let matrix = |s: &mut Self| Affine3A::from_cols_array(&s.numbers());
            skin.bind_to_joint = s.maybe(|s| s.about(skin.joints.len(), matrix));
            skin
        });
        model.add_material(Material::default());
        model.meshes = self.list(3, |s| s.mesh(&model));
        model.clips = self.list(3, |s| s.clip(&model));
        model
    }

    fn mesh(&mut self, model: &Model) -> Mesh {
        let positions = self.list(8, Self::vector);
        let vertices = positions.len();
        let mut mesh = Mesh::new("", positions, self.triangles(vertices));
        mesh.normals = self.attribute(vertices, Self::vector);
        mesh.tangents = self.attribute(vertices, |s| Vec4::from(s.numbers()));
        mesh.uvs = self.attribute(vertices, |s| Vec2::from(s.numbers()));
        mesh.colors = self.attribute(vertices, |s| Vec4::from(s.numbers()));
        mesh.subsets = self.subsets(&mesh.indices);
        mesh.joint = self.maybe(|s| JointId::new(s.index(model.joints.len())));
        mesh.skinning = self.maybe(|s| {
            let (skin, per_vertex) = (s.index(model.skins.len()), s.below(11));
            let joints = model.skins.get(skin).map_or(0, |skin| skin.joints.len());
            let influence =
                |s: &mut Self| Influence { index: s.index(joints) as u32, weight: s.size() };
            SkinWeights::new(
                SkinId::new(skin),
                per_vertex,
                s.about(vertices * per_vertex, influence),
            )
        });
        mesh.morph_targets = self.list(3, |s| {
            let deltas = s.list(3, |s| MorphDelta {
                vertex: s.index(vertices) as u32,
                position: s.vector(),
                normal: s.vector(),
                tangent: s.vector(),
            });
            let mut target = MorphTarget::new("", deltas);
            target.rest_weight = s.number();
            target
        });
        mesh.lods = self.list(3, |s| {
            let indices = s.triangles(vertices);
            let subsets = s.subsets(&indices);
            Lod::new(indices, subsets, s.size())
        });
        mesh
    }

    fn attribute<T>(&mut self, vertices: usize, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        self.maybe(|s| s.about(vertices, item)).unwrap_or_default()
    }

    fn triangles(&mut self, vertices: usize) -> Vec<u32> {
        let count = 3 * self.below(6);
        self.about(count, |s| s.index(vertices) as u32)
    }

    fn subsets(&mut self, indices: &[u32]) -> Vec<Subset> {
        self.list(3, |s| {
            let [a, b] = [(); 2].map(|()| 3 * s.index(indices.len() / 3 + 1) as u32);
            Subset::new(a.min(b)..a.max(b), s.maybe(|s| MaterialId::new(s.index(1))))
        })
    }

    fn clip(&mut self, model: &Model) -> Clip {
        let joint = |s: &mut Self| JointId::new(s.index(model.joints.len()));
        let mut clip = Clip::new("", self.size());
        clip.joints = self.list(6, |s| {
            let mut tracks = JointTracks::new(joint(s));
            tracks.translation = s.maybe(|s| s.track(Self::vector));
            tracks.rotation = s.maybe(|s| s.track(Self::rotation));
            tracks.scale = s.maybe(|s| s.track(Self::vector));
            tracks
        });
        clip.morphs = self.list(3, |s| {
            let mesh = s.index(model.meshes.len());
            let targets = model.meshes.get(mesh).map_or(0, |mesh| mesh.morph_targets.len());
            MorphTrack::new(MeshId::new(mesh), s.index(targets), s.track(Self::number))
        });
        clip.markers = self.list(3, |s| Marker::new("", s.size()));
        clip.root_motion = self.maybe(|s| {
            [RootMotion::Translation, RootMotion::TranslationAndYaw][s.below(2)](joint(s))
        });
        clip
    }

    fn track<T>(&mut self, value: impl Fn(&mut Self) -> T) -> Track<T> {
        let kinds =
            [(Interpolation::Linear, 1), (Interpolation::Step, 1), (Interpolation::Cubic, 3)];
        let (interpolation, per_key) = kinds[self.below(3)];
        let mut time = self.number();
        let times = self.list(6, |s| {
            time += s.size();
            time
        });
        let values = self.about(times.len() * per_key, value);
        Track::new(interpolation, times, values)
    }

    fn transform(&mut self) -> Transform {
        Transform { translation: self.vector(), rotation: self.rotation(), scale: self.vector() }
    }

    fn rotation(&mut self) -> Quat {
        Quat::from_array(self.numbers())
    }

    fn vector(&mut self) -> Vec3 {
        self.numbers().into()
    }

    fn numbers<const N: usize>(&mut self) -> [f32; N] {
        std::array::from_fn(|_| self.number())
    }

    /// A number that is usually not negative.
    fn size(&mut self) -> f32 {
        match self.byte() {
            WILD.. => f32::from_le_bytes([(); 4].map(|()| self.byte())),
            exponent @ 192.. => 10_f32.powi(i32::from(exponent) - 237),
            sixteenths => f32::from(sixteenths) / 16.0,
        }
    }

    fn number(&mut self) -> f32 {
        self.size() * [1.0, -1.0][self.below(2)]
    }

    /// Usually below `count`.
    fn index(&mut self, count: usize) -> usize {
        match self.byte() {
            WILD.. => self.byte().into(),
            byte => usize::from(byte) % count.max(1),
        }
    }

    /// Usually `count` items.
    fn about<T>(&mut self, count: usize, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let count = if self.byte() < WILD { count } else { self.below(count + 2) };
        (0..count).map(|_| item(self)).collect()
    }

    fn list<T>(&mut self, bound: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.below(bound)).map(|_| item(self)).collect()
    }

    fn maybe<T>(&mut self, item: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.below(2) == 1).then(|| item(self))
    }

    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.byte()) % bound
    }

    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }
}
