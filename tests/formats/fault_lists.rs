use super::*;

fn listed(design: &Design, text: &str) -> Result<Vec<String>, Error> {
    fault_names(design, Some(SourceFile::new("list", text)))
}

fn verdicts(design: &Design, report: &TestReport, format: VerdictFormat) -> String {
    design.run(ExportVerdicts::new(report, format)).unwrap().text
}

#[test]
fn both_kinds_of_list_name_stems_and_branches() {
    let design = sample("gates.bench");
    let expected = ["both /0", "both /1", "r->next /1", "q->OUTPUT /0"];
    assert_eq!(
        listed(&design, "* note\r\nBOTH /0 /1\r\nr->next/1 # why\r\nboth /0\r\nq->q_PO /0")
            .unwrap(),
        expected
    );
    let pins = "both/O S-A-0 UNDETECTED\n= both/I1 S-A-0\nBOTH/o s-a-1\nnext/I3 S-A-1\nq/D S-A-0\n";
    assert_eq!(listed(&design, pins).unwrap(), [&expected[..3], &["next /0"]].concat());
    for (text, expected) in [
        ("a /0\nnothing /1", ("unknown-fault", 2)),
        ("a->y /1", ("unknown-fault", 1)),
        ("both/I3 S-A-1", ("unknown-fault", 1)),
        ("a /0\na /2", ("syntax", 2)),
        ("", ("empty-file", 1)),
    ] {
        assert_eq!(cause(listed(&design, text)), expected, "{text}");
    }
}

#[test]
fn the_lists_of_other_tools_are_read_whole() {
    for (circuit, list, count) in [
        ("iscas89/s298.bench", "hope_s298.flt", 308),
        ("iscas89/s27.bench", "s27_two_per_line.flt", 32),
        ("formats/b01.bench", "b01.fau", 114),
    ] {
        let list = support::read(&support::benchmark(&format!("formats/{list}"))).text;
        assert_eq!(
            listed(&support::load(&support::benchmark(circuit)), &list).unwrap().len(),
            count
        );
    }
}

/// If we numbered pins differently from ITC'99, the members of a class would not be detected
/// together.
#[test]
fn faults_that_itc99_calls_equivalent_are_detected_by_the_same_row() {
    let list = support::read(&support::benchmark("formats/b01.fau")).text;
    let mut request = Grade::default();
    (request.random, request.setup.fault_list) =
        (200, Some(SourceFile::new("all", list.replace("= ", ""))));
    let rows =
        support::load(&support::benchmark("formats/b01.bench")).run(request).unwrap().first_rows;
    assert_eq!(rows.len(), 260);
    for (index, line) in list.lines().enumerate().filter(|(_, line)| line.starts_with('=')) {
        assert_eq!(rows[index], rows[index - 1], "{line}");
    }
}

#[test]
fn reports_keep_names_as_text() {
    let design = sample("names.bench");
    let report = grade(
        &design,
        Scan::Full,
        &generate(&design).table.lines().take(2).collect::<Vec<_>>().join("\n"),
    )
    .unwrap();
    assert_eq!(
        listed(&design, &verdicts(&design, &report, VerdictFormat::Undetected)).unwrap().len(),
        report.faults.undecided
    );

    let json: serde_json::Value =
        serde_json::from_str(&verdicts(&design, &report, VerdictFormat::Json)).unwrap();
    let faults = json["faults"].as_array().unwrap();
    assert!(faults.iter().map(|fault| &fault["fault"]).eq(report.list.names.iter()));
    assert_eq!(
        faults.iter().filter(|fault| fault["first_row"] == 1).count(),
        report.faults.detected
    );

    let script = "import csv\nfor row in csv.DictReader(open('r.csv', encoding='utf-8-sig')): \
                  print(row['fault'])";
    let files = [("r.csv", &*verdicts(&design, &report, VerdictFormat::Csv))];
    let folder = tempfile::tempdir().unwrap();
    let cells = run_tool("python3", folder.path(), &files, &["-X", "utf8", "-c", script]);
    assert!(
        cells.contains("\n'@SUM /")
            && !cells.lines().any(|cell| cell.starts_with(['=', '+', '-', '@']))
    );
    assert!(cells.lines().map(|cell| cell.trim_start_matches('\'')).eq(report.list.names.iter()));
}
