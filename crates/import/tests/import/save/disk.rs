//! What a save does to the files that are there.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use glam::Vec3;
use throng_import::{LoadOptions, SaveError, load, save};

use super::models::textured;

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap_or_default())
    };
    entries.map(read).collect()
}

#[test]
fn a_model_is_replaced_but_a_different_texture_never_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.m3d");
    let red = || load(&path, &LoadOptions::default()).unwrap().model.images[0].rgba[0];
    save(&textured(10), &path).unwrap();
    let first = contents(folder.path());
    save(&textured(10), &path).unwrap();
    assert_eq!((contents(folder.path()), red()), (first.clone(), 10));

    save(&textured(20), &path).unwrap();
    let second = contents(folder.path());
    assert_eq!((second.len(), red()), (3, 20));
    assert_eq!(second["a____my_skin.dds"], first["a____my_skin.dds"]);
}

#[test]
fn a_failed_save_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    for name in ["a.glb", "a.obj", "locked.m3d"] {
        fs::write(path(name), "precious").unwrap();
    }
    let mut permissions = fs::metadata(path("locked.m3d")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path("locked.m3d"), permissions).unwrap();
    fs::create_dir(path("folder.m3d")).unwrap();
    let before = contents(folder.path());

    let mut model = textured(1);
    assert!(matches!(save(&model, path("a.obj")), Err(SaveError::UnknownExtension { .. })));
    // The last name is too long for any file system, which shows only once the texture is there.
    let too_long = "x".repeat(300) + ".m3d";
    for name in ["locked.m3d", "folder.m3d", "missing/a.m3d", &too_long] {
        assert!(matches!(save(&model, path(name)), Err(SaveError::Io { .. })), "{name}");
    }
    model.meshes[0].positions[0] = Vec3::NAN;
    assert!(matches!(save(&model, path("a.glb")), Err(SaveError::Invalid(_))));
    assert_eq!(contents(folder.path()), before);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [file, link, fresh] =
        ["file.glb", "link.glb", "fresh.glb"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&file, "old").unwrap();
    save(&textured(1), &fresh).unwrap();
    assert_eq!(mode(&fresh), mode(&file));

    fs::set_permissions(&file, fs::Permissions::from_mode(0o604)).unwrap();
    symlink(&file, &link).unwrap();
    save(&textured(1), &link).unwrap();
    assert!(link.is_symlink() && fs::read(&file).unwrap().starts_with(b"glTF"));
    assert_eq!(mode(&file), 0o604);
}
