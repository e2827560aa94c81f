//! Reports on the table that comes on standard input, and on as many random programs as its argument says.

fn main() -> std::io::Result<()> {
    let count = std::env::args().nth(1).map_or(0, |count| count.parse().expect("it is a count"));
    print!("{}", gale_probe::of_table(&std::io::read_to_string(std::io::stdin())?));
    print!("{}", gale_probe::of_random_programs(count));
    Ok(())
}
