//! FBX scenes, built object by object.

use throng_import::Loaded;

use super::record::Value::{self, Long, Longs, Name, Real, Reals};
use super::record::{Record, leaf, record, text, to_binary, to_text};
use crate::harness::load_alone;

pub type Id = i64;
pub type Properties<'a> = &'a [(&'a str, &'a [f64])];

pub const ROOT: Id = 0;
pub const MOVE: &str = "Lcl Translation";
pub const TURN: &str = "Lcl Rotation";
pub const SCALE: &str = "Lcl Scaling";
const TICKS_PER_SECOND: f64 = 46_186_158_000.0;

/// What a curve does after each key, as the format's flags.
#[derive(Clone, Copy)]
pub enum Between {
    Hold = 0x2,
    Line = 0x4,
    /// A cubic that is flat at its keys.
    Ease = 0x408,
}

pub struct Scene {
    settings: Record,
    objects: Vec<Record>,
    connections: Vec<Record>,
}

impl Scene {
    /// In metres with Y up, at 30 frames a second.
    pub fn new() -> Self {
        Self::in_space(100.0, [(0, 1), (1, 1), (2, 1)])
    }

    /// `axes` has the axis and the sign of right, up and front.
    pub fn in_space(centimetres: f64, axes: [(u8, i8); 3]) -> Self {
        let [right, up, front] = axes.map(|(axis, sign)| [axis.into(), sign.into()]);
        let settings = properties(&[
            ("CoordAxis", &right[..1]),
            ("CoordAxisSign", &right[1..]),
            ("UpAxis", &up[..1]),
            ("UpAxisSign", &up[1..]),
            ("FrontAxis", &front[..1]),
            ("FrontAxisSign", &front[1..]),
            ("UnitScaleFactor", &[centimetres]),
            ("TimeMode", &[6.0]),
        ]);
        let settings = record("GlobalSettings", [], [settings]);
        Self { settings, objects: Vec::new(), connections: Vec::new() }
    }

    fn object(
        &mut self,
        [kind, class, subclass]: [&'static str; 3],
        name: &[u8],
        children: impl Into<Vec<Record>>,
        link: impl IntoIterator<Item = Value>,
    ) -> Id {
        let id = self.objects.len() as Id + 1;
        let values = [Long(id), Name(class, name.into()), text(subclass)];
        self.objects.push(record(kind, values, children));
        self.link(id, link);
        id
    }

    /// Connects `from` to an object, or to an object's property.
    pub fn link(&mut self, from: Id, to: impl IntoIterator<Item = Value>) {
        let to: Vec<_> = to.into_iter().collect();
        if let Some(kind) = [None, Some("OO"), Some("OP")][to.len()] {
            self.connections.push(record("C", [vec![text(kind), Long(from)], to].concat(), []));
        }
    }

    pub fn node(&mut self, name: impl AsRef<[u8]>, parent: Id, values: Properties) -> Id {
        let kind = ["Model", "Model", "Null"];
        self.object(kind, name.as_ref(), [properties(values)], [Long(parent)])
    }

    pub fn lod_group(&mut self, node: Id) {
        self.object(["NodeAttribute", "NodeAttribute", "LodGroup"], b"", [], [Long(node)]);
    }

    /// `corners` are the format's: the last of each polygon is complemented.
    pub fn mesh(&mut self, node: Id, points: &[f64], corners: &[i64], layers: &[Record]) -> Id {
        let shape = [
            leaf("Vertices", Reals(points.into())),
            leaf("PolygonVertexIndex", Longs(corners.into())),
        ];
        self.object(["Geometry", "Geometry", "Mesh"], b"", [&shape, layers].concat(), [Long(node)])
    }

    /// The triangle from the origin to x = 1 and y = 1.
    pub fn triangle(&mut self, node: Id) -> Id {
        self.mesh(node, &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], &[0, 1, !2], &[])
    }

    pub fn skin(&mut self, mesh: Id) -> Id {
        self.object(["Deformer", "Deformer", "Skin"], b"", [], [Long(mesh)])
    }

    /// Binds points to a bone. `offset` takes them from the mesh's node to the bone's space.
    pub fn cluster(&mut self, skin: Id, bone: Id, offset: [f64; 3], weights: &[(i64, f64)]) {
        let matrix = |offset| Reals(glam::DMat4::from_translation(offset).to_cols_array().into());
        let (points, weights) = weights.iter().copied().unzip();
        let children = [
            leaf("Indexes", Longs(points)),
            leaf("Weights", Reals(weights)),
            leaf("Transform", matrix(offset.into())),
            leaf("TransformLink", matrix(-glam::DVec3::from(offset))),
        ];
        let id = self.object(["Deformer", "SubDeformer", "Cluster"], b"", children, [Long(skin)]);
        self.link(bone, [Long(id)]);
    }

    /// A slider at `percent`. Each shape is reached at some percentage, and moves point 0.
    pub fn slider(&mut self, mesh: Id, percent: f64, shapes: &[(f64, [f64; 3])]) -> Id {
        let deformer = self.object(["Deformer", "Deformer", "BlendShape"], b"", [], [Long(mesh)]);
        let stops = leaf("FullWeights", Reals(shapes.iter().map(|shape| shape.0).collect()));
        let children = [properties(&[("DeformPercent", &[percent])]), stops];
        let kind = ["Deformer", "SubDeformer", "BlendShapeChannel"];
        let slider = self.object(kind, b"smile", children, [Long(deformer)]);
        for &(_, offset) in shapes {
            let shape = [leaf("Indexes", Longs(vec![0])), leaf("Vertices", Reals(offset.into()))];
            self.object(["Geometry", "Geometry", "Shape"], b"shape", shape, [Long(slider)]);
        }
        slider
    }

    pub fn material(&mut self, node: Id, values: Properties) -> Id {
        let children = [leaf("ShadingModel", text("phong")), properties(values)];
        self.object(["Material", "Material", ""], b"paint", children, [Long(node)])
    }

    pub fn texture(&mut self, material: Id, map: &str, path: &[u8], values: Properties) -> Id {
        let children = [leaf("RelativeFilename", text(path)), properties(values)];
        self.object(["Texture", "Texture", ""], b"", children, [Long(material), text(map)])
    }

    /// Only the binary form can hold this.
    pub fn embed(&mut self, texture: Id, image: &[u8]) {
        let children = [leaf("Content", text(image))];
        self.object(["Video", "Video", "Clip"], b"", children, [Long(texture)]);
    }

    /// Returns the take's one layer.
    pub fn take(&mut self, name: &str, seconds: [f64; 2]) -> Id {
        let [start, stop] = seconds.map(|time| [time * TICKS_PER_SECOND]);
        let span = [properties(&[("LocalStart", &start), ("LocalStop", &stop)])];
        let take = self.object(["AnimationStack", "AnimStack", ""], name.as_bytes(), span, []);
        self.object(["AnimationLayer", "AnimLayer", ""], b"", [], [Long(take)])
    }

    /// Keys a property of one or three numbers.
    pub fn animate<const N: usize>(
        &mut self,
        layer: Id,
        (object, property): (Id, &str),
        between: Between,
        keys: &[(f64, [f64; N])],
    ) {
        let kind = ["AnimationCurveNode", "AnimCurveNode", ""];
        let value = self.object(kind, b"", [], [Long(layer)]);
        self.link(value, [Long(object), text(property)]);
        let ticks: Vec<_> = keys.iter().map(|key| (key.0 * TICKS_PER_SECOND) as i64).collect();
        for axis in 0..N {
            let curve = [
                leaf("KeyTime", Longs(ticks.clone())),
                leaf("KeyValueFloat", Reals(keys.iter().map(|key| key.1[axis]).collect())),
                leaf("KeyAttrFlags", Longs(vec![between as i64])),
                leaf("KeyAttrDataFloat", Reals(vec![0.0; 4])),
                leaf("KeyAttrRefCount", Longs(vec![keys.len() as i64])),
            ];
            let part = format!("d|{}", if N == 1 { property } else { ["X", "Y", "Z"][axis] });
            self.object(["AnimationCurve", "AnimCurve", ""], b"", curve, [Long(value), text(part)]);
        }
    }

    fn records(&self) -> [Record; 4] {
        [
            record("FBXHeaderExtension", [], [leaf("FBXVersion", Long(7400))]),
            self.settings.clone(),
            record("Objects", [], &*self.objects),
            record("Connections", [], &*self.connections),
        ]
    }

    pub fn text(&self) -> Vec<u8> {
        to_text(&self.records())
    }

    pub fn binary(&self) -> Vec<u8> {
        to_binary(&self.records())
    }

    /// Loads both forms, which must agree.
    #[track_caller]
    pub fn load(&self) -> Loaded {
        let [text, binary] = [self.text(), self.binary()].map(|file| load_alone("a.fbx", &file));
        let (text, binary) = (text.unwrap(), binary.unwrap());
        assert_eq!(text.model, binary.model);
        binary
    }
}

fn properties(values: Properties) -> Record {
    let property = |&(name, numbers): &(&str, &[f64])| {
        let kind = if numbers.len() == 3 { "Vector3D" } else { "Number" };
        let numbers = numbers.iter().map(|&number| Real(number));
        let values = [name, kind, "", "A"].map(text).into_iter().chain(numbers);
        record("P", values.collect::<Vec<_>>(), [])
    };
    record("Properties70", [], values.iter().map(property).collect::<Vec<_>>())
}

/// One attribute of a mesh. `mapping` says what each value belongs to.
pub fn layer(kind: &'static str, mapping: &str, reference: &str, arrays: &[Record]) -> Record {
    let how = [
        leaf("MappingInformationType", text(mapping)),
        leaf("ReferenceInformationType", text(reference)),
    ];
    record(kind, [Long(0)], [&how, arrays].concat())
}
