//! Owns a cycle's machine code, and runs it. This is the only `unsafe` in the VM: no safe operation can call generated
//! code or free it. The interpreter is its plain twin, and the random programs compare the two.
//!
//! The code is written to pages that cannot run, which then become executable and can no longer be written.

#![expect(unsafe_code, reason = "see above")]

use std::fmt;
use std::ops::Range;
use std::sync::Mutex;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use gale_math::random::Stream;

use super::Source;
use super::calls::{FULL_TANK, Host};
use super::frame::Scratch;
use super::translate::{Needs, translate};
use crate::bytecode::operation::Context;
use crate::track::Track;

/// Given the frame, the number of points and the first step, it computes those points and returns the fuel that is left.
type Entry = unsafe extern "C" fn(&Host, *const u64, u64, f64) -> i64;

pub(crate) struct Executable {
    entry: Entry,
    stride: u64,
    needs: Needs,
    _pages: Pages,
}

/// Cranelift leaks a module's memory unless told otherwise. The lock is never taken, and only makes this `Sync`.
struct Pages(Mutex<Option<JITModule>>);

impl Drop for Pages {
    fn drop(&mut self) {
        if let Ok(Some(module)) = self.0.get_mut().map(Option::take) {
            // SAFETY: the only pointer into it is the `entry` beside it, and a run borrows both.
            unsafe { module.free_memory() }
        }
    }
}

/// This processor, if Cranelift knows it and it can round without calling the system's library.
fn processor() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    // The optimiser has left nothing for Cranelift's to find, and calls go through pointers.
    flags.set("opt_level", "none").ok()?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
    flags.set("unwind_info", "false").ok()?;
    // A large frame must touch the stack's guard page rather than jump it.
    flags.set("enable_probestack", "true").ok()?;
    flags.set("probestack_strategy", "inline").ok()?;
    let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    (isa.has_round() && cfg!(any(target_arch = "x86_64", target_arch = "aarch64"))).then_some(isa)
}

impl Executable {
    /// There is none for an unknown processor, or if the system refuses executable memory.
    pub(super) fn compile(source: &Source) -> Option<Executable> {
        let mut pages =
            Pages(Mutex::new(Some(JITModule::new(JITBuilder::with_isa(processor()?, default_libcall_names())))));
        let module = pages.0.get_mut().ok()?.as_mut()?;
        let mut context = module.make_context();
        let needs = translate(source, module.isa(), &mut context.func);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(id, &mut context);
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        defined.ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: `translate` has given the function this signature, in the platform's C calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        Some(Executable { entry, stride: source.stride, needs, _pages: pages })
    }

    pub(crate) fn run(&self, context: Context, points: Range<u64>, tracks: &mut [Track], scratch: &mut Scratch) {
        if points.is_empty() {
            return;
        }
        let Needs { layout, operations, keys, .. } = &self.needs;
        scratch.streams.clear();
        scratch.streams.extend(keys.iter().map(|&key| Stream::new(context.seed, key)));
        layout.fill(&points, tracks, scratch);
        let host = Host { context, operations, streams: &scratch.streams, handed: Default::default() };
        let (rows, step) = (points.end - points.start, (points.start * self.stride) as f64);
        // SAFETY: the code touches only the frame, what its words describe, and the tables in `needs`. `fill` has checked
        // each length, and the tracks and the scratch stay borrowed meanwhile. An address is either at the current row,
        // which is below `rows`, or at a computed position that the code first compares with its length.
        let fuel = unsafe { (self.entry)(&host, scratch.frame.as_ptr(), rows, step) };
        if fuel < FULL_TANK {
            context.meter.spend((FULL_TANK - fuel) as u64);
        }
    }
}

impl fmt::Debug for Executable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Executable").finish_non_exhaustive()
    }
}
