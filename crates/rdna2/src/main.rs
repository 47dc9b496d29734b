//! Prints each kernel's instructions, registers and occupancy on an AMD RDNA2 card, and fails if
//! a one-clip kernel spills, uses scratch memory or needs over 64 vector registers.
//!
//! It needs no GPU, only Mesa's RADV driver (`mesa-vulkan-drivers`), which compiles for whichever
//! chip `RADV_FORCE_FAMILY` names.

mod radv;
mod spirv;

use std::error::Error;
use std::process::{Command, ExitCode};

use throng_shaders::Stage;

use self::radv::Radv;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Constants = Vec<(&'static str, u32)>;

const FAMILY: &str = "RADV_FORCE_FAMILY";
/// This many still leave room for 16 waves on a SIMD.
const MAX_VECTOR_REGISTERS: u64 = 64;
/// What a crowd that plays one clip runs.
const ONE_CLIP: [Stage; 5] =
    [Stage::Place, Stage::Advance, Stage::Tally, Stage::Sample, Stage::Hierarchy];
/// Each heading, and the driver's name for the figure.
const COLUMNS: [(&str, &str); 7] = [
    ("instructions", "Instructions"),
    ("VGPRs", "VGPRs"),
    ("SGPRs", "SGPRs"),
    ("waves", "Subgroups per SIMD"),
    ("spilled VGPRs", "Spilled VGPRs"),
    ("spilled SGPRs", "Spilled SGPRs"),
    ("scratch", "Scratch size"),
];

fn main() -> ExitCode {
    let passed = if std::env::var_os(FAMILY).is_some() { report() } else { rerun_as_navi21() };
    match passed {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(error) => eprintln!("error: {error}"),
    }
    ExitCode::FAILURE
}

/// The driver reads its environment as it loads.
fn rerun_as_navi21() -> Result<bool> {
    Ok(Command::new(std::env::current_exe()?).env(FAMILY, "navi21").status()?.success())
}

fn report() -> Result<bool> {
    let radv = Radv::open()?;
    println!("{}\n{:48} {}", radv.name, "kernel", COLUMNS.map(|column| column.0).join("  "));
    let mut passed = true;
    for &stage in Stage::ALL {
        for constants in variants(stage) {
            let figures = radv.compile(&spirv::translate(stage.source(), &constants)?)?;
            let figure =
                |name| figures.get(name).copied().ok_or(format!("the driver gives no {name:?}"));
            let settings: String =
                constants.iter().map(|(name, n)| format!(" {name}={n}")).collect();
            print!("{:47}", stage.name().to_owned() + &settings);
            for (heading, name) in COLUMNS {
                print!("  {:width$}", figure(name)?, width = heading.len());
            }
            let spilled =
                figure("Spilled VGPRs")? + figure("Spilled SGPRs")? + figure("Scratch size")?;
            let fails = ONE_CLIP.contains(&stage)
                && (spilled > 0 || figure("VGPRs")? > MAX_VECTOR_REGISTERS);
            println!("{}", if fails { "  over budget" } else { "" });
            passed &= !fails;
        }
    }
    Ok(passed)
}

/// The leanest form of a stage, and then the form with everything in it.
fn variants(stage: Stage) -> Vec<Constants> {
    match stage {
        Stage::Place => vec![vec![("TRAVELS", 0)], vec![("TRAVELS", 1)]],
        Stage::Advance => vec![vec![("BLENDS", 0)], vec![("BLENDS", 1)]],
        Stage::Sample | Stage::Blend => vec![
            vec![("SCALED", 0), ("SLERP", 0), ("KEY_WORDS", 2)],
            vec![("SCALED", 1), ("SLERP", 1), ("KEY_WORDS", 3)],
        ],
        Stage::Hierarchy => [(0, 1), (0, 4), (1, 4)]
            .map(|(scaled, lanes)| vec![("SCALED", scaled), ("LANES", lanes)])
            .into(),
        _ => vec![vec![]],
    }
}
