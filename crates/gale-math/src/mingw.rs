//! MinGW's `fma` rounds twice. `f64::mul_add` calls it wherever the instruction is not known to be there, so this one
//! takes its place.

#![expect(unsafe_code, reason = "it must have the name that the compiler calls")]

// SAFETY: it has the signature and the meaning that C gives this name.
#[unsafe(no_mangle)]
extern "C" fn fma(x: f64, y: f64, z: f64) -> f64 {
    libm::fma(x, y, z)
}
