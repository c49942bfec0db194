//! Outputs that cannot be written, or that are no plain files.
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used)]

mod support;

use support::Sandbox;

const REPORT: &str = "stepform report $SAMPLES/trolley.stp";

fn long_file() -> String {
    format!("DATA;{}ENDSEC;END-ISO-10303-21;", (1..50_000).map(|id| format!("#{id}=POINT('');")).collect::<String>())
}

#[test]
fn a_failed_write_leaves_the_old_file_and_the_other_reports() {
    let sandbox = Sandbox::new();
    sandbox.write("old.json", "old");
    for (script, message) in [
        (format!("{REPORT} -r json=/dev/full"), "No space left"),
        (format!("ulimit -f 4; {REPORT} -r json=old.json"), "File too large"),
    ] {
        let ran = sandbox.run(&format!("{script} -r summary"));
        assert!(
            ran.code == 1 && ran.err.lines().count() == 1 && ran.err.contains(message) && !ran.out.is_empty(),
            "{ran:?}"
        );
    }
    assert_eq!((sandbox.read("old.json"), sandbox.ok("ls -A")), ("old".into(), "old.json\n".into()));
}

/// A limit on the size of files stands in for a full disk, which only root could make.
#[test]
fn every_kind_of_output_leaves_the_old_file_whole_if_it_cannot_be_finished() {
    let sandbox = Sandbox::new();
    let reports = ["html=old.html", "bom=old.xlsx", "bom=old.parquet"].map(|report| format!("{REPORT} -r {report}"));
    let conversions =
        ["stl", "glb", "3mf", "png"].map(|ending| format!("stepform convert $SAMPLES/trolley.stp -o old.{ending}"));
    for command in reports.iter().chain(&conversions) {
        let name = &command[command.rfind("old.").unwrap()..];
        let ran = sandbox.run(&format!("rm -f old.*; echo old > {name}; ulimit -f 1; {command}"));
        assert!(ran.code > 0 && ran.err.contains("File too large"), "{command}: {ran:?}");
        assert_eq!((sandbox.read(name), sandbox.ok("ls -A")), ("old\n".into(), format!("{name}\n")));
    }
}

#[test]
fn a_kill_leaves_the_old_file_whole() {
    let sandbox = Sandbox::new();
    let script =
        "echo old > old.png; stepform report $SAMPLES/trolley.stp -r png=old.png -O png.width=4000 -O png.height=4000 &
        until ls .stepform-* > /dev/null 2>&1 || ! kill -0 $!; do sleep 0.01; done; kill -KILL $!; wait; cat old.png";
    assert_eq!(sandbox.run(script).out, "old\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("long.stp", long_file());
    let ran = sandbox.run("(stepform report long.stp --schema ap214 -r json; echo $? >&2) | head -c 1");
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("{", "0\n"));
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let sandbox = Sandbox::new();
    let script = format!(
        "echo old > real; chmod 640 real; ln -s real link; {REPORT} -r p21=link; stat -c '%a %F' real link; head -n 1 real"
    );
    assert_eq!(sandbox.ok(&script), "640 regular file\n777 symbolic link\nISO-10303-21;\n");
    assert_eq!(
        sandbox.ok(&format!("mkfifo pipe; cat pipe | head -n 1 & {REPORT} -r p21=pipe; wait")),
        "ISO-10303-21;\n"
    );
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::new();
    sandbox.ok("cp $SAMPLES/trolley.stp a.stp; ln a.stp hard.stp; ln -s a.stp soft.stp");
    for target in ["./a.stp", "hard.stp", "soft.stp"] {
        let ran = sandbox.run(&format!("stepform report a.stp -r json={target}"));
        assert!(ran.code == 2 && ran.err.contains("is the input file"), "{ran:?}");
    }
    sandbox.ok("cmp a.stp $SAMPLES/trolley.stp");
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    // Only root can give a file away; for anyone else the owner is their own.
    let script = format!("echo old > f; chown 1001:2000 f; stat -c %u:%g f; {REPORT} -r bom=f; stat -c %u:%g f");
    let owners = Sandbox::new().ok(&script);
    assert!(matches!(owners.lines().collect::<Vec<_>>()[..], [before, after] if before == after), "{owners}");
}

#[test]
fn standard_output_by_name_shares_its_position() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{{ {REPORT} -r bom=/dev/stdout -r tree; echo done; }} > by-name"));
    assert_eq!(sandbox.read("by-name"), sandbox.ok(&format!("{REPORT} -r bom -r tree; echo done")));
}

#[test]
fn outputs_that_would_lose_something_are_refused() {
    for (setup, reports, message) in [
        ("mkdir d", "-r bom=same -r tree=d/../same", "same"),
        ("ln -s loop loop", "-r bom=loop", "symbolic links"),
        ("touch x.db x.db-wal", "-r sqlite=x.db", "x.db-wal"),
        ("echo hot > x.db-journal", "-r sqlite=x.db", "x.db-journal"),
        ("export TMPDIR=absent", "-r sqlite=x.db", "absent (TMPDIR)"),
    ] {
        let ran = Sandbox::new().run(&format!("{setup}; {REPORT} {reports}"));
        assert!(ran.code > 0 && ran.err.contains(message), "{ran:?}");
    }
}

#[test]
fn a_slow_reader_does_not_use_up_the_time_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("long.stp", long_file());
    let report = "stepform report long.stp --schema ap214 -r p21 --timeout 4";
    assert_eq!(sandbox.ok(&format!("{report} | (head -c 1 > /dev/null; sleep 5; tail -n 1)")), "END-ISO-10303-21;\n");
}

#[test]
fn a_command_that_waits_for_the_reader_of_a_pipe_can_be_ended() {
    let script = format!("mkfifo pipe; timeout --preserve-status -k 60 2 {REPORT} -r summary=pipe; echo $?");
    assert_eq!(Sandbox::new().ok(&script), "143\n");
}

#[test]
fn a_hang_up_leaves_no_part_behind_unless_it_is_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("long.stp", long_file());
    let hang_up = |handling: &str, afterwards: &str| {
        // The second report waits for a reader of its pipe, so the process is still there for the signal.
        sandbox.ok(&format!(
            "rm -f out pipe; mkfifo pipe
             env --{handling}-signal=HUP stepform report long.stp --schema ap214 -r json=out -r summary=pipe &
             until ls .stepform-* || ls out; do sleep 0.01; done > /dev/null 2>&1
             kill -HUP $!; {afterwards}; wait $!; echo $?; find . -name '*.part'"
        ))
    };
    let (caught, ignored) = (hang_up("default", "true"), hang_up("ignore", "timeout 60 cat pipe > /dev/null"));
    assert_eq!((caught.as_str(), ignored.as_str()), ("129\n", "0\n"));
}
