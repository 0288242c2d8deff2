use super::{Folder, sorted};

#[test]
fn merged_parts_print_what_the_whole_does() {
    let folder = Folder::new();
    folder.write("stream", "DQc\nE?Bw\nBw\n");
    for job in [
        "rows karate --max-size 6 --exclude 3",
        "rows karate --family convex --json",
        "rows karate --family accessible --max-size 4 --summary",
        "rows karate --max-size 5 --sparse",
        "rows stream",
        "rows stream --sparse",
        "count karate",
        "count karate --size 5 --json",
        "count stream --by-size",
    ] {
        for part in 0..3 {
            folder.save(&format!("p{part}"), &format!("{job} --part {part}/3 --threads {}", part + 1));
        }
        assert_eq!(sorted(&folder.run("merge p2 p0 p1").ok()), sorted(&folder.run(job).ok()), "{job}");
    }
}

#[test]
fn parts_of_any_style_merge_into_sparse_rows() {
    let folder = Folder::new();
    for (part, style) in ["", "--json", "--sparse"].iter().enumerate() {
        folder.save(&format!("p{part}"), &format!("rows karate --max-size 5 --part {part}/3 {style}"));
    }
    let whole = folder.run("rows karate --max-size 5 --sparse").ok();
    assert_eq!(sorted(&folder.run("merge p0 p1 p2 --sparse").ok()), sorted(&whole));
    folder.save("count", "count paper --part 0/1");
    folder.run("merge count --sparse").assert_refused(&["--sparse is for rows"]);
}

#[test]
fn merge_refuses_what_does_not_make_a_whole() {
    let folder = Folder::new();
    for command in ["rows", "count"] {
        folder.save("first", &format!("{command} karate --part 0/2"));
        let second = folder.save("second", &format!("{command} karate --part 1/2"));
        folder.run("merge second").assert_refused(&["missing 1 of 2 parts: 0"]);
        folder.run("merge first second first").assert_refused(&["0/2 is repeated"]);
        folder.run("merge first second -o first").assert_refused(&["is an input"]);

        folder.write("cut", &second[..second.len() / 2]);
        folder.run("merge first cut").assert_refused(&["cut short"]);
        let stopped =
            folder.run(&format!("{command} gr-80-300 --family connected --part 1/2 --time-limit 0"));
        assert_eq!(stopped.status, Some(3));
        folder.write("stopped", &stopped.out);
        folder.run("merge stopped").assert_refused(&["partial"]);

        for (other, cause) in [
            ("paper --part 1/2", "graphs differ"),
            ("karate --part 1/3", "numbers of parts differ"),
            ("karate --part 1/2 --family convex", "families differ"),
            ("karate --part 1/2 --max-size 9", "sizes differ"),
            ("karate --part 1/2 --exclude 12", "queries differ"),
        ] {
            folder.save("other", &format!("{command} {other}"));
            folder.run("merge first other").assert_refused(&[cause]);
        }
        folder.run("sets --from first").assert_refused(&["merge"]);
    }
}
