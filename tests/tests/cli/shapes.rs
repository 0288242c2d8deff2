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
