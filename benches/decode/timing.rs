//! Timing contenders against each other.

use std::time::Instant;

/// One run, which returns its own time in seconds.
pub type Contender<'a> = Box<dyn FnMut() -> f64 + 'a>;

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn timed<'a>(mut work: impl FnMut() + 'a) -> Contender<'a> {
    Box::new(move || seconds(&mut work))
}

/// Stands for one that the device or the format lacks.
pub fn absent<'a>() -> Contender<'a> {
    Box::new(|| f64::NAN)
}

/// A figure, unless it comes from an absent contender.
pub fn measured(figure: f64) -> Option<f64> {
    figure.is_finite().then_some(figure)
}

/// A figure for a table.
pub fn cell(figure: Option<f64>, decimals: usize) -> String {
    figure.map_or("-".into(), |figure| format!("{figure:.decimals$}"))
}

/// A figure for JSON.
pub fn round(figure: f64) -> f64 {
    (figure * 10.0).round() / 10.0
}

/// A run shorter than this would feel the caches that the others have used, and gets a warm-up.
const SHORT_RUN: f64 = 0.025;

/// Each contender's median time. They take turns, so that a change in the machine's speed meets all
/// alike.
pub fn medians(contenders: &mut [Contender<'_>], rounds: usize) -> Vec<f64> {
    let mut times = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            if times.last().is_none_or(|&last| last < SHORT_RUN) {
                contender();
            }
            times.push(contender());
        }
    }
    times.iter_mut().map(|times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1).collect()
}
