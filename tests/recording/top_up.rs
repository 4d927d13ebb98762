use super::*;

#[test]
fn the_added_rows_follow_the_given_ones_and_detect_what_is_claimed() {
    let cases = [
        ("traffic_light.vhd", Model::StuckAt),
        ("timer.vhd", Model::Mutation),
        ("short_table.vhd", Model::StuckAt),
        ("adder.bench", Model::StuckAt),
        ("adder.bench", Model::Transition),
    ];
    for (name, model) in cases {
        let design = support::load(&support::project(&format!("examples/{name}")));
        let table = random_table(&design, 5);
        let recording = read(&design, &export(&design, &table, PatternFormat::Vcd));
        let TestbenchReport { report, lines, top_up, .. } = grade(&design, &recording, model, true);
        let top_up = top_up.unwrap();
        assert!(top_up.table.starts_with(&format!("{table}# ")), "{name}: {}", top_up.table);
        let whole = grade_table(&design, &top_up.table, model);
        assert_eq!(whole.faults.detected, top_up.faults.detected, "{name}");
        assert!(
            whole.mismatches.is_empty() && whole.warnings.iter().all(|it| it.code != "illegal-row")
        );
        let mut request = Generate::default();
        (request.setup, request.effort) = (setup(model), Effort::Fast);
        let fresh = design.run(request).unwrap().faults.detected;
        assert!(
            report.faults.detected < fresh && 100 * whole.faults.detected >= 95 * fresh,
            "{name}"
        );
        let by_line: usize = lines.iter().map(|line| line.missed.len()).sum();
        assert!(by_line > 0 && by_line <= report.faults.undecided);
    }
}

#[test]
fn without_a_reset_the_rows_go_on_from_the_state_that_was_reached() {
    let text = "entity c is port (clk, up : in bit; y : out bit); end;
        architecture a of c is signal n : integer range 0 to 15 := 0; begin
        process (clk) begin if clk'event and clk = '1' and up = '1' then n <= (n + 1) mod 16; end if; end process;
        y <= '1' when n = 15 else '0';
        end;";
    let design = support::load_text("c.vhd", text);
    let recording =
        read(&design, &export(&design, &format!("up\n{}", "1\n".repeat(9)), PatternFormat::Vcd));
    let graded = grade(&design, &recording, Model::StuckAt, true);
    assert!(graded.lines.iter().any(|it| it.line == 4 && it.text.starts_with("y <= '1' when")));
    let top_up = graded.top_up.unwrap();
    assert_eq!(
        (
            top_up.faults.undecided,
            grade_table(&design, &top_up.table, Model::StuckAt).faults.detected
        ),
        (0, top_up.faults.detected)
    );
}

#[test]
fn a_delay_fault_of_a_sequence_counts_where_a_port_shows_it() {
    let design = support::load_text("d.bench", "INPUT(a)\nOUTPUT(y)\nq = DFF(a)\ny = NOT(q)\n");
    let recording = read(&design, &export(&design, "a\n0\n0\n1\n1\n", PatternFormat::Vcd));
    let graded = grade(&design, &recording, Model::Transition, true);
    let rows: Vec<u32> = graded.report.first_rows.iter().copied().filter(|&row| row > 0).collect();
    // The rise of q and the fall of y. That of a is only stored.
    assert_eq!((rows, graded.notes.len()), (vec![4, 4], 2));
    assert_eq!(graded.top_up.unwrap().faults.detected, 4);
}
