//! This package exists to own `examples/` and `benches/`, and to keep the README true to them.

#[cfg(test)]
mod tests {
    /// The lines of code from each `start` to the next `end`, without indentation or comments.
    fn code_between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
        let mut is_inside = false;
        let lines = text.lines().map(str::trim).filter(|line| {
            let was_inside = is_inside;
            is_inside = if was_inside { *line != end } else { line.starts_with(start) };
            was_inside && is_inside && !line.is_empty() && !line.starts_with("//")
        });
        lines.collect()
    }

    #[test]
    fn the_readme_shows_the_lines_that_the_example_compiles() {
        let rust = ("```rust", include_str!("../examples/own_renderer/main.rs"), 20);
        let wgsl = ("```wgsl", include_str!("../examples/own_renderer/shader.wgsl"), 5);
        for (fence, example, most) in [rust, wgsl] {
            let shown = code_between(include_str!("../README.md"), fence, "```");
            assert_eq!(shown, code_between(example, "// throng:", "// throng: end"));
            assert!((1..=most).contains(&shown.len()), "{} lines of {fence}", shown.len());
        }
    }
}
