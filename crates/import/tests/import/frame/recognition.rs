//! Files that are not what they are called, and what is said of them.

use throng_import::{Limit, LoadErrorKind, LoadOptions, load};

use crate::harness::load_alone;

#[test]
fn lookalikes_are_told_what_they_are() {
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n";
    let cases: [(&str, &[u8], &str); 7] = [
        ("a.glb", pointer, "a Git LFS pointer"),
        ("a.m3d", b"3DMO\x10\0\0\0HEAD", "a Model 3D file"),
        ("a.m3d", b"3dmodel 1.0\n", "a Model 3D file"),
        ("a.fbx", b"", "an empty file"),
        ("a.zip", b"PK\x03\x04", "an archive"),
        ("a.obj", b"v 0 0 0\n", r#"a file that starts "v 0 0 0\n""#),
        ("a", b"{\0\0\0\x04\0\0\0", "a file that starts"),
    ];
    for (name, bytes, expected) in cases {
        let message = load_alone(name, bytes).unwrap_err().to_string();
        assert!(message.starts_with(name) && message.contains(expected), "{message}");
    }
}

#[test]
fn control_characters_never_reach_a_message() {
    let message = load_alone("a\x1b[2J\n", b"\x1b]0;\x07\x9b").unwrap_err().to_string();
    assert!(message.starts_with(r"a\u{1b}[2J\n: "), "{message}");
    assert!(!message.contains(char::is_control), "{message:?}");
}

#[test]
fn a_path_that_cannot_be_read_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().join("absent.glb"), folder.path().to_owned()] {
        let error = load(&path, &LoadOptions::default()).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::Io(_)), "{error}");
        assert_eq!(error.file(), path.to_str().unwrap());
    }
}

#[test]
fn a_file_over_the_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(101).unwrap();
    let mut options = LoadOptions::default();
    options.limits.bytes = 100;
    assert!(matches!(
        load(file.path(), &options).unwrap_err().kind(),
        LoadErrorKind::OverLimit { limit: Limit::Bytes, allowed: 100, found: 101 }
    ));
}
