//! The JSON and the binary chunk, as they grow.

use std::collections::{BTreeMap, BTreeSet};

use bytemuck::{Pod, cast_slice};
use serde_json::{Value, json};

use crate::save::SaveError;

/// What a GPU would do with a buffer view.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Vertices,
    Indices,
    Other,
}

/// A type that accessors can hold.
pub(super) trait Component: Pod {
    const CODE: u32;
}

impl Component for u16 {
    const CODE: u32 = 5123;
}

impl Component for u32 {
    const CODE: u32 = 5125;
}

impl Component for f32 {
    const CODE: u32 = 5126;
}

#[derive(Default)]
pub(super) struct Document {
    /// The top-level lists, by name. glTF forbids empty ones, and none is.
    lists: BTreeMap<&'static str, Vec<Value>>,
    extensions: BTreeSet<&'static str>,
    binary: Vec<u8>,
}

impl Document {
    /// Appends to a top-level list, and returns the entry's index.
    pub fn push(&mut self, list: &'static str, entry: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    /// Gives `owner` an extension, and declares it.
    pub fn extend(&mut self, owner: &mut Value, extension: &'static str, content: Value) {
        self.extensions.insert(extension);
        owner["extensions"][extension] = content;
    }

    /// Appends a buffer view of `bytes`, which are not empty.
    pub fn view(&mut self, bytes: &[u8], purpose: Use) -> Result<usize, SaveError> {
        let start = self.binary.len();
        SaveError::check_length(start.saturating_add(bytes.len()))?;
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        let mut view = json!({"buffer": 0, "byteOffset": start, "byteLength": bytes.len()});
        match purpose {
            Use::Vertices => view["target"] = 34962.into(),
            Use::Indices => view["target"] = 34963.into(),
            Use::Other => {}
        }
        Ok(self.push("bufferViews", view))
    }

    /// Appends an accessor with `width` numbers in each element, and a view of its own.
    pub fn accessor<C: Component>(
        &mut self,
        numbers: &[C],
        width: usize,
        purpose: Use,
    ) -> Result<usize, SaveError> {
        let mut accessor = describe::<C>(numbers.len() / width, width);
        accessor["bufferView"] = self.view(cast_slice(numbers), purpose)?.into();
        Ok(self.push("accessors", accessor))
    }

    /// States the range of an accessor, as positions and key times must.
    pub fn bound(&mut self, accessor: usize, min: &[f32], max: &[f32]) {
        let accessor = &mut self.lists.entry("accessors").or_default()[accessor];
        accessor["min"] = min.into();
        accessor["max"] = max.into();
    }

    pub fn into_glb(mut self) -> Result<Vec<u8>, SaveError> {
        if !self.binary.is_empty() {
            self.push("buffers", json!({"byteLength": self.binary.len()}));
        }
        let mut root = Value::from_iter(self.lists);
        root["asset"] = json!({"version": "2.0", "generator": "throng"});
        root["scene"] = 0.into();
        if !self.extensions.is_empty() {
            root["extensionsUsed"] = self.extensions.into_iter().collect();
        }
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        let chunks = [(b"JSON", text), (b"BIN\0", self.binary)];
        let chunks = chunks.iter().filter(|(_, content)| !content.is_empty());
        let length = 12 + chunks.clone().map(|(_, content)| 8 + content.len()).sum::<usize>();
        SaveError::check_length(length)?;
        let mut file = [*b"glTF", 2_u32.to_le_bytes(), (length as u32).to_le_bytes()].concat();
        for (kind, content) in chunks {
            file.extend((content.len() as u32).to_le_bytes());
            file.extend(*kind);
            file.extend(content);
        }
        Ok(file)
    }
}

/// An accessor with no data yet, which stands for zeros.
pub(super) fn describe<C: Component>(count: usize, width: usize) -> Value {
    let shape = match width {
        1 => "SCALAR".to_owned(),
        16 => "MAT4".to_owned(),
        _ => format!("VEC{width}"),
    };
    json!({"componentType": C::CODE, "count": count, "type": shape})
}

/// An object that has a name, unless that is empty.
pub(super) fn named(name: &str) -> Value {
    if name.is_empty() { json!({}) } else { json!({"name": name}) }
}
