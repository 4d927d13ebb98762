use super::circuit::Circuit;
use crate::support;
use faultlab::api::*;

fn classes(design: &Design, collapse: Collapse) -> FaultClasses {
    let mut request = ListClasses::default();
    request.setup.collapse = collapse;
    design.run(request).unwrap()
}

#[test]
fn the_lists_of_iscas85_have_their_known_lengths() {
    for (name, expected) in [
        ("c17", [22, 16, 22]),
        ("c432", [524, 449, 544]),
        ("c499", [758, 706, 594]),
        ("c880", [942, 745, 994]),
        ("c1355", [1574, 1210, 1618]),
        ("c1908", [1879, 1566, 2056]),
        ("c2670", [2747, 2317, 2954]),
        ("c3540", [3428, 2786, 3742]),
        ("c5315", [5350, 4492, 6016]),
        ("c6288", [7744, 5824, 7744]),
        ("c7552", [7550, 6132, 8080]),
    ] {
        let design = support::load(&support::benchmark(&format!("iscas85/{name}.bench")));
        let found = classes(&design, Collapse::Dominance);
        assert_eq!(found.sizes[1..].iter().map(|it| it.1).collect::<Vec<_>>(), expected, "{name}");
        assert_eq!(found.classes.iter().filter(|it| it.dropped.is_none()).count(), expected[1]);
    }
}

#[test]
fn each_merge_and_each_drop_has_its_reason() {
    let design = support::load_text("g.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n");
    let found = classes(&design, Collapse::Dominance).classes;
    let class = |name: &str| found.iter().find(|it| it.members[0].fault == name).unwrap();
    let reason = class("y /1").members[1].reason.as_deref();
    assert_eq!(reason, Some("Equals y /1: an input at 0 makes the NAND y 1."));
    assert!(class("y /0").dropped.as_ref().unwrap().contains("every test of a /1 or b /1"));
}

#[test]
fn a_short_list_says_just_when_it_has_cost_a_testable_fault() {
    let mut warned = 0;
    for seed in 0..60 {
        let design = Circuit::random(seed).design();
        let complete = design.run(Generate::default()).unwrap().faults.detected;
        for collapse in [Collapse::Dominance, Collapse::Checkpoint] {
            let (mut request, mut grade) = (Generate::default(), Grade::default());
            request.setup.collapse = collapse;
            let report = design.run(request).unwrap();
            grade.patterns = Some(SourceFile::new("rows.pat", report.table));
            let misleads = design.run(grade).unwrap().faults.detected < complete;
            let says_so = report.warnings.iter().any(|it| it.code == "dropped-faults");
            assert_eq!(says_so, misleads, "seed {seed}, {collapse:?}");
            warned += usize::from(says_so);
        }
    }
    assert!(warned > 0);
}

#[test]
fn the_pins_of_library_cells_fall_into_classes_too() {
    let folder = support::project("tests/cases/files/liberty");
    let files = ["routed.v", "demo.lib"].map(|name| support::read(&folder.join(name)));
    let design = Design::load(Source::new(files)).unwrap();
    let found = classes(&design, Collapse::Equivalence);
    let members: usize = found.classes.iter().map(|class| class.members.len()).sum();
    assert_eq!([members, found.classes.len()], [found.sizes[0].1, found.sizes[1].1]);

    let mut request = ListFaults::default();
    request.setup.model = Model::Bridging;
    let bridges = design.run(request).unwrap().names;
    assert!(!bridges.is_empty() && bridges.iter().all(|name| !name.contains('/')), "{bridges:?}");
}
