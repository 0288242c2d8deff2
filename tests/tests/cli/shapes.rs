//! `count --by-shape`, in each of its forms.

use serde_json::json;
use wildsets_tests::run;

/// A triangle with a tail, whose names a spreadsheet or a reader of CSV could take amiss.
const PAW: &str = "a b\na =c\nb =c\n=c \"d, e\"\n";

#[test]
fn the_shapes_of_a_paw() {
    let text = "A_\t2\t1\tG0\tK2\t4\nBo\t3\t2\tG1\tP3\t2\nBw\t3\t3\tG2\ttriangle\t1\nC{\t4\t4\tG6\tpaw\t1\ntotal\t8\n";
    assert_eq!(run("count - --by-shape --min-size 2", PAW).ok(), text);
    let by_shape = json!([{"graph6": "Bo", "count": "2"}, {"graph6": "Bw", "count": "1"}]);
    let whole = json!({"sets": "3", "by_size": ["0", "0", "0", "3"], "by_shape": by_shape});
    assert_eq!(run("count - --by-shape --size 3 --json", PAW).json(), [whole]);
    let star = run("count - --by-shape --size 5 --csv", "0 1\n0 2\n0 3\n0 4\n").ok();
    assert_eq!(star, "graph6,vertices,edges,graphlet,name,count\nDs_,5,4,G11,\"K1,4\",1\n");
    assert_eq!(run("count - --by-shape --size 5", PAW).ok(), "total\t0\n");
}

#[test]
fn the_orbits_of_a_paw() {
    let table = "vertex,o0,o1,o2,o3\na,2,1,0,1\nb,2,1,0,1\n'=c,3,0,2,1\n\"d, e\",1,2,0,0\n";
    assert_eq!(run("count - --by-shape --by-vertex --max-size 3 --csv", PAW).ok(), table);
    let text = run("count - --by-shape --by-vertex --max-size 3", PAW).ok();
    assert!(text.ends_with("=c\t3\t0\t2\t1\n\"d, e\"\t1\t2\t0\t0\ntotal\t12\n"), "{text}");
    let answer = &run("count - --by-shape --by-vertex --max-size 5 --json", PAW).json()[0];
    let tail = answer["by_orbit"]["d, e"].as_array().unwrap();
    assert_eq!((tail.len(), &tail[9], &answer["sets"]), (73, &json!("1"), &json!("13")));
    let none = run("count - --by-shape --by-vertex --family connected --min-size 8", PAW).ok();
    assert!(none.ends_with("\t0\ntotal\t0\n"), "{none}");
}

#[test]
fn formulas_and_rows_agree_and_add_up_to_the_count() {
    let count = |flags: &str| {
        run(&format!("count examples/lesmis.edges --family connected --max-size 4 {flags}"), "").ok()
    };
    for flags in ["--by-shape", "--by-shape --by-vertex"] {
        assert_eq!(count(flags), count(&format!("{flags} --method rows")));
        assert!(count(flags).ends_with(&format!("total\t{}", count(""))));
    }
}

#[test]
fn sets_that_are_too_large_are_refused() {
    let refused = |flags: &str, cause| {
        run(&format!("count examples/karate.edges {flags}"), "").assert_refused(&[cause])
    };
    refused("--by-shape", "up to 8 vertices");
    refused("--by-shape --by-vertex --max-size 6", "up to 5 vertices");
    refused("--by-shape --max-size 4 --method sweep", "come from rows");
}

#[test]
fn parts_merge_into_the_whole_and_only_with_their_like() {
    let folder = tempfile::tempdir().unwrap();
    let count = |flags: &str| run(&format!("count examples/lesmis.edges --max-size 5 {flags}"), "").ok();
    let merged = |parts: [String; 2], flags: &str| {
        let paths = ["a", "b"].map(|name| folder.path().join(name));
        paths.iter().zip(parts).for_each(|(path, part)| std::fs::write(path, part).unwrap());
        run(&format!("merge {} {} {flags}", paths[0].display(), paths[1].display()), "")
    };
    let parts = |flags: [&str; 2]| [0, 1].map(|i| count(&format!("{} --part {i}/2", flags[i])));
    let (shapes, orbits) = ("--by-shape", "--by-shape --by-vertex");
    for flags in [shapes, "--by-shape --json", "--by-shape --by-vertex --csv"] {
        assert_eq!(merged(parts([flags; 2]), "").ok(), count(flags));
    }
    assert_eq!(merged(parts([orbits; 2]), "--json").ok(), count("--by-shape --by-vertex --json"));
    for flags in [[shapes, orbits], ["", shapes], [shapes, ""]] {
        merged(parts(flags), "").assert_refused(&["not counted by shape alike"]);
    }
    let changed = |part: String| {
        part.replace(r#"["Valjean",""#, r#"["Valjean","1"#).replace(r#"["Bw",""#, r#"["Bo",""#)
    };
    merged(parts([orbits; 2]).map(changed), "").assert_refused(&["has been changed"]);
}

#[test]
fn short_runs_with_a_checkpoint_add_up() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["--max-size 7", "--max-size 5 --by-vertex --csv"] {
        let (line, place) =
            (format!("count examples/gr-80-300.edges --by-shape {flags}"), folder.path().join("place"));
        let saved = format!("{line} --checkpoint {}", place.display());
        (0..3).for_each(|_| drop(run(&format!("{saved} --time-limit 0 --threads 1"), "")));
        assert!(std::fs::read(&place).unwrap().starts_with(b"wildsets-checkpoint version 2\n"));
        run(&saved.replace("--by-shape", "").replace("--by-vertex --csv", ""), "")
            .assert_refused(&["was made by"]);
        assert_eq!(run(&saved, "").out, run(&line, "").ok());
        assert!(!place.exists());
    }
}
