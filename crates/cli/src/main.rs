//! The throng command: inspect, pose, render, view, convert and benchmark animated models.
fn main() {}
