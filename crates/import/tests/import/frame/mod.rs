//! What every format shares. An FBX triangle stands in for any model that names a texture.

#[cfg(feature = "fbx")]
mod images;
mod recognition;
#[cfg(feature = "fbx")]
mod side_files;
