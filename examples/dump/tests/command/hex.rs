use crate::{SAMPLES, run, sample};

#[test]
fn each_sample_has_a_view_that_is_plain_on_a_pipe_and_the_same_at_any_increment() {
    let names = std::fs::read_dir(SAMPLES).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let samples: Vec<_> = names.filter(|name| run(&[name], b"").status == 0).collect();
    assert!(samples.len() >= 2, "{samples:?}");
    for name in samples {
        let view = run(&["--hex", &name], b"");
        assert_eq!((view.status, view.stderr.as_str()), (0, ""), "{name}");
        assert!(view.stdout.contains("00000000  ") && view.stdout.contains(" = "), "{name}: {}", view.stdout);
        assert!(view.stdout.chars().all(|c| c == '\n' || !c.is_control()), "{name}");
        assert_eq!(run(&["--hex", "--increment", "1", "-"], &sample(&name)), view, "{name}");
    }
}

#[test]
fn a_capture_shows_the_file_and_the_layers_of_each_packet() {
    let view = run(&["--hex", "lookup.pcap"], b"").stdout;
    for line in [
        "00000004  02 00                    ..        Pcap.entry.Header.0.major_version = 2\n",
        "-- packet 1, with offsets from its start\n",
        "destination_port = 53\n",
        "00000004  00 01                    ..        Message.header.question_count = 1\n",
        "-- end of packet 14\n",
    ] {
        assert!(view.contains(line), "{line}");
    }
}

#[test]
fn an_error_is_shown_with_the_bytes_at_its_place() {
    let mut file = sample("lookup.pcap");
    file[4] = 9;
    let view = run(&["--hex", "-"], &file);
    assert!(view.status == 1 && view.stderr.contains("only version 2"), "{view:?}");
    assert!(
        view.stdout.contains("00000000  d4 c3 b2 a1 09 00 04 00  ........\n                      ^^\n"),
        "{view:?}"
    );
}

#[test]
fn the_view_is_no_json_and_needs_input() {
    assert_eq!(run(&["--hex", "--json", "-"], b"").status, 2);
    let empty = run(&["--hex", "--parser", "capture", "-"], b"");
    assert!(empty.status == 1 && empty.stderr.contains("empty"), "{empty:?}");
}
