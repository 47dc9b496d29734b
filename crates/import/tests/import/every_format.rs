//! What must hold for the sample files of every format.

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use throng_import::{LoadOptions, Loaded, Warning};
use throng_rig::reference::Pose;
use throng_rig::{BakeOptions, MeshId};

use crate::harness::{load_alone, load_with};

const MUTANTS_PER_SAMPLE: u64 = 500;

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let lists: &[fn() -> _] = &[
        #[cfg(feature = "fbx")]
        crate::fbx::samples,
        #[cfg(feature = "gltf")]
        crate::gltf::samples,
        #[cfg(feature = "md2")]
        crate::md2::samples,
        #[cfg(feature = "cmo")]
        crate::cmo::samples,
        #[cfg(feature = "m3d")]
        crate::m3d::samples,
        #[cfg(feature = "sdkmesh")]
        crate::sdkmesh::samples,
        #[cfg(feature = "x")]
        crate::x::samples,
    ];
    lists.iter().flat_map(|list| -> Vec<_> { list() }).collect()
}

/// With `THRONG_SEEDS` set to a folder, this also writes the samples there for the fuzzers.
#[test]
fn every_sample_loads_and_bakes() {
    for (name, bytes) in samples() {
        let loaded = load_alone(name, &bytes).unwrap();
        loaded.model.bake(&BakeOptions::default()).unwrap();
        assert_eq!(load_alone(&name.to_uppercase(), &bytes).unwrap().format, loaded.format);
        if let Some(seeds) = env::var_os("THRONG_SEEDS") {
            let folder = Path::new(&seeds).join(format!("{:?}", loaded.format).to_lowercase());
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(name), bytes).unwrap();
        }
    }
}

#[test]
fn text_reads_the_same_however_it_is_saved() {
    let is_text = |text: &String| !text.contains('\0');
    for (name, bytes) in samples() {
        let Some(text) = String::from_utf8(bytes).ok().filter(is_text) else { continue };
        let clean = load_alone(name, text.as_bytes()).unwrap();
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let latin: Option<Vec<u8>> = text.chars().map(|letter| letter.try_into().ok()).collect();
        let variants = [
            ("a byte-order mark", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("unmarked UTF-16", utf16(&text, u16::to_le_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("tabs and blank lines", text.replace('\n', "\t\n\n\t").into_bytes()),
        ];
        for (how, bytes) in variants.into_iter().chain(latin.map(|bytes| ("Latin-1", bytes))) {
            let loaded = load_alone(name, &bytes).unwrap_or_else(|error| panic!("{how}: {error}"));
            assert_eq!(loaded.model, clean.model, "{name} with {how}");
            let is_guess = how == "Latin-1" && !text.is_ascii();
            assert_eq!(
                loaded.warnings.contains(&Warning::LegacyEncoding),
                is_guess,
                "{name}, {how}"
            );
        }
    }
}

#[test]
fn a_file_cut_at_any_length_is_refused_or_sound() {
    for (name, bytes) in samples() {
        let mut refused = 0;
        for length in 0..bytes.len() {
            match load_damaged(name, &bytes[..length]) {
                Some(loaded) => assert!(bakes(&loaded), "{name} cut to {length} bytes"),
                None => refused += 1,
            }
        }
        assert!(refused > bytes.len() / 2, "{name} was refused only {refused} times");
    }
}

#[test]
fn a_mutated_file_is_refused_or_has_finite_poses() {
    for (name, bytes) in samples() {
        let mut survivors = 0;
        for seed in 0..MUTANTS_PER_SAMPLE {
            let mutant = mutate(&bytes, &mut Rng::with_seed(seed));
            let run = || load_damaged(name, &mutant).is_some_and(|loaded| bakes(&loaded));
            let survived = std::panic::catch_unwind(run);
            survivors += u64::from(survived.unwrap_or_else(|_| panic!("{name}, seed {seed}")));
        }
        assert!((1..MUTANTS_PER_SAMPLE).contains(&survivors), "{survivors} of {name} survived");
    }
}

/// Loads within small limits, to be quick. Whatever is said of the file must be fit to print.
fn load_damaged(name: &str, bytes: &[u8]) -> Option<Loaded> {
    let mut options = LoadOptions::default();
    options.limits.bytes = 1 << 24;
    options.limits.vertices = 1 << 14;
    options.limits.keys = 1 << 16;
    let result = load_with(name, bytes, &[], &options);
    let messages = match &result {
        Ok(loaded) => loaded.warnings.iter().map(Warning::to_string).collect(),
        Err(error) => vec![error.to_string().strip_prefix(name).unwrap().to_owned()],
    };
    assert!(!messages.concat().contains(char::is_control), "{messages:?}");
    result.ok()
}

/// Whether the model bakes. If it does, nothing in its poses may be infinite or NaN.
fn bakes(Loaded { model, .. }: &Loaded) -> bool {
    let Ok(rig) = model.bake(&BakeOptions::default()) else { return false };
    assert!(rig.rest_bounds().iter().all(|corner| corner.is_finite()));
    assert!(rig.clips().iter().all(|clip| clip.max_error().is_finite()));
    for clip in &model.clips {
        let pose = Pose::sample(model, clip, 0.4 * clip.duration).unwrap();
        let mut vertices =
            (0..model.meshes.len()).flat_map(|at| pose.deform(model, MeshId::new(at)));
        assert!(vertices.all(|vertex| vertex.position.is_finite() && vertex.normal.is_finite()));
    }
    true
}

/// Up to three changes of the kinds that upset a parser.
fn mutate(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    const WORDS: [u32; 8] = [0, 1, 0xffff, 1 << 31, !0, 0x7f7f_ffff, 0x7f80_0000, 0x7fc0_0000];
    const NUMBERS: [&str; 8] = ["0", "-1", "2", "65536", "4294967295", "1e30", "1e-40", "nan"];

    let mut bytes = bytes.to_vec();
    for _ in 0..rng.u8(1..=3) {
        let at = rng.usize(..bytes.len());
        let rest = &bytes[at..];
        let (start, length, new) = match rng.u8(..6) {
            0 => (at, 1, vec![rest[0] ^ 1 << rng.u8(..8)]),
            1 => (at, 1, vec![rng.u8(..)]),
            2 => (at & !3, 4, WORDS[rng.usize(..WORDS.len())].to_le_bytes().into()),
            3 => (at, rng.usize(1..16), Vec::new()),
            4 => (rng.usize(..bytes.len()), 0, rest[..rest.len().min(rng.usize(1..64))].into()),
            _ => {
                let digit = at + rest.iter().position(u8::is_ascii_digit).unwrap_or(0);
                (digit, 1, NUMBERS[rng.usize(..NUMBERS.len())].into())
            }
        };
        bytes.splice(start..bytes.len().min(start + length), new);
    }
    bytes
}
