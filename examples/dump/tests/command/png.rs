use serde_json::json;

use crate::{run, sample};

#[test]
fn an_image_is_one_record_for_any_increment() {
    let whole = run(&["--json", "gradient.png"], b"");
    let record = &whole.records("png")[0];
    assert_eq!(json!(["width", "height", "color_type", "inflated_len"].map(|key| &record[key])), json!([8, 4, 2, 100]));
    assert_eq!(record["chunks"], json!(["IHDR", "gAMA", "IDAT", "IDAT", "IEND"]));
    assert_eq!(run(&["--json", "--increment", "1", "gradient.png"], b""), whole);
    assert!(run(&["gradient.png"], b"").stdout.ends_with(": IHDR gAMA IDAT*2 IEND\n"));
}

#[test]
fn bytes_after_the_image_are_counted() {
    let input = [&sample("gradient.png")[..], b"abc"].concat();
    let run = run(&["--json", "--increment", "2", "-"], &input);
    assert_eq!((run.status, run.records("png").len(), &run.records("png.trailer")[0]["len"]), (0, 1, &json!(3)));
}

#[test]
fn a_cut_or_empty_image_is_an_error() {
    for input in [&sample("gradient.png")[..70], b""] {
        let run = run(&["--json", "--parser", "png", "-"], input);
        assert_eq!(
            (run.status, run.stdout.lines().count(), &run.records("error")[0]["kind"]),
            (1, 1, &json!("Truncated"))
        );
    }
}
