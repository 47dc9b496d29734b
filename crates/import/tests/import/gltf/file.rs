//! A glTF file under construction.

use base64::Engine;
use bytemuck::{Pod, cast_slice};
use serde_json::{Value, json};
use throng_import::{LoadError, Loaded};
use throng_rig::Model;

use crate::harness::load_alone;

pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[derive(Clone)]
pub struct File {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl File {
    pub fn new() -> Self {
        Self { json: json!({"asset": {"version": "2.0"}}), binary: Vec::new() }
    }

    /// Node 0 shows mesh 0, which is [`TRIANGLE`] in accessor 0, with no indices.
    pub fn triangle() -> Self {
        let mut file = Self::new();
        let positions = file.floats(&TRIANGLE);
        file.push("meshes", json!({"primitives": [{"attributes": {"POSITION": positions}}]}));
        file.push("nodes", json!({"mesh": 0}));
        file
    }

    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = self.json[list].as_array().cloned().unwrap_or_default();
        entries.push(entry);
        let index = entries.len() - 1;
        self.json[list] = entries.into();
        index
    }

    /// The first primitive of the first mesh.
    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn attribute(&mut self, name: &str, accessor: usize) {
        self.primitive()["attributes"][name] = accessor.into();
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push(
            "bufferViews",
            json!({"buffer": 0, "byteOffset": start, "byteLength": bytes.len()}),
        )
    }

    pub fn accessor<T: Pod, const N: usize>(&mut self, code: u32, elements: &[[T; N]]) -> usize {
        let view = self.view(cast_slice(elements.as_flattened()));
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let count = elements.len();
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": code, "count": count, "type": shape}),
        )
    }

    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]]) -> usize {
        self.accessor(5126, elements)
    }

    pub fn normalized<T: Pod, const N: usize>(&mut self, code: u32, elements: &[[T; N]]) -> usize {
        let accessor = self.accessor(code, elements);
        self.json["accessors"][accessor]["normalized"] = true.into();
        accessor
    }

    /// The `sparse` object for these `f32` vectors.
    pub fn sparse(&mut self, indices: &[u8], values: &[[f32; 3]]) -> Value {
        json!({
            "count": indices.len(),
            "indices": {"bufferView": self.view(indices), "componentType": 5121},
            "values": {"bufferView": self.view(cast_slice(values))},
        })
    }

    /// Adds an animation of one channel.
    pub fn animate(&mut self, target: Value, interpolation: &str, times: &[f32], output: usize) {
        let input = self.floats::<1>(cast_slice(times));
        let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
        let channel = json!({"sampler": 0, "target": target});
        self.push("animations", json!({"channels": [channel], "samplers": [sampler]}));
    }

    /// As text, with the buffer in a data URI.
    pub fn gltf(&self) -> Vec<u8> {
        let content = base64::engine::general_purpose::STANDARD.encode(&self.binary);
        let mut json = self.with_buffer();
        json["buffers"][0]["uri"] =
            format!("data:application/octet-stream;base64,{content}").into();
        serde_json::to_vec_pretty(&json).unwrap()
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.with_buffer().to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + text.len() + self.binary.len())].concat();
        let json = [&word(text.len()), b"JSON", &text[..]].concat();
        let binary = [&word(self.binary.len()), b"BIN\0", &self.binary[..]].concat();
        [header, json, binary].concat()
    }

    pub fn loaded(&self) -> Loaded {
        read(&self.glb()).unwrap()
    }

    pub fn model(&self) -> Model {
        self.loaded().model
    }

    /// The message that the file is refused with.
    pub fn refusal(&self) -> String {
        read(&self.glb()).unwrap_err().to_string()
    }

    fn with_buffer(&self) -> Value {
        let mut json = self.json.clone();
        if json.get("buffers").is_none() {
            json["buffers"] = json!([{"byteLength": self.binary.len()}]);
        }
        json
    }
}

pub fn read(bytes: &[u8]) -> Result<Loaded, LoadError> {
    load_alone("test.glb", bytes)
}
