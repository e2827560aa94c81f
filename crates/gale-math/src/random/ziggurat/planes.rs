//! First tries with AVX-512, which looks up one byte of 64 layers at once. That is quicker than any kind of gather.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::hint::black_box;

use fearless_simd::{SimdBase, SimdFrom, u8x64, u64x8};

use super::layers::{LAYERS, Layer};

/// The lowest byte of every layer, then the next, and so on.
#[repr(align(64))]
pub(super) struct Planes([[u8; LAYERS]; 8]);

impl Planes {
    pub(super) fn new(layers: &[Layer; LAYERS]) -> Planes {
        Planes(from_fn(|byte| layers.map(|layer| layer.0.to_le_bytes()[byte])))
    }
}

/// The places of every other byte of two vectors, in order.
const EVENS: [u8; 64] = evens(false);
/// The same, in the order that interleaving turns into lanes: it works within each quarter of a vector.
const ORDER: [u8; 64] = evens(true);

const fn evens(is_by_quarter: bool) -> [u8; 64] {
    let (mut places, mut at) = ([0; 64], 0);
    while at < 64 {
        places[at] = 2 * if is_by_quarter { at % 16 / 2 * 8 + at / 16 * 2 + at % 2 } else { at } as u8;
        at += 1;
    }
    places
}

/// Interleaves each pair of neighbours. The low halves come first.
macro_rules! interleave {
    ($vectors:expr, $low:ident, $high:ident) => {{
        let [a, b, c, d, e, f, g, h] = $vectors;
        [$low(a, b), $low(c, d), $low(e, f), $low(g, h), $high(a, b), $high(c, d), $high(e, f), $high(g, h)]
    }};
}

fearless_simd::kernel!(
    /// Does what its portable twin does, where `scale` is the ziggurat's.
    pub(super) fn first_tries(
        simd: Avx512,
        planes: &Planes,
        scale: [f64; 2],
        groups: &mut [[u64; 64]],
        doubts: &mut [u64],
    ) {
        let all = |bits: u64| _mm512_set1_epi64(bits as i64);
        for (group, doubt) in groups.iter_mut().zip(doubts) {
            let vectors = group.as_chunks_mut::<8>().0;
            let load = |at: usize| u64x8::from_slice(simd, &vectors[at]).into();
            let evens = |a, b| _mm512_permutex2var_epi8(a, u8x64::from_slice(simd, &EVENS).into(), b);
            let half = |at| evens(evens(load(at), load(at + 1)), evens(load(at + 2), load(at + 3)));
            let numbers = _mm512_permutex2var_epi8(half(0), u8x64::from_slice(simd, &ORDER).into(), half(4));
            // Left to itself, the compiler copies the planes to the stack, and off their alignment.
            let planes = black_box(planes);
            let (is_upper, mut bytes) = (_mm512_movepi8_mask(numbers), [numbers; 8]);
            for (bytes, plane) in bytes.iter_mut().zip(&planes.0) {
                let part = |part: usize| u8x64::from_slice(simd, &plane[64 * part..][..64]).into();
                let lower = _mm512_permutex2var_epi8(part(0), numbers, part(1));
                *bytes = _mm512_mask_blend_epi8(is_upper, lower, _mm512_permutex2var_epi8(part(2), numbers, part(3)));
            }
            let pairs = interleave!(bytes, _mm512_unpacklo_epi8, _mm512_unpackhi_epi8);
            let fours = interleave!(pairs, _mm512_unpacklo_epi16, _mm512_unpackhi_epi16);
            let layers = interleave!(fours, _mm512_unpacklo_epi32, _mm512_unpackhi_epi32);

            let mut sure = [0; 8];
            // Interleaving has reversed the three bits of each vector's number.
            for ((lanes, sure), at) in vectors.iter_mut().zip(&mut sure).zip([0, 4, 2, 6, 1, 5, 3, 7]) {
                let (words, layers) = (u64x8::from_slice(simd, lanes).into(), layers[at]);
                let raised = _mm512_or_si512(_mm512_srli_epi64::<12>(words), all(scale[0].to_bits()));
                let fractions = _mm512_sub_pd(_mm512_castsi512_pd(raised), _mm512_set1_pd(scale[1]));
                let widths = _mm512_and_si512(layers, all((1 << Layer::WIDTH_BITS) - 1));
                let widths = _mm512_castsi512_pd(_mm512_add_epi64(widths, all(Layer::LEAST_WIDTH.to_bits())));
                let shares = _mm512_srli_epi64::<12>(_mm512_andnot_si512(all((1 << Layer::WIDTH_BITS) - 1), layers));
                let limits = _mm512_castsi512_pd(_mm512_or_si512(shares, all(1f64.to_bits())));
                *sure = _mm512_cmplt_pd_mask(_mm512_add_pd(_mm512_abs_pd(fractions), _mm512_set1_pd(1.0)), limits);
                let tried = _mm512_mask_mul_pd(_mm512_castsi512_pd(words), *sure, fractions, widths);
                *lanes = u64x8::simd_from(simd, _mm512_castpd_si512(tried)).into();
            }
            *doubt = !u64::from_le_bytes(sure);
        }
    }
);
