//! `gale play` on pseudo-terminals and pipes, with the test at the other end as the rig.

#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};

use crate::{GALE, gale, run};

const BYTES: [&str; 4] = ["-f", "raw", "--dtype", "u8"];
/// The two seconds that are promised, and one for a machine that is busy with other tests.
const PROMPTLY: Duration = Duration::from_secs(3);

struct Rig {
    end: fs::File,
    /// While this is open, what Gale has sent can be read after it has gone.
    _port: OwnedFd,
    name: String,
}

impl Rig {
    /// Its port starts as a real one does, with echo and with a line feed turned into two bytes.
    fn new() -> Rig {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let end = openpt(flags).unwrap();
        unlockpt(&end).unwrap();
        let name = ptsname(&end, Vec::new()).unwrap().into_string().unwrap();
        Rig { _port: rustix::fs::open(&name, flags.into(), rustix::fs::Mode::empty()).unwrap(), end: end.into(), name }
    }

    fn play(&self, program: &str, options: &[&str]) -> Child {
        start(&[&["play", program, "-o", &self.name], options].concat())
    }

    /// What comes next, or nothing once the player has gone.
    fn hear(&mut self, player: &mut Child) -> Vec<u8> {
        let mut bytes = [0; 4096];
        loop {
            let has_gone = player.try_wait().unwrap().is_some();
            if poll(&mut [PollFd::new(&self.end, PollFlags::IN)], Some(&Timespec { tv_sec: 0, tv_nsec: 50_000_000 }))
                == Ok(1)
            {
                let count = self.end.read(&mut bytes).unwrap();
                return bytes[..count].to_vec();
            }
            if has_gone {
                return Vec::new();
            }
        }
    }

    fn hear_all(&mut self, mut player: Child) -> (Vec<u8>, ExitStatus, String) {
        let heard = std::iter::repeat_with(|| self.hear(&mut player)).take_while(|more| !more.is_empty()).flatten();
        let (heard, (status, said)) = (heard.collect(), ending(player));
        (heard, status, said)
    }
}

fn start(words: &[&str]) -> Child {
    let mut command = Command::new("env");
    // The tests themselves may have been started with a signal ignored.
    command.args(["--default-signal", GALE]).args(words);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn ending(mut player: Child) -> (ExitStatus, String) {
    let mut said = String::new();
    player.stderr.take().unwrap().read_to_string(&mut said).unwrap();
    (player.wait().unwrap(), said)
}

fn signal(player: &Child, number: i32) {
    assert_eq!(run(Command::new("sh").args(["-c", &format!("kill -{number} {}", player.id())]), b"").status, 0);
}

fn within(folder: &tempfile::TempDir, name: &str) -> String {
    folder.path().join(name).to_str().unwrap().to_owned()
}

#[test]
fn every_byte_arrives_unchanged() {
    for command in [&["play", "--rest", "none"][..], &["run", "--realtime"]] {
        let mut rig = Rig::new();
        let player = start(&[command, &["$t", "--to", "256", "-o", &rig.name], &BYTES].concat());
        let (heard, status, said) = rig.hear_all(player);
        assert!(status.success() && said.contains("256 steps in real time"), "{said}");
        assert_eq!(heard, Vec::from_iter(0..=255));
    }
}

#[test]
fn the_rest_arrives_after_the_end_and_after_an_error() {
    let cases = [
        ("sequence { 3ms: 200 }", 0),
        ("assert $t < 3; 200", 1),
        ("200 + 100 ($t ≥ 3)", 1),
        ("out x = 200; assert x + $t < 203; option rest = 9", 1),
    ];
    for (program, code) in cases {
        let mut rig = Rig::new();
        let player = rig.play(program, &[&["--rest", "7"][..], &BYTES].concat());
        let (heard, status, said) = rig.hear_all(player);
        assert_eq!((&heard[..], status.code()), (&[200, 200, 200, 7][..], Some(code)), "{program}: {said}");
    }
}

#[test]
fn the_rest_arrives_after_each_signal() {
    // The last two are SIGUSR1 and Ctrl-Z.
    for (number, death) in [(2, Some(2)), (15, Some(15)), (1, Some(1)), (10, None), (20, None)] {
        let mut rig = Rig::new();
        let mut player = rig.play("option rest = [1, 2]; out a = 200; out b = 201", &BYTES);
        let first = rig.hear(&mut player);
        signal(&player, number);
        let (heard, status, said) = rig.hear_all(player);
        let heard = [first, heard].concat();
        let (played, rest) = heard.split_at(heard.len() - 2);
        assert!(played.chunks(2).all(|step| step == [200, 201]) && rest == [1, 2], "{heard:?}");
        assert!(status.signal() == death && !status.success() && said.contains("in real time"), "{status}: {said}");
    }
}

#[test]
fn a_device_that_vanishes_is_an_error_even_with_nothing_to_send() {
    for options in [&[][..], &["--on-change"], &["--step", "1min"]] {
        let mut rig = Rig::new();
        let mut player = rig.play("200", options);
        rig.hear(&mut player);
        drop(rig);
        let (began, (status, said)) = (Instant::now(), ending(player));
        assert!(status.code() == Some(1) && said.contains("has gone") && said.contains("the rest value"), "{said}");
        assert!(began.elapsed() < PROMPTLY);
    }
}

#[test]
fn a_device_that_stalls_is_an_error() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let mut player = rig.play(&format!("\"{}\"", "x".repeat(300)), &["--baud", "4000000"]);
    rig.hear(&mut player);
    let (began, (status, said)) = (Instant::now(), ending(player));
    assert!(status.code() == Some(1) && said.contains("has stalled") && began.elapsed() < PROMPTLY, "{said}");

    // A pipe would take a minute of these bytes before a write had to wait.
    let pipe = within(&folder, "pipe");
    run(Command::new("mkfifo").arg(&pipe), b"");
    let player = start(&[&["play", "1", "-o", &pipe][..], &BYTES].concat());
    let mut reader = fs::File::open(&pipe).unwrap();
    reader.read_exact(&mut [0]).unwrap();
    let (began, (status, said)) = (Instant::now(), ending(player));
    assert!(status.code() == Some(1) && said.contains("has stalled") && began.elapsed() < PROMPTLY, "{said}");
}

#[test]
fn a_signal_ends_a_write_that_nobody_reads() {
    for (command, number) in [(&["run", "--realtime"][..], 2), (&["run", "--realtime"], 15), (&["play"], 2)] {
        let mut player = start(&[command, &["sin($t)", "--to", "inf", "--rate", "1MHz"]].concat());
        player.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(Duration::from_millis(300));
        signal(&player, number);
        assert_eq!(ending(player).0.signal(), Some(number));
    }
}

#[test]
fn a_pulse_shorter_than_a_step_is_seen_and_bad_lines_are_passed_over() {
    let mut rig = Rig::new();
    let program = "in lick = true; in level = 5; out seen = lick; out x = level; sequence { until level = 9: 0 }";
    let program = program.replace("; sequence", "; out wait = sequence");
    let mut player = rig.play(&program, &["--live", &rig.name, "--step", "50ms", "--on-change"]);
    let mut heard = rig.hear(&mut player);
    let noise = [&b"lick 2\nlack 1\n7\nlevel \x1b[2J\xff\n"[..], &[b'x'; 100_000], b"\n"].concat();
    rig.end.write_all(&[&noise[..], b"lick 1\r\nlick=false\n"].concat()).unwrap();
    while heard.iter().filter(|&&byte| byte == b'\n').count() < 3 {
        heard.extend(rig.hear(&mut player));
    }
    rig.end.write_all(b" level = 9 \r").unwrap();
    let (last, status, said) = rig.hear_all(player);
    assert_eq!(
        String::from_utf8([heard, last].concat()).unwrap(),
        "false\t0\t0\ntrue\t0\t0\nfalse\t0\t0\nfalse\t0\t0\n"
    );
    assert!(status.success());
    let warnings = said.lines().take(10).collect::<Vec<_>>().join("\n").replace(&rig.name, "PORT");
    insta::assert_snapshot!(warnings);
}

#[test]
fn a_named_pipe_takes_one_writer_after_another() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = within(&folder, "pipe");
    run(Command::new("mkfifo").arg(&pipe), b"");
    let mut player = start(&["play", "in x = 0; sequence { until x = 3: x }", "--live", &pipe, "--on-change"]);
    let mut lines = BufReader::new(player.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "0");
    for (sent, answer) in [("1\n", "1"), ("2", "2"), ("3\n", "0")] {
        fs::write(&pipe, sent).unwrap();
        assert_eq!(lines.next().unwrap(), answer);
    }
    assert!(ending(player).0.success());
}

#[test]
fn what_was_heard_long_before_the_run_is_no_event() {
    let mut rig = Rig::new();
    let options = ["--live", &rig.name, "--settle", "1s", "--to", "3", "--rest", "none"];
    let player = rig.play("in x = 9; x", &options);
    // Until Gale has made the port raw, it would echo.
    while rustix::termios::tcgetattr(&rig.end).unwrap().local_modes.contains(rustix::termios::LocalModes::ECHO) {
        std::thread::sleep(Duration::from_millis(1));
    }
    rig.end.write_all(b"1\n2\n3\n").unwrap();
    assert_eq!(rig.hear_all(player).0, b"3\n3\n3\n");
}

#[test]
fn a_paused_terminal_holds_up_neither_steps_nor_sensors() {
    let (mut rig, terminal) = (Rig::new(), Rig::new());
    let messages = fs::File::options().write(true).open(&terminal.name).unwrap();
    rustix::termios::tcflow(&messages, rustix::termios::Action::OOff).unwrap();
    // Once x is 1, the loop and the baud rate each draw a warning.
    let program = "in x = 0; sequence { until x = 1: 0; 9ms: iterate(n: $t) { n + 1 } until n < 0 }";
    let options = ["-o", &rig.name, "--live", &rig.name, "--on-change", "--baud", "1200", "--rest", "7"];
    let mut player = Command::new(GALE).args(["play", program]).args(options).stderr(messages).spawn().unwrap();
    let mut heard = rig.hear(&mut player);
    rig.end.write_all(b"wrong\n1\n").unwrap();
    while !heard.ends_with(b"1008\n7\n") {
        let more = rig.hear(&mut player);
        assert!(!more.is_empty(), "{heard:?}");
        heard.extend(more);
    }
    player.kill().unwrap();
    player.wait().unwrap();
}

#[test]
fn a_flood_and_an_endless_line_cost_bounded_memory() {
    let mut player = start(&["play", "in x = 0; x", "--live", "-", "--on-change", "-o", "/dev/null"]);
    let (mut lines, status) = (player.stdin.take().unwrap(), format!("/proc/{}/status", player.id()));
    let mut peak_after = |bytes: &[u8], times| {
        (0..times).for_each(|_| lines.write_all(bytes).unwrap());
        let status = fs::read_to_string(&status).unwrap();
        status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1).unwrap().parse::<u64>().unwrap()
    };
    let flood = b"1\n2\n".repeat(1 << 14);
    let before = peak_after(&flood, 8);
    peak_after(&flood, 32);
    let after = peak_after(&[b'7'; 1 << 16], 256);
    signal(&player, 15);
    let said = ending(player).1;
    assert!(after < before + 4000, "{before} kB, and then {after}");
    assert!(said.contains("lags behind") && said.contains("were dropped") && said.contains("at most 1024"), "{said}");
}

#[test]
fn a_kill_leaves_the_log_and_the_trials_whole() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let [log, trials] = ["log.csv", "trials.tsv"].map(|name| within(&folder, name));
    let program = r#"out a = sequence { repeat(k: 1, 5) { 100ms as "on": k }; inf as "long": 0 }
        out b = sequence { inf as "session": 0 }"#;
    let mut player = rig.play(program, &[&["--log", &log, "--trials", &trials][..], &BYTES].concat());
    let mut heard = Vec::new();
    while heard.len() < 2 * 2000 {
        heard.extend(rig.hear(&mut player));
    }
    signal(&player, 9);
    let played = (heard.len() + rig.hear_all(player).0.len()) / 2;
    let text = fs::read_to_string(&log).unwrap();
    let last = text.strip_prefix("t,a,b\n0,1,0\n100,2,0\n200,3,0\n300,4,0\n400,5,0\n500,0,0\n").expect(&text);
    let last: usize = last.strip_suffix(",0,0\n").unwrap().parse().unwrap();
    assert!(last < played && played - last <= 1000, "{last} of {played}");
    let text = fs::read_to_string(&trials).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row[2])), ["on", "session", "on", "on", "on", "on", "long"]);
    assert!(text.ends_with('\n') && rows[1][1].parse::<f64>().unwrap() * 1000.0 >= played as f64 - 1000.0, "{text}");
    assert_eq!(gale(&["check", program, "--replay", &log]).status, 0);
}

#[test]
fn a_rig_plays_a_hundred_trials_and_the_log_plays_them_again() {
    let (mut rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let [log, trials, again] = ["log.csv", "trials.tsv", "again.tsv"].map(|name| within(&folder, name));
    let task = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples/go_nogo.gale"));
    let faster = [("500ms", "5ms"), ("50ms", "3ms"), ("2s", "20ms"), ("4s", "30ms"), ("6s", "10ms")];
    let task = faster.iter().fold(task.unwrap(), |task, (slow, fast)| task.replace(slow, fast));
    let options = ["-f", "raw", "--dtype", "u8", "--seed", "5"];
    let mut player =
        rig.play(&task, &[&["--live", &rig.name, "--log", &log, "--trials", &trials][..], &options].concat());
    let (mut heard, mut next, mut cues) = (Vec::new(), 2, 0);
    while let more = rig.hear(&mut player)
        && !more.is_empty()
    {
        heard.extend(more);
        for tone in (next..heard.len()).step_by(2) {
            // The animal licks when a tone has ended, but for every third.
            if heard[tone] == 0 && heard[tone - 2] > 0 && (cues += 1, cues % 3 != 0).1 {
                rig.end.write_all(b"1\n0\n").unwrap();
            }
            next = tone + 2;
        }
    }
    let (status, said) = ending(player);
    let table = fs::read_to_string(&trials).unwrap();
    let count = |label: &str| table.matches(&format!("\t{label}\t")).count();
    assert!(status.success() && count("cue") == 100, "{said}");
    assert!(count("reward") > 0 && count("timeout") > 0 && count("reward") + count("timeout") <= 67, "{table}");

    let replay = gale(&[&["play", &task, "--replay", &log, "--trials", &again][..], &options].concat());
    assert!(replay.status == 0 && replay.bytes == heard, "{}", replay.said);
    assert_eq!(fs::read_to_string(&again).unwrap(), table);
    for engine in [["--engine", "walker"], ["--jit", "off"], ["--jit", "on"]] {
        let ran = gale(&[&[&task, "--replay", &log][..], &options, &engine].concat());
        assert!(ran.bytes == heard[..heard.len() - 2], "{engine:?}: {}", ran.said);
    }

    let first_reward = heard.chunks(2).position(|step| step[1] == 1).unwrap();
    let changed = gale(&[&["play", &task.replace("3ms", "4ms"), "--replay", &log][..], &options].concat());
    let message = format!("Error: at step {}, `valve` is `1`, but {log} has `0`", first_reward + 3);
    assert!(changed.status == 1 && changed.bytes.is_empty() && changed.said.starts_with(&message), "{changed:?}");
}

#[test]
fn a_stream_too_fast_for_the_port_is_refused() {
    let late_burst = "if $t ≥ 1h: sin($t)";
    let cases = [("sin($t)", &[][..]), (late_burst, &["--from", "3590s", "--to", "3601s", "--on-change"])];
    for (program, options) in cases {
        let mut rig = Rig::new();
        let player = rig.play(program, options);
        let (heard, status, said) = rig.hear_all(player);
        assert!(heard.is_empty() && status.code() == Some(1) && said.contains("the line has 115200"), "{said}");
    }
}

#[test]
fn a_terminal_shows_the_current_label_and_gets_no_bytes() {
    let mut rig = Rig::new();
    let on_terminal = |words: &[&str], rig: &Rig| {
        let terminal = || fs::File::options().write(true).open(&rig.name).unwrap();
        Command::new(GALE).args(words).env("TERM", "xterm").stdout(terminal()).stderr(terminal()).spawn().unwrap()
    };
    let mut shown = |words: &[&str]| {
        let mut player = on_terminal(words, &rig);
        let all = std::iter::repeat_with(|| rig.hear(&mut player)).take_while(|more| !more.is_empty());
        String::from_utf8_lossy(&all.flatten().collect::<Vec<u8>>()).into_owned()
    };
    let text = shown(&["play", "sequence { 1s as \"warm\u{7}\": 1; 1s as \"cool\": 0 }", "-o", "/dev/null"]);
    assert!(text.contains("0 s of 2 s  warm␇") && text.contains("1 s of 2 s  cool"), "{text}");
    for words in [&["play", "1", "-f", "raw"][..], &["1", "-f", "raw", "-o", "/dev/stdout"]] {
        assert!(shown(words).contains("would garble"));
    }
}
