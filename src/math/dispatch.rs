//! Plain loops in the widest instructions that the processor has. The bits of a result do not depend on them.

use multiversion::multiversion;

/// Runs a block that is compiled once for each instruction set, along with all that is inlined into it.
macro_rules! wide {
    ($work:expr) => {
        $crate::math::dispatch::run(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use wide;

#[multiversion(targets("x86_64+avx2"))]
pub fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}
