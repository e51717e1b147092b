//! Brent's method, from argmin, for functions that keep state and can fail.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::BrentRoot;
use std::cell::RefCell;

struct Function<'a, F, E> {
    function: RefCell<F>,
    failure: &'a RefCell<Option<E>>,
}

impl<F: FnMut(f64) -> Result<f64, E>, E> CostFunction for Function<'_, F, E> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, argmin::core::Error> {
        (self.function.borrow_mut())(*x).map_err(|failure| {
            self.failure.replace(Some(failure));
            argmin::core::Error::msg("the function failed")
        })
    }
}

/// The root of `function` between `a` and `b`, or nothing if its sign does not change there.
pub fn bracketed_root<E>(
    function: impl FnMut(f64) -> Result<f64, E>,
    a: f64,
    b: f64,
    tolerance: f64,
) -> Result<Option<f64>, E> {
    let failure = RefCell::new(None);
    let problem = Function {
        function: RefCell::new(function),
        failure: &failure,
    };
    let solver = BrentRoot::new(a.min(b), a.max(b), tolerance);
    let outcome = Executor::new(problem, solver)
        .configure(|state| state.max_iters(300))
        .ctrlc(false)
        .run();
    let root = outcome
        .ok()
        .and_then(|outcome| outcome.state().get_param().copied());
    failure.into_inner().map_or(Ok(root), Err)
}
