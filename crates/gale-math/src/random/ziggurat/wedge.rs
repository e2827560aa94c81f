//! The part of a layer that the density cuts through. A parabola follows it closely enough to settle most points there.

use super::layers::Ziggurat;

/// How far the parabola may be from the density, as a share of the layer's height.
const MARGIN: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Wedge {
    /// Where it begins, and one over its length.
    start: f64,
    scale: f64,
    /// How far the density is from a straight line.
    bend: f64,
}

impl Wedge {
    /// The bottom layer has the tail instead, and this settles none of that.
    pub(super) const TAIL: Wedge = Wedge { start: f64::NAN, scale: f64::NAN, bend: f64::NAN };

    pub(super) fn new<Z: Ziggurat>(width: f64, width_above: f64) -> Wedge {
        let bend = 4.0 * fall::<Z>(width, width_above, (width + width_above) / 2.0) - 2.0;
        Wedge { start: width_above, scale: 1.0 / (width - width_above), bend }
    }

    /// Whether a point is surely under the density, and whether it is surely above. `depth` is 0 at the layer's top.
    #[inline(always)]
    pub(super) fn judge(self, x: f64, depth: f64) -> (bool, bool) {
        let along = (x.abs() - self.start) * self.scale;
        let excess = depth - along * (1.0 + self.bend * (1.0 - along));
        ((along < 0.0) | (excess > MARGIN), (along >= 0.0) & (excess < -MARGIN))
    }
}

/// How far the density has fallen at `x`, as a share of the layer's height.
fn fall<Z: Ziggurat>(width: f64, width_above: f64, x: f64) -> f64 {
    let top = Z::density(width_above);
    (top - Z::density(x)) / (top - Z::density(width))
}

#[test]
fn no_point_near_the_density_is_settled() {
    fn check<Z: Ziggurat>() {
        for pair in Z::widths()[1..].windows(2) {
            let wedge = Wedge::new::<Z>(pair[0], pair[1]);
            for x in (0..=200).map(|step| pair[1] + (pair[0] - pair[1]) * f64::from(step) / 200.0) {
                let depth = fall::<Z>(pair[0], pair[1], x);
                assert_eq!([-0.002, 0.002].map(|error| wedge.judge(x, depth + error)), [(false, false); 2], "{x}");
                assert_eq!([-0.02, 0.02].map(|error| wedge.judge(x, depth + error)), [(false, true), (true, false)]);
            }
        }
    }
    check::<rand_distr::StandardNormal>();
    check::<rand_distr::Exp1>();
}
