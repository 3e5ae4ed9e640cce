//! One line of progress on a terminal, for runs that take a while.

use nbm::{Options, Phase, Progress};
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Erases its line when dropped.
pub struct Meter(Arc<Mutex<State>>);

struct State {
    start: Instant,
    shown: Option<Instant>,
    advice: Option<&'static str>,
}

const ERASE: &str = "\r\x1b[K";

impl Meter {
    /// Makes `options` report to a new meter, if standard error is a terminal.
    pub fn attach(options: Options, has_max_degree: bool) -> (Options, Self) {
        let advice = (!has_max_degree)
            .then_some("nbm: this is taking a while; --max-degree 4 would look for low degrees only\n");
        let state = Arc::new(Mutex::new(State { start: Instant::now(), shown: None, advice }));
        let meter = Self(state.clone());
        if !std::io::stderr().is_terminal() {
            return (options, meter);
        }
        let show = move |progress| {
            if let Ok(mut state) = state.lock() {
                state.show(progress);
            }
            true
        };
        (options.progress(show), meter)
    }

    pub fn clear(&self) {
        if self.0.lock().is_ok_and(|mut state| state.shown.take().is_some()) {
            let _ = write!(std::io::stderr(), "{ERASE}");
        }
    }
}

impl State {
    fn show(&mut self, Progress { phase, done, total, .. }: Progress) {
        let elapsed = self.start.elapsed();
        if elapsed < Duration::from_secs(1)
            || self.shown.is_some_and(|shown| shown.elapsed() < Duration::from_millis(100))
        {
            return;
        }
        self.shown = Some(Instant::now());
        let advice = self.advice.take_if(|_| {
            elapsed > Duration::from_secs(2) && matches!(phase, Phase::Terms | Phase::Coefficients)
        });
        let what = match phase {
            Phase::Terms => "terms in the order ideal",
            Phase::Coefficients => "polynomials solved",
            Phase::Witness => "witnesses sought",
            Phase::JointWitness => "steps to a joint witness",
            Phase::Stability => "stability tests",
            Phase::Measures => "measures",
            Phase::Discovery => "degrees searched",
            Phase::Laws => "steps of the search for laws",
            _ => "points thinned",
        };
        let _ = write!(
            std::io::stderr(),
            "{ERASE}{}{what}: {done} of at most {total}, {} s",
            advice.unwrap_or(""),
            elapsed.as_secs()
        );
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.clear();
    }
}
