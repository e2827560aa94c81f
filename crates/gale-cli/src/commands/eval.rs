//! `gale eval`: the value at step 0, written for a person unless the options ask for data.

use gale::Rounding;

use crate::arguments::{Calculator, Run};
use crate::failure::{Console, Failure};

pub(super) fn eval(run: &Run, calculator: Calculator, console: Console) -> Result<(), Failure> {
    let is_for_reading = run.output.is_for_reading();
    if calculator.digits.is_some() && (run.output.round.is_some() || !is_for_reading) {
        return Err(Failure::usage(
            "`--digits` is only for what is shown to a person",
            "leave it out, and round data with `--round`",
        ));
    }
    let (source, rounding) = (run.input.source()?, calculator.rounding().or(run.output.round.map(Rounding::Decimals)));
    let options = calculator.add_to(run.options(&source)?).calculator(is_for_reading).rounding(rounding);
    let program = super::checked_with(&source, &options, console)?.compile();
    let is_data = run.meaning.world.start.is_some() && calculator.digits.is_none()
        || program.channels().iter().any(|channel| channel.dtype().is_some());
    if !is_for_reading || is_data {
        return super::generate::write(run, &source, &program, Some(0..1), console);
    }
    let mut stream = console.listen(run.execution.runner(&program)).stream(0..1)?;
    let Some(block) = stream.next_block()? else { return Ok(()) };
    super::print(gale_front::for_reading(&block, program.channels(), rounding))
}
