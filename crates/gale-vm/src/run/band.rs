//! A band: some hundreds of runs side by side, one in each lane, which take each step together.

use std::cell::RefCell;
use std::ops::Range;

use gale_graph::engine::Setting;
use gale_graph::history::Keep;
use gale_graph::walk::Players;
use gale_graph::window::Window;
use gale_graph::{Fault, Model, SeriesId};
use gale_math::Operand;

use super::block::BlockMachine;
use super::block::across::{Across, Prefetch, Ring};
use super::tile::Tile;
use crate::bytecode::operation::{Context, Cues};
use crate::compile::Lanes;
use crate::optimise::Flag;

pub(super) struct Band {
    pub width: usize,
    /// How many steps each lane is ahead of the one before.
    spacing: u64,
    rings: Vec<Ring>,
    blocks: BlockMachine,
    keys: Vec<Vec<f64>>,
    windows: Vec<Vec<Window>>,
    players: RefCell<Players>,
    /// The phase whose first stage has run.
    phase: Option<usize>,
}

/// The tracks of a band, just after a step.
pub(super) struct Rows<'a> {
    pub step: u64,
    width: usize,
    rings: &'a [Ring],
    blocks: &'a BlockMachine,
    faults: &'a [(Flag, u32)],
}

impl Rows<'_> {
    #[inline(always)]
    pub(super) fn at(&self, track: u32, step: u64) -> Operand<'_> {
        self.blocks.row(&self.rings[track as usize], Some(step), self.width)
    }

    /// The lanes in which a flag that `counts` is up, ascending.
    #[inline(always)]
    pub(super) fn flagged(&self, counts: impl Fn(Flag) -> bool) -> Vec<usize> {
        let mut lanes = Vec::new();
        for &(flag, track) in self.faults {
            let flags = self.at(track, self.step);
            let is_flagged = match flags {
                Operand::Uniform(flag) => flag != 0.0,
                Operand::Varying(flags) => flags.iter().fold(0, |any, flag| any | flag.to_bits()) != 0,
            };
            if is_flagged && counts(flag) {
                lanes.extend((0..self.width).filter(|&lane| flags.at(lane) != 0.0));
                lanes.sort_unstable();
            }
        }
        lanes
    }
}

impl Band {
    /// `keys` has each constant, lane by lane. The run ends before the step `end`.
    pub(super) fn new(
        (model, lanes): (&Model, &Lanes),
        (width, spacing): (usize, u64),
        keys: Vec<Vec<f64>>,
        end: u64,
    ) -> Result<Band, Fault> {
        let mut rings = Vec::new();
        for (series, stride) in model.series.iter().zip(lanes.strides()) {
            let (first, latest) = if stride == 1 { series.keep } else { Keep::default() }.points(1, end);
            if first + latest > 1024 {
                let size = usize::try_from((first + latest).saturating_mul(width as u64)).unwrap_or(usize::MAX);
                Vec::<f64>::new().try_reserve_exact(size).map_err(|_| Fault::no_memory(series))?;
            }
            rings.push(Ring::new((first, latest), series.missing));
        }
        let tracks = lanes.plans.iter().map(|plan| plan.tracks.len()).fold(0, usize::max);
        rings.resize_with(tracks, || Ring::new((0, 1), f64::NAN));
        let windows = model.graph.windows.iter().map(|&plan| (0..width).map(|_| Window::new(plan)).collect());
        let (blocks, players, phase) = Default::default();
        Ok(Band { width, spacing, rings, blocks, keys, windows: windows.collect(), players, phase })
    }

    /// Gives a series one value in every lane at a step.
    pub(super) fn set(&mut self, series: SeriesId, step: u64, value: f64) {
        self.rings[series as usize].set(step, value);
    }

    /// Takes some steps, which are those of the first lane, hands their columns to any tile, and shows `take` each one.
    pub(super) fn run(
        &mut self,
        (model, lanes): (&Model, &Lanes),
        setting: &Setting,
        steps: Range<u64>,
        mut tile: Option<&mut Tile>,
        mut take: impl FnMut(&Rows) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Band { width, spacing, ref mut rings, ref mut blocks, ref keys, ref mut windows, .. } = *self;
        let cues = &Cues { model, setting, players: &self.players };
        for (phase, plan) in lanes.plans.iter().enumerate() {
            let Setting { cpu, seed, ref meter, .. } = *setting;
            let context = Context { cpu, seed, tables: &plan.tables, meter, windows: &[], cues };
            for step in steps.start.max(plan.steps.start)..steps.end.min(plan.steps.end) {
                let has_begun = self.phase.replace(phase) == Some(phase);
                for stage in &plan.stages[usize::from(has_begun)..] {
                    let tile = tile.as_deref_mut().map(|tile| tile as &mut dyn Prefetch);
                    blocks.run_across(context, stage, width, Across { step, spacing, rings, keys, windows, tile });
                }
                meter.charge((plan.stages[1].size * width) as u64)?;
                let rows = Rows { step, width, rings, blocks, faults: &plan.faults };
                tile.iter_mut().for_each(|tile| tile.push(|column| rows.at(model.columns[column], step)));
                take(&rows)?;
            }
        }
        Ok(())
    }
}
