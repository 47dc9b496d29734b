//! Where a texture's name may lead.

use std::fs;
use std::io::ErrorKind;
use std::net::TcpListener;
use std::path::PathBuf;

use image::ImageFormat;
use tempfile::TempDir;
use throng_import::{LoadOptions, Reach, ResolveError, Resolver, Warning, load, load_bytes};

use crate::fbx::textured;
use crate::harness::image_file;

/// A temporary folder, with the model one level down, in `model`.
struct Disk(TempDir);

impl Disk {
    fn with_image(path: &str) -> Self {
        let disk = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(disk.path("model")).unwrap();
        fs::create_dir_all(disk.path(path).parent().unwrap()).unwrap();
        fs::write(disk.path(path), image_file(ImageFormat::Png)).unwrap();
        disk
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// Loads a model that names `texture`. It gets the image or else one warning.
    fn find(&self, texture: &str, reach: Reach) -> Result<(), Warning> {
        let model = self.path("model/hero.fbx");
        fs::write(&model, textured(texture)).unwrap();
        let mut loaded = load(model, &LoadOptions::default().with_side_files(reach)).unwrap();
        assert_eq!(loaded.model.images.len() + loaded.warnings.len(), 1);
        loaded.warnings.pop().map_or(Ok(()), Err)
    }
}

#[test]
fn a_texture_is_found_however_it_is_spelt() {
    let cases = [
        ("ART/Skin.PNG", "art/skin.png"),
        (r"art\faces\skin.png", "art/faces/skin.png"),
        ("my%20sk%C3%AFn.png", "my skïn.png"),
        ("50%25.png", "50%25.png"),
        ("./art/../skin.png ", "skin.png"),
        (r"C:\Users\artist\art\skin.png", "art/skin.png"),
        ("../../elsewhere/skin.png", "skin.png"),
        ("skin.png", "Textures/skin.png"),
        ("skin.png", "hero.fbm/skin.png"),
    ];
    for (name, path) in cases {
        let disk = Disk::with_image(&format!("model/{path}"));
        assert_eq!(disk.find(name, Reach::ModelFolder), Ok(()), "{name}");
    }
}

#[test]
fn a_missing_texture_is_a_printable_warning() {
    let name = "sk\x1b[2Jin.png";
    let warning = Disk::with_image("model/other.png").find(name, Reach::Anywhere).unwrap_err();
    assert_eq!(warning, Warning::TextureMissing { name: name.into() });
    assert!(warning.to_string().contains(r#""sk\u{1b}[2Jin.png" was not found"#));
}

#[test]
fn a_texture_outside_the_folder_needs_the_option() {
    let disk = Disk::with_image("outside.png");
    let absolute = disk.path("outside.png").to_str().unwrap().replace('\\', "/");
    let url = format!("file:///{}", absolute.trim_start_matches('/'));
    let climbing =
        ["../outside.png", r"..\outside.png", "%2e%2e%2foutside.png", "a/../../outside.png"];
    for name in climbing.into_iter().chain([&*absolute, &*url]) {
        let warning = disk.find(name, Reach::ModelFolder).unwrap_err();
        assert_eq!(warning, Warning::TextureBlocked { name: name.into() });
        assert!(warning.to_string().contains("--allow-outside"));
        assert_eq!(disk.find(name, Reach::Anywhere), Ok(()), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_followed_only_inside_the_folder() {
    use std::os::unix::fs::symlink;

    let disk = Disk::with_image("outside.png");
    fs::copy(disk.path("outside.png"), disk.path("model/real.png")).unwrap();
    symlink("real.png", disk.path("model/near.png")).unwrap();
    symlink("../outside.png", disk.path("model/far.png")).unwrap();
    symlink("..", disk.path("model/up")).unwrap();
    assert_eq!(disk.find("near.png", Reach::ModelFolder), Ok(()));
    for name in ["far.png", "up/outside.png"] {
        let blocked = Warning::TextureBlocked { name: name.into() };
        assert_eq!(disk.find(name, Reach::ModelFolder), Err(blocked));
        assert_eq!(disk.find(name, Reach::Anywhere), Ok(()));
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_folder_is_not_opened() {
    let disk = Disk::with_image("model/folder/other.png");
    let made = std::process::Command::new("mkfifo").arg(disk.path("model/pipe.png")).status();
    assert!(made.unwrap().success());
    for name in ["pipe.png", "folder"] {
        let warning = disk.find(name, Reach::Anywhere).unwrap_err().to_string();
        assert!(warning.contains("not a regular file"), "{warning}");
    }
}

/// Has no files, and notes what it is asked for.
struct Asked(Vec<String>);

impl Resolver for Asked {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, ResolveError> {
        self.0.push(path.to_owned());
        Err(ResolveError::NotFound)
    }
}

#[test]
fn a_network_address_is_neither_fetched_nor_passed_on() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = server.local_addr().unwrap();
    let options = LoadOptions::default().with_side_files(Reach::Anywhere);
    for name in [format!("http://{address}/art/a.png"), format!(r"\\{address}\art\a.png")] {
        let mut asked = Asked(Vec::new());
        let loaded = load_bytes(&textured(&name), "a.fbx", &mut asked, &options).unwrap();
        assert!(loaded.warnings[0].to_string().contains("nothing is fetched"));
        assert!(asked.0.contains(&"a.png".to_owned()));
        assert!(asked.0.iter().all(|path| !path.contains(&address.to_string())), "{:?}", asked.0);
    }
    assert_eq!(server.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
