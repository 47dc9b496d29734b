//! Writing SDKMESH files.

use glam::Mat4;

use crate::direct3d::Bytes;

pub const NONE: u32 = u32::MAX;

/// A vertex element: its usage, its type, and its bytes for all of the vertices in turn.
pub type Column = (u8, u8, Vec<u8>);

pub fn floats(usage: u8, code: u8, values: &[f32]) -> Column {
    (usage, code, Bytes::default().f32s(values).0.clone())
}

/// One mesh of four vertices, and one material.
#[derive(Clone)]
pub struct File {
    pub version: u32,
    pub streams: Vec<Vec<Column>>,
    pub index_bytes: usize,
    pub indices: Vec<u32>,
    /// Primitive type, first index, index count, first vertex.
    pub subsets: Vec<(u32, usize, usize, usize)>,
    pub influences: Vec<u32>,
    /// Name, mesh, parent, matrix.
    pub frames: Vec<(&'static str, u32, u32, Mat4)>,
    /// The numbers that follow the material's paths.
    pub colors: [f32; 17],
}

impl File {
    pub fn write(&self) -> Vec<u8> {
        let (streams, subsets) = (self.streams.len(), self.subsets.len());
        let sizes = [288 * streams, 32, 224, 144 * subsets, 184 * self.frames.len(), 1256];
        let mut end = 104;
        let offsets = sizes.map(|size| {
            end += size;
            end - size
        });

        let (mut file, mut data) = (Bytes::default(), Bytes::default());
        file.u32s(&[self.version, 0]).sizes(&[offsets[2], 0, 0]);
        file.count(streams).count(1).count(1).count(subsets).count(self.frames.len()).count(1);
        file.sizes(&offsets);
        for columns in &self.streams {
            write_declaration(&mut file, columns).sizes(&[end + data.0.len()]);
            for vertex in 0..4 {
                for (.., bytes) in columns {
                    data.raw(bytes.chunks(bytes.len() / 4).nth(vertex).unwrap());
                }
            }
        }
        file.sizes(&[self.indices.len(), 0, self.index_bytes / 4, end + data.0.len()]);
        for index in &self.indices {
            data.raw(&index.to_le_bytes()[..self.index_bytes]);
        }

        file.field("Flag", 100).count(streams).u32s(&std::array::from_fn::<_, 16, _>(|i| i as u32));
        file.count(0).count(subsets).count(self.influences.len()).f32s(&[0.0; 7]);
        file.sizes(&[end + data.0.len(), end + data.0.len() + 4 * subsets]);
        data.u32s(&(0..subsets as u32).collect::<Vec<_>>()).u32s(&self.influences);
        for &(primitive, first, count, base) in &self.subsets {
            file.field("", 100).u32s(&[0, primitive, 0]).sizes(&[first, count, base, 4]);
        }
        for &(name, mesh, parent, matrix) in &self.frames {
            file.field(name, 100).u32s(&[mesh, parent, NONE, NONE]).matrix(matrix).u32s(&[NONE]);
        }
        file.field("Cloth", 360).field("cloth.png", 260).field("weave.png", 520);
        file.f32s(&self.colors).raw(&[0; 48]).raw(&data.0);
        file.0
    }
}

fn write_declaration<'a>(file: &'a mut Bytes, columns: &[Column]) -> &'a mut Bytes {
    let stride = columns.iter().map(|column| column.2.len() / 4).sum();
    file.sizes(&[4, 4 * stride, stride]);
    let mut offset = 0;
    for (usage, code, bytes) in columns {
        file.u16s(&[0, offset]).raw(&[*code, 0, *usage, 0]);
        offset += bytes.len() as u16 / 4;
    }
    file.raw(&[0xff, 0, 0, 0, 17, 0, 0, 0].repeat(32 - columns.len()))
}

/// Tracks of equal length, each key a translation, a rotation and a scale.
pub fn animation(rate: u32, tracks: &[(&str, &[[f32; 10]])]) -> Vec<u8> {
    let keys = tracks[0].1.len();
    let mut file = Bytes::default();
    file.u32s(&[101, 0, 0]).count(tracks.len()).count(keys).u32s(&[rate]);
    file.sizes(&[tracks.len() * (112 + 40 * keys), 40]);
    for (index, (name, _)) in tracks.iter().enumerate() {
        file.field(name, 104).sizes(&[112 * tracks.len() + 40 * keys * index]);
    }
    tracks.iter().for_each(|(_, keys)| _ = file.f32s(keys.as_flattened()));
    file.0
}
