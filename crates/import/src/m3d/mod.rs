//! The text format of Frank Luna's Direct3D books: a header of counts, then a section for each.

mod materials;
mod mesh;
mod skeleton;
mod words;

use throng_rig::Model;

use self::words::Words;
use crate::Limit;
use crate::common::{Context, Result};

/// How many of each thing the file has. The file is long enough to hold them.
struct Header {
    materials: usize,
    vertices: usize,
    triangles: usize,
    bones: usize,
    clips: usize,
}

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let text = cx.text(bytes);
    let words = &mut Words::new(&text);
    let header = read_header(words, cx).map_err(|fault| words.here(fault))?;

    let mut model = Model::new();
    model.materials = materials::read(words, header.materials, cx)?;
    model.add_mesh(mesh::read(words, &header, cx)?);
    if header.bones > 0 {
        skeleton::read_bones(words, header.bones, &mut model, cx)?;
    }
    skip_banners(words);
    for _ in 0..header.clips {
        model.clips.push(skeleton::read_clip(words, header.bones, cx)?);
    }
    match words.word() {
        "" => Ok(model),
        word => Err(words.unexpected("the file to end where its header's counts do", word)),
    }
}

fn read_header(words: &mut Words, cx: &mut Context) -> Result<Header> {
    words.banner("m3d-File-Header")?;
    // Each size is that of the item's labels, with numbers of one digit.
    let materials = words.count("#Materials", 50)?;
    let vertices = words.count("#Vertices", 50)?;
    cx.claim(Limit::Vertices, vertices)?;
    let triangles = words.count("#Triangles", 6)?;
    cx.claim(Limit::Triangles, triangles)?;
    let bones = words.count("#Bones", 60)?;
    cx.claim(Limit::Joints, bones)?;
    let clips = words.count("#AnimationClips", 16)?;
    Ok(Header { materials, vertices, triangles, bones, clips })
}

/// A section with nothing in it may have its banner or not.
fn skip_banners(words: &mut Words) {
    while words.has_banner() {
        words.word();
    }
}
