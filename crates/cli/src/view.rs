//! `throng view`.

use std::fmt::Write;
use std::time::Duration;

use throng::{CharacterId, Crowd, Play};
use throng_import::{Textures, printable};
use throng_render::{FrameTimer, Input, Key, Scene, Window};

use crate::info::label;
use crate::source::Source;
use crate::stage::{Stage, phase};
use crate::terminal::report;
use crate::{Result, values};

const KEYS: &str = "\
up/down clip   f fade or cut   space pause   left/right scrub
+/- speed   r reverse   ]/[ more or fewer   s skeleton   b bounds
drag orbit   right-drag pan   wheel zoom   h help   esc quit";
const FADE_SECONDS: f32 = 0.3;
/// The presses that scrub through a whole clip.
const SCRUB_STEPS: f32 = 48.0;
/// The clips on show at once.
const LISTED_CLIPS: usize = 9;

/// Look at a model in a window. Drop another file on it to open that
#[derive(clap::Args)]
#[command(after_help = format!("Examples:\n  throng view Knight.glb\n  throng view --instances 5000\n\nKeys:\n{KEYS}"))]
pub struct Args {
    /// How many characters to start with
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::count(values::MAX_INSTANCES))]
    instances: usize,
    #[command(flatten)]
    source: Source,
}

pub fn run(args: Args) -> Result {
    let (mut viewer, mut crowd, mut scene) = Viewer::open(args.source, args.instances)?;
    let window = Window::open("throng", [1280, 720])
        .map_err(|error| format!("{error} (`throng render` needs no display)"))?;
    window.run(&mut crowd, &mut scene, |crowd, scene, input| {
        // A bad file, or too large a crowd, leaves what was on show.
        if let Err(error) = viewer.handle(input, crowd, scene) {
            report("error", &error);
            viewer.notice = printable(&error.to_string()).into_owned();
        }
        Ok(())
    })
}

struct Viewer {
    source: Source,
    stage: Stage,
    characters: Vec<CharacterId>,
    /// A position in the stage's clips.
    clip: usize,
    speed: f32,
    fade_seconds: f32,
    is_paused: bool,
    shows_keys: bool,
    timer: FrameTimer,
    /// The last error, until a key is pressed.
    notice: String,
}

impl Viewer {
    fn open(source: Source, count: usize) -> Result<(Self, Crowd, Scene)> {
        let mut crowd = Crowd::new();
        let stage = Stage::new(&source, &source.open(Textures::Decode)?.model, &mut crowd)?;
        let (characters, scene) = stage.fill(&mut crowd, count)?;
        let viewer = Self {
            source,
            stage,
            characters,
            clip: 0,
            speed: 1.0,
            fade_seconds: FADE_SECONDS,
            is_paused: false,
            shows_keys: true,
            timer: FrameTimer::default(),
            notice: String::new(),
        };
        viewer.play(&mut crowd, 0.0)?;
        Ok((viewer, crowd, scene))
    }

    fn handle(&mut self, input: Input, crowd: &mut Crowd, scene: &mut Scene) -> Result {
        match input {
            Input::Frame(step) => {
                crowd.advance(if self.is_paused { Duration::ZERO } else { step });
                let frame = self.timer.tick(step);
                scene.caption = self.caption(crowd, frame)?;
            }
            Input::Key(key) => {
                self.notice.clear();
                self.press(key, crowd, scene)?;
            }
            Input::Dropped(file) => {
                let mut source = Source { file: Some(file), ..self.source.clone() };
                source.reading.anim.clear();
                (*self, *crowd, *scene) = Self::open(source, self.characters.len())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn press(&mut self, key: Key, crowd: &mut Crowd, scene: &mut Scene) -> Result {
        let clips = self.stage.clips.len().max(1);
        match key {
            Key::Up | Key::Down => {
                self.clip = (self.clip + if key == Key::Up { clips - 1 } else { 1 }) % clips;
                self.play(crowd, if self.is_paused { 0.0 } else { self.fade_seconds })?;
            }
            Key::Left => self.scrub(crowd, -1.0)?,
            Key::Right => self.scrub(crowd, 1.0)?,
            Key::Char('+' | '=') => self.scale_speed(crowd, 2f32.sqrt())?,
            Key::Char('-') => self.scale_speed(crowd, 0.5f32.sqrt())?,
            Key::Char('r') => self.scale_speed(crowd, -1.0)?,
            Key::Char(']') => self.resize(crowd, scene, self.characters.len() * 4)?,
            Key::Char('[') => self.resize(crowd, scene, self.characters.len() / 4)?,
            Key::Char(' ') => self.is_paused ^= true,
            Key::Char('f') => self.fade_seconds = FADE_SECONDS - self.fade_seconds,
            Key::Char('s') => scene.skeletons ^= true,
            Key::Char('b') => scene.bounds ^= true,
            Key::Char('h') => self.shows_keys ^= true,
            _ => {}
        }
        Ok(())
    }

    fn play(&self, crowd: &mut Crowd, fade_seconds: f32) -> Result {
        let Some(&clip) = self.stage.clips.get(self.clip) else { return Ok(()) };
        for (index, &character) in self.characters.iter().enumerate() {
            let play = Play::new(clip).at_phase(phase(index)).with_speed(self.speed);
            crowd.fade_to(character, play, fade_seconds)?;
        }
        Ok(())
    }

    fn scrub(&mut self, crowd: &mut Crowd, steps: f32) -> Result {
        self.is_paused = true;
        for &character in &self.characters {
            if let Some(now) = crowd.playback(character)? {
                // Playing afresh also ends a fade, which the paused clock would hold half way.
                let time = now.time + steps * now.duration / SCRUB_STEPS;
                crowd.play(character, Play::new(now.blend).at_time(time).with_speed(self.speed))?;
            }
        }
        Ok(())
    }

    fn scale_speed(&mut self, crowd: &mut Crowd, factor: f32) -> Result {
        let speed = self.speed * factor;
        self.speed = speed.abs().clamp(1.0 / 16.0, 16.0).copysign(speed);
        if !self.stage.clips.is_empty() {
            self.characters
                .iter()
                .try_for_each(|&character| crowd.set_speed(character, self.speed))?;
        }
        Ok(())
    }

    fn resize(&mut self, crowd: &mut Crowd, scene: &mut Scene, count: usize) -> Result {
        let overlays = (scene.skeletons, scene.bounds);
        (self.characters, *scene) =
            self.stage.fill(crowd, count.clamp(1, values::MAX_INSTANCES))?;
        (scene.skeletons, scene.bounds) = overlays;
        self.play(crowd, 0.0)
    }

    fn caption(&self, crowd: &Crowd, frame: Duration) -> Result<String> {
        let mut text = String::new();
        let (count, milliseconds) = (self.characters.len(), frame.as_secs_f32() * 1e3);
        writeln!(text, "{}", printable(&self.source.name()))?;
        writeln!(text, "characters: {count}   frame: {milliseconds:.1} ms")?;
        if let Some(now) = crowd.playback(self.characters[0])? {
            let state = if self.is_paused { "paused" } else { "playing" };
            let (time, duration, speed, fade) =
                (now.time, now.duration, self.speed, self.fade_seconds);
            writeln!(
                text,
                "{state} {time:.2} / {duration:.2} s   speed {speed:.2}   fade {fade:.1} s\n"
            )?;
        }
        let clips = &self.stage.clips;
        let first = self
            .clip
            .saturating_sub(LISTED_CLIPS / 2)
            .min(clips.len().saturating_sub(LISTED_CLIPS));
        for (index, &clip) in clips.iter().enumerate().skip(first).take(LISTED_CLIPS) {
            let marker = if index == self.clip { '>' } else { ' ' };
            writeln!(text, "{marker} {index:2} {}", label(crowd.clip(clip)?.name()))?;
        }
        for part in [if self.shows_keys { KEYS } else { "" }, &self.notice] {
            if !part.is_empty() {
                write!(text, "\n{part}\n")?;
            }
        }
        Ok(text)
    }
}
