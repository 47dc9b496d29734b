//! The `throng` binary, run as a script would run it.

use std::fs;
use std::process::{Command, Output, Stdio};

use image::AnimationDecoder;
use serde_json::Value;
use tempfile::TempDir;
use throng::glam::{Quat, Vec3};
use throng::model::{Clip, Joint, JointTracks, Mesh, Track};
use throng::{Model, Transform};

/// A folder that holds `arm.glb`: two unit bones along x, with a triangle on the second.
///
/// In two seconds `raise` turns the shoulder a quarter turn about z, and `bend` the elbow.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let mut model = Model::new();
        let bone = Transform::from_translation(Vec3::X);
        let shoulder = model.add_joint(Joint::new("shoulder", None, Transform::IDENTITY));
        let elbow = model.add_joint(Joint::new("elbow", Some(shoulder), bone));
        model.add_joint(Joint::new("hand\u{1b}[31m\u{9b}", Some(elbow), bone));
        let mut mesh =
            Mesh::new("a sleeve\nv 9 9 9", vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![0, 1, 2]);
        mesh.joint = Some(elbow);
        model.add_mesh(mesh);
        for (name, joint) in [("raise", shoulder), ("bend", elbow)] {
            let keys = [(0.0, Quat::IDENTITY), (2.0, Quat::from_rotation_z(90f32.to_radians()))];
            let mut clip = Clip::new(name, 2.0);
            clip.joints.push(JointTracks::new(joint).with_rotation(Track::linear(keys)));
            model.clips.push(clip);
        }
        let folder = TempDir::new().unwrap();
        throng_import::save(&model, folder.path().join("arm.glb")).unwrap();
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
        command.args(line.split(' ')).current_dir(&self.0);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    fn run(&self, line: &str) -> String {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    fn assert_fails(&self, line: &str, code: i32, saying: &str) {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), &*output.stdout),
            (Some(code), &[][..]),
            "{line}: {message}"
        );
        assert!(message.contains(saying), "{line}: {message}");
    }

    fn assert_last_joint_at(&self, line: &str, expected: [f32; 3]) {
        let joints = self.json(line)["joints"].take();
        let last = joints.as_array().unwrap().last().unwrap();
        let origin = Vec3::from([12, 13, 14].map(|i| last["matrix"][i].as_f64().unwrap() as f32));
        assert!(origin.abs_diff_eq(expected.into(), 1e-3), "{line}: {origin}");
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn info_counts_what_the_file_holds() {
    let folder = Folder::new();
    let info = folder.json("info arm.glb --anim arm.glb");
    assert_eq!((&info["vertices"], &info["triangles"]), (&3.into(), &1.into()));
    assert_eq!(info["vertex_bytes"], 3 * 16);
    let names: Vec<_> =
        info["clips"].as_array().unwrap().iter().map(|clip| &clip["name"]).collect();
    assert_eq!(names, ["raise", "bend", "raise", "bend"]);
    assert_eq!(info["clips"][0]["duration"], 2.0);
    assert!(folder.run("info arm.glb").contains("\n  shoulder\n    elbow\n      hand"));
    assert!(folder.json("info")["joints"].as_u64().unwrap() >= 50);
}

#[test]
fn pose_follows_the_contract_on_both_paths() {
    let folder = Folder::new();
    let root2 = 2f32.sqrt();
    for (flags, hand) in [
        ("", [2.0, 0.0, 0.0]),
        (" --clip raise --time 1", [root2, root2, 0.0]),
        (" --clip 1 --time 99 --exact", [1.0, 1.0, 0.0]),
        (" --clip 0 --time -3", [2.0, 0.0, 0.0]),
        (" --clip 0 --time 2 --over bend --over-time 2 --mask elbow", [-1.0, 1.0, 0.0]),
        (
            " --clip 0 --time 2 --over bend --over-time 2 --weight 0.5",
            [0.5 * root2, 1.0 + 0.5 * root2, 0.0],
        ),
    ] {
        for on in ["gpu", "cpu"] {
            folder.assert_last_joint_at(&format!("pose arm.glb --on {on}{flags}"), hand);
        }
    }
}

#[test]
fn the_obj_holds_the_posed_mesh_whatever_it_is_called() {
    let folder = Folder::new();
    for on in ["gpu", "cpu"] {
        folder.run(&format!("pose arm.glb --clip raise --time 2 --on {on} --obj out.obj"));
        let obj = String::from_utf8(folder.read("out.obj")).unwrap();
        let numbers = |kind| -> Vec<f32> {
            let fields = obj
                .lines()
                .filter_map(|line| line.strip_prefix(kind))
                .flat_map(|line| line.split(' '));
            fields.map(|field| (field.parse::<f32>().unwrap() * 100.0).round() / 100.0).collect()
        };
        assert_eq!(numbers("v "), [0.0, 1.0, 0.0, 0.0, 2.0, 0.0, -1.0, 1.0, 0.0]);
        assert_eq!(numbers("vn "), [0.0, 0.0, 1.0].repeat(3));
        assert!(
            obj.starts_with("o a_sleeve_v_9_9_9\n") && obj.ends_with("f 1//1 2//2 3//3\n"),
            "{obj}"
        );
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    for line in ["info arm.glb", "pose arm.glb --on cpu", "pose arm.glb --on cpu --json"] {
        let text = folder.run(line);
        assert!(text.contains("hand") && !text.contains(['\u{1b}', '\u{9b}']), "{line}: {text:?}");
    }
}

#[test]
fn bad_input_exits_with_1_and_bad_usage_with_2() {
    let folder = Folder::new();
    folder.assert_fails("info absent.glb", 1, "absent.glb");
    folder.assert_fails("pose arm.glb --clip bned", 1, "nearest names are \"bend\"");
    folder.assert_fails("pose arm.glb --clip 2", 1, "an index from 0 to 1");
    folder.assert_fails("pose arm.glb --over 0 --mask Elbo", 1, "nearest names are \"elbow\"");
    folder.assert_fails(
        "pose arm.glb --on cpu --obj absent/out.obj",
        1,
        "cannot write absent/out.obj",
    );
    folder.assert_fails("view arm.glb", 1, "`throng render` needs no display");
    folder.assert_fails("pose --time NaN", 2, "a number of seconds");
    folder.assert_fails("pose --over 0 --weight 2", 2, "from 0 to 1");
    folder.assert_fails("pose --mask hips", 2, "--over");
    folder.assert_fails("render --size 0x9 --out a.png", 2, "1280x720");
    folder.assert_fails("render --out a.jpg", 2, ".png or .gif");
    folder.assert_fails("bench --instances 0", 2, "--instances");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Folder::new().command("info").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]));
}

#[test]
fn convert_keeps_the_pose_and_spares_a_file_on_failure() {
    let folder = Folder::new();
    folder.run("convert arm.glb arm.m3d");
    folder.assert_last_joint_at("pose arm.m3d --clip bend --time 2 --on cpu", [1.0, 1.0, 0.0]);
    let before = folder.read("arm.m3d");
    folder.assert_fails("convert absent.x arm.m3d", 1, "absent.x");
    assert_eq!(folder.read("arm.m3d"), before);
}

#[test]
fn render_writes_a_sheet_and_a_gif_that_move() {
    let folder = Folder::new();
    folder.run("render --clip run --sheet 2 --size 64x96 --out sheet.png");
    let sheet = image::load_from_memory(&folder.read("sheet.png")).unwrap();
    assert_eq!((sheet.width(), sheet.height()), (128, 96));
    assert_ne!(sheet.crop_imm(0, 48, 64, 48), sheet.crop_imm(64, 48, 64, 48));

    folder.run("render arm.glb --clip raise --size 32x32 --out arm.gif");
    let gif = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("arm.gif")));
    let frames = gif.unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 50);
    assert_ne!(frames[0].buffer(), frames[49].buffer());
}

#[test]
fn bench_reports_the_contract() {
    let folder = Folder::new();
    let gpu = folder.json("bench arm.glb --instances 100 --frames 2 --sweep");
    let cpu = folder.json("bench arm.glb --instances 100 --frames 2 --on cpu --threads 1");
    for result in [&gpu, &cpu] {
        assert!(
            result["adapter"].is_string()
                && result["frame_ms"].is_f64()
                && result["host_us"].is_f64()
        );
        assert_eq!((&result["instances"], &result["joints"]), (&100.into(), &3.into()));
    }
    assert!((1..=1024).contains(&gpu["upload_bytes"].as_u64().unwrap()));
    assert_eq!(gpu["sweep"].as_array().unwrap().len(), 3 + 7);
}
