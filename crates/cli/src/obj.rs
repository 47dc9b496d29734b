//! Wavefront OBJ, for `throng pose --obj`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use throng::glam::Vec3;

/// One mesh, posed.
pub struct Surface {
    pub name: String,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

pub fn write(path: &Path, surfaces: &[Surface]) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut first = 1;
    for (index, surface) in surfaces.iter().enumerate() {
        // A name ends at a space, and `#` and `\` mean something.
        let safe = |c: char| if c.is_alphanumeric() || "-.".contains(c) { c } else { '_' };
        match surface.name.as_str() {
            "" => writeln!(out, "o mesh{index}")?,
            name => writeln!(out, "o {}", name.chars().map(safe).collect::<String>())?,
        }
        for (kind, vectors) in [("v", &surface.positions), ("vn", &surface.normals)] {
            vectors.iter().try_for_each(|v| writeln!(out, "{kind} {} {} {}", v.x, v.y, v.z))?;
        }
        for triangle in &surface.triangles {
            let [a, b, c] = triangle.map(|corner| first + corner as usize);
            writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}")?;
        }
        first += surface.positions.len();
    }
    out.flush()
}
