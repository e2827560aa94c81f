//! Normal and exponential draws: rand_distr's ziggurats, with their first tries made across a whole block.
//!
//! A ziggurat covers a density with 256 stacked layers. A draw's first word picks a layer and a fraction of its width,
//! and about 98 times in 100 that point lies under the layer above too, and is the answer. Two more words settle most of
//! the others. Whatever is still in doubt, and every single draw, goes to `Ziggurat::draw`.

mod layers;
#[cfg(target_arch = "x86_64")]
mod planes;
mod wedge;

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::sync::OnceLock;

use rand_distr::StandardNormal;

use super::stream::{Stream, later_word};
use super::uniform;
use crate::{Cpu, Operand};
pub(super) use layers::Ziggurat;
use layers::{LAYERS, Layer};
use wedge::Wedge;

/// The lanes that share one mask.
pub(super) const GROUP: usize = u64::BITS as usize;

/// The groups that are tried before any of their doubts are settled.
const GROUPS: usize = 32;

/// A shorter block does not repay trying a whole group.
pub(super) const LEAST_VECTOR_BLOCK: usize = 24;

struct Tables {
    layers: [Layer; LAYERS],
    wedges: [Wedge; LAYERS],
    #[cfg(target_arch = "x86_64")]
    planes: planes::Planes,
}

fn tables<Z: Ziggurat>() -> &'static Tables {
    static TABLES: [OnceLock<Tables>; 2] = [const { OnceLock::new() }; 2];
    TABLES[Z::NUMBER].get_or_init(|| {
        let widths = Z::widths();
        let layers = from_fn(|layer| Layer::new(widths[layer], widths[layer + 1]));
        let wedge = |layer| if layer == 0 { Wedge::TAIL } else { Wedge::new::<Z>(widths[layer], widths[layer + 1]) };
        Tables {
            layers,
            wedges: from_fn(wedge),
            #[cfg(target_arch = "x86_64")]
            planes: planes::Planes::new(&layers),
        }
    })
}

/// The layer of each word. Out of line it stays scalar, which is quicker than the processors' own gathers.
#[inline(never)]
fn pick_layers(layers: &[Layer; LAYERS], words: &[u64], picked: &mut [Layer]) {
    for (picked, words) in picked.as_chunks_mut::<8>().0.iter_mut().zip(words.as_chunks::<8>().0) {
        *picked = words.map(|word| layers[word as usize % LAYERS]);
    }
}

/// Replaces each word that is a draw by itself by that draw's bits, and marks the others in `doubts`.
/// Without AVX-512 it takes `N` groups at a time.
fn first_tries<Z: Ziggurat, const N: usize>(cpu: Cpu, groups: &mut [[u64; GROUP]], doubts: &mut [u64]) {
    let tables = tables::<Z>();
    #[cfg(target_arch = "x86_64")]
    if let crate::cpu::Tier::Avx512(simd) = cpu.0 {
        return planes::first_tries(simd, &tables.planes, Z::SCALE, groups, doubts);
    }
    let mut picked = [[Layer(0); GROUP]; N];
    for (groups, doubts) in groups.chunks_mut(N).zip(doubts.chunks_mut(N)) {
        pick_layers(&tables.layers, groups.as_flattened(), picked.as_flattened_mut());
        cpu.run(
            #[inline(always)]
            || {
                for ((words, layers), doubt) in groups.iter_mut().zip(&picked).zip(doubts) {
                    let (mut tried, mut mask) = (*words, 0);
                    for lane in 0..GROUP {
                        let fraction = Z::fraction(tried[lane]);
                        let is_sure = layers[lane].surely_accepts(fraction);
                        tried[lane] = if is_sure { (fraction * layers[lane].width()).to_bits() } else { tried[lane] };
                        mask |= u64::from(!is_sure) << lane;
                    }
                    (*words, *doubt) = (tried, mask);
                }
            },
        );
    }
}

/// Replaces up to 64 of the words by the bits of their draws. Which way each goes cannot be predicted, so both are computed.
#[inline(always)]
fn second_tries<Z: Ziggurat>(tables: &Tables, words: &mut [u64], lanes: &[u16]) {
    let mut doubtful = 0;
    for (bit, &lane) in lanes.iter().enumerate() {
        let word = words[usize::from(lane)];
        let point = Z::fraction(word) * tables.layers[word as usize % LAYERS].width();
        let depth = uniform::converted(later_word(word, 1));
        let (is_under, is_above) = tables.wedges[word as usize % LAYERS].judge(point, depth);
        let next = later_word(word, 2);
        let (layer, fraction) = (tables.layers[next as usize % LAYERS], Z::fraction(next));
        let is_replaced = is_above & layer.surely_accepts(fraction);
        let otherwise = select_unpredictable(is_replaced, (fraction * layer.width()).to_bits(), word);
        words[usize::from(lane)] = select_unpredictable(is_under, point.to_bits(), otherwise);
        doubtful |= u64::from(!(is_under | is_replaced)) << bit;
    }
    while doubtful != 0 {
        let word = &mut words[usize::from(lanes[doubtful.trailing_zeros() as usize])];
        *word = Z::from_word(*word).to_bits();
        doubtful &= doubtful - 1;
    }
}

/// The normal draw that each word gives by itself, or NaN where a draw may take more words.
#[inline(always)]
pub(super) fn sure_normals(cpu: Cpu, words: &[u64; GROUP]) -> [f64; GROUP] {
    let (mut tried, mut doubts) = ([*words], [0]);
    first_tries::<StandardNormal, 1>(cpu, &mut tried, &mut doubts);
    let mut normals = [0.0; GROUP];
    for (lane, normal) in normals.iter_mut().enumerate() {
        *normal = if doubts[0] >> lane & 1 == 0 { f64::from_bits(tried[0][lane]) } else { f64::NAN };
    }
    normals
}

/// Replaces each word of up to [`GROUPS`] groups by the bits of the draw that starts with it.
fn draw_groups<Z: Ziggurat>(cpu: Cpu, groups: &mut [[u64; GROUP]]) {
    let (tables, doubts) = (tables::<Z>(), &mut [0; GROUPS][..groups.len()]);
    first_tries::<Z, 4>(cpu, groups, doubts);
    let words = groups.as_flattened_mut();
    cpu.for_single_values().run(
        #[inline(always)]
        || {
            let (mut listed, mut count) = ([0u16; 2 * GROUP], 0);
            for (group, &(mut doubtful)) in doubts.iter().enumerate() {
                // A group seldom has more than three doubtful lanes. Listing three at a time makes the branch predictable.
                loop {
                    for _ in 0..3 {
                        listed[count % (2 * GROUP)] = (group * GROUP) as u16 + doubtful.trailing_zeros() as u16;
                        count += usize::from(doubtful != 0);
                        doubtful &= doubtful.wrapping_sub(1);
                    }
                    if doubtful == 0 {
                        break;
                    }
                }
                if count >= GROUP || group == doubts.len() - 1 {
                    for lanes in listed[..std::mem::take(&mut count)].chunks(GROUP) {
                        second_tries::<Z>(tables, words, lanes);
                    }
                }
            }
        },
    );
}

/// Replaces each word by the bits of the draw that starts with it.
fn draw_in_place<Z: Ziggurat>(cpu: Cpu, words: &mut [u64]) {
    let (groups, rest) = words.as_chunks_mut();
    groups.chunks_mut(GROUPS).for_each(|groups| draw_groups::<Z>(cpu, groups));
    if rest.len() < LEAST_VECTOR_BLOCK {
        return rest.iter_mut().for_each(|word| *word = Z::from_word(*word).to_bits());
    }
    let mut last = [[Z::PROBE; GROUP]];
    last[0][..rest.len()].copy_from_slice(rest);
    draw_groups::<Z>(cpu, &mut last);
    rest.copy_from_slice(&last[0][..rest.len()]);
}

pub(super) fn one<Z: Ziggurat>(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    Z::from_word(stream.word(step, round))
}

pub(super) fn block<Z: Ziggurat>(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    let words = bytemuck::cast_slice_mut(out);
    stream.words(cpu, step, round, words);
    draw_in_place::<Z>(cpu, words);
}

#[cfg(test)]
mod tests {
    use rand_distr::Exp1;

    use super::*;
    use crate::random::stream::Generator;

    fn agree_with_rand_distr(words: &[u64]) {
        fn check<Z: Ziggurat>(words: &[u64]) {
            let expected: Vec<u64> = words.iter().map(|&word| Z::from_word(word).to_bits()).collect();
            for (&word, ours) in words.iter().zip(&expected) {
                // In a tail, the system's logarithm may differ in its last bit.
                assert!(Z::DISTRIBUTION.sample(&mut Generator::new(word)).to_bits().abs_diff(*ours) <= 1);
            }
            for cpu in Cpu::available() {
                let mut drawn = words.to_vec();
                draw_in_place::<Z>(cpu, &mut drawn);
                assert_eq!(drawn, expected, "{}", cpu.name());
            }
        }
        check::<StandardNormal>(words);
        check::<Exp1>(words);
    }

    /// Walks both sides of every boundary between shares, where a wrong acceptance would be, in every layer.
    #[test]
    fn first_tries_agree_with_rand_distr() {
        for boundary in (0..1024u64).map(|share| share << 54) {
            let word = |lane| boundary.wrapping_sub(((lane / LAYERS) as u64) << 12) | (lane % LAYERS) as u64;
            agree_with_rand_distr(&from_fn::<_, { 2 * LAYERS }, _>(word));
        }
    }

    /// Most of these words are near an end of their layer, and so in its wedge.
    #[test]
    fn second_tries_agree_with_rand_distr() {
        let words: Vec<u64> = (1..=1 << 21).map(|count| later_word(0, count) | !(u64::MAX >> (count % 9))).collect();
        agree_with_rand_distr(&words);
    }

    #[test]
    fn a_block_of_any_length_may_be_doubtful_in_every_lane() {
        (0..700).for_each(|length| agree_with_rand_distr(&vec![u64::MAX; length]));
    }
}
