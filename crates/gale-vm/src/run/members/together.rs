//! Runs members side by side, in bands.

use std::ops::Range;
use std::sync::Mutex;

use gale_graph::engine::Advance;
use gale_graph::{Fault, Model, walk};

use super::Crowd;
use crate::run::SHARED_BLOCK;
use crate::run::band::{Band, Rows};
use crate::run::block::lanes;
use crate::run::buffer::Buffer;
use crate::run::tile::Tile;
use crate::strategy::{Strategy, Way};

pub(super) struct Together {
    crowd: Crowd,
    /// A band is made when it is first needed, and dropped after the window's last step.
    bands: Vec<(Range<u64>, Option<Box<Band>>)>,
    idle: Mutex<Vec<Buffer>>,
}

impl Together {
    pub(super) fn new(crowd: Crowd) -> Together {
        let (run, mut rest, mut bands) = (crowd.family.run_length(), crowd.members.clone(), Vec::new());
        let Strategy { threads, width: widest, sizes, .. } = *crowd.strategy;
        while !rest.is_empty() {
            let end = rest.end.min((rest.start + 1).next_multiple_of(run));
            let length = end - rest.start;
            // Every thread gets as many bands, unless that makes them too narrow to repay each instruction.
            let count = length.div_ceil(widest);
            let count = count.next_multiple_of(threads as u64).min(length / sizes.narrowest_band).max(count);
            let width = length.div_ceil(count).next_multiple_of(sizes.band_multiple).min(widest);
            bands.extend(crate::run::pieces(rest.start..end, width).map(|members| (members, None)));
            rest.start = end;
        }
        Together { crowd, bands, idle: Mutex::default() }
    }
}

impl Advance for Together {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let (crowd, length) = (&self.crowd, (steps.end - steps.start) as usize);
        crowd.strategy.note(Way::Lanes);
        // Each band's part of each column, or of each step of each column.
        let mut jobs: Vec<_> = self.bands.iter_mut().map(|band| (band, Vec::new())).collect();
        let (piece, each) = if crowd.is_by_step { (crowd.count(), 1) } else { (crowd.count() * length, length) };
        for mut rest in columns.iter_mut().flat_map(|column| column.chunks_mut(piece)) {
            for ((members, _), parts) in &mut jobs {
                parts.extend(rest.split_off_mut(..(members.end - members.start) as usize * each));
            }
        }
        crowd.share(jobs, &self.idle, |((members, band), parts), memory| {
            let outcome = run(crowd, members, band, steps.clone(), parts, memory);
            band.take_if(|_| steps.end == crowd.setting.window.end);
            outcome
        })
    }

    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}

fn run(
    crowd: &Crowd,
    members: &Range<u64>,
    band: &mut Option<Box<Band>>,
    steps: Range<u64>,
    mut parts: Vec<&mut [f64]>,
    tile: &mut Buffer,
) -> Result<(), Fault> {
    let Crowd { family, setting, .. } = crowd;
    let compiled = &crowd.compiled[family.variant(members.start)];
    let (model, width) = (&*compiled.model, (members.end - members.start) as usize);
    let code = (model, compiled.lanes(true));
    let (own, cpu) = (setting.of_member(family, members.start), setting.cpu);
    let check = |rows: &Rows| {
        for lane in rows.flagged(|flag| crate::run::is_news(model, &own, flag, rows.step)) {
            let (member, past) = (members.start + lane as u64, |series, step| rows.at(series, step).at(lane));
            walk::replay(model, &setting.of_member(family, member), &mut walk::Players::default(), rows.step, &past)
                .map_err(|fault| family.blame(member, fault))?;
        }
        Ok(())
    };
    let band = match band {
        Some(band) => band,
        None => {
            let keys = family.constants(members.clone());
            let band = band.insert(Box::new(Band::new(code, (width, 0), keys, setting.window.end)?));
            for steps in model.steps_before(steps.start) {
                band.run(code, &own, steps, None, check)?;
            }
            band
        }
    };
    if crowd.is_by_step {
        let length = (steps.end - steps.start) as usize;
        return band.run(code, &own, steps.clone(), None, |rows| {
            let outs = parts.iter_mut().skip((rows.step - steps.start) as usize).step_by(length);
            outs.zip(&model.columns).for_each(|(out, &series)| lanes::copy(cpu, rows.at(series, rows.step), out));
            check(rows)
        });
    }
    let mut tile = Tile::new(setting, tile, parts, width);
    let outcome = band.run(code, &own, steps, tile.as_mut(), check);
    tile.iter_mut().for_each(Tile::flush);
    outcome
}
