//! Machines made from a random table, so that the right answers are known by construction.

use super::{request, shifted, styles};
use crate::support::load_text;
use faultlab::api::{CostModel, CycleMethod};

pub struct Numbers(pub u64);

impl Numbers {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// For each state, its successor under each value of two inputs.
pub fn random_table(count: usize, numbers: &mut Numbers) -> Vec<[usize; 4]> {
    let row = |_| {
        let targets = [(); 3].map(|()| numbers.below(count));
        let ways = 1 + numbers.below(3);
        [(); 4].map(|()| targets[numbers.below(ways)])
    };
    (0..count).map(row).collect()
}

/// `style` picks among a signal or a variable, an enumeration or constants, and two kinds of reset.
pub fn vhdl(table: &[[usize; 4]], style: usize) -> String {
    let names: Vec<String> = (0..table.len()).map(|state| format!("s{state}")).collect();
    let states = match style & 1 {
        0 => format!("type t is ({});", names.join(", ")),
        _ => (0..table.len()).fold(
            format!("subtype t is integer range 0 to {};", table.len() - 1),
            |text, state| text + &format!("\nconstant s{state} : t := {state};"),
        ),
    };
    let (signal, variable, assign) = if style & 2 == 0 {
        ("signal now : t;", "", "<=")
    } else {
        ("", "variable now : t;", ":=")
    };
    let arm = |(state, row): (usize, &[usize; 4])| {
        let choices = row
            .iter()
            .enumerate()
            .map(|(value, next)| format!("when \"{value:02b}\" => now {assign} s{next}; "));
        format!(
            "when s{state} =>\n  odd <= '{}';\n  case x is {}end case;\n",
            state % 2,
            choices.collect::<String>()
        )
    };
    let case =
        format!("case now is\n{}end case;", table.iter().enumerate().map(arm).collect::<String>());
    let body = match style & 4 {
        0 => format!(
            "if rst = '1' then now {assign} s0; elsif clk'event and clk = '1' then\n{case}\nend \
             if;"
        ),
        _ => {
            format!(
                "if clk'event and clk = '0' then if rst = '1' then now {assign} s0; \
                 else\n{case}\nend if; end if;"
            )
        }
    };
    format!(
        "entity m is port (clk, rst : in bit; x : in bit_vector(1 downto 0); odd : out bit); \
         end;\narchitecture a of m is {states} {signal} begin process (clk, rst) {variable} \
         begin\n{body}\nend process; end;\n"
    )
}

/// The value of a sum of products, as the plan writes them.
fn holds(sum: &str, value: &dyn Fn(&str) -> bool) -> bool {
    let literal = |name: &str| {
        name == "1" || name != "0" && value(name.trim_start_matches('¬')) != name.starts_with('¬')
    };
    sum.split(" + ").any(|product| product.split('·').all(literal))
}

/// Quine's cost, counted afresh from the text of the functions.
fn gate_inputs(functions: &[String]) -> u32 {
    let sums: Vec<Vec<&str>> = functions
        .iter()
        .map(|function| function.split_once(" = ").unwrap().1.split(" + ").collect())
        .collect();
    let products: std::collections::BTreeSet<&str> = sums.iter().flatten().copied().collect();
    let widths =
        products.iter().map(|product| product.split('·').count()).chain(sums.iter().map(Vec::len));
    widths.filter(|&width| width > 1).sum::<usize>() as u32
}

#[test]
fn tables_functions_and_costs_are_those_of_the_machine() {
    let mut numbers = Numbers(1);
    for trial in 0..48 {
        let table = random_table(2 + numbers.below(5), &mut numbers);
        let design = load_text("m.vhd", &vhdl(&table, trial % 8));
        let mut asked =
            request(None, "", ["source", "gray", "one-hot", "binary"][numbers.below(4)]);
        asked.model =
            [CostModel::Minimised, CostModel::Published, CostModel::Unminimised][trial % 3];
        let plan = design.run(asked).unwrap();
        assert_eq!(
            [plan.cost.original, plan.cost.chosen],
            [&plan.functions_before, &plan.functions_after].map(|it| gate_inputs(it))
        );
        assert!(plan.cost.chosen <= plan.cost.natural && plan.method == CycleMethod::Exact);
        assert!(plan.costs.minimised.chosen <= plan.costs.published.chosen);
        for (state, row) in plan.states.iter().zip(&table) {
            for (inputs, shifts) in (0..4).flat_map(|inputs| [(inputs, false), (inputs, true)]) {
                let value = |name: &str| match name {
                    "Sh" => shifts,
                    "x[0]" | "x[1]" => inputs >> usize::from(name == "x[1]") & 1 == 1,
                    _ => state.code.chars().rev().nth(name[1..].parse().unwrap()) == Some('1'),
                };
                let next =
                    |functions: &[String]| -> String {
                        functions
                            .iter()
                            .map(|it| {
                                if holds(it.split_once(" = ").unwrap().1, &value) {
                                    '1'
                                } else {
                                    '0'
                                }
                            })
                            .collect()
                    };
                let taken: Vec<usize> = state
                    .arcs
                    .iter()
                    .filter(|arc| holds(&arc.condition, &value))
                    .map(|arc| arc.to)
                    .collect();
                assert_eq!(taken, [row[inputs]]);
                assert_eq!(next(&plan.functions_before), plan.states[row[inputs]].code);
                assert_eq!(
                    next(&plan.functions_after),
                    plan.states[if shifts { state.shift } else { row[inputs] }].code
                );
            }
        }
    }
}

#[test]
fn ghdl_confirms_any_order_in_any_style() {
    let mut numbers = Numbers(2);
    for style in 0..8 {
        let count = 3 + numbers.below(8);
        let mut order: Vec<String> = (0..count).map(|state| format!("s{state}")).collect();
        (1..count).for_each(|last| order.swap(last, numbers.below(last + 1)));
        let design = load_text("m.vhd", &vhdl(&random_table(count, &mut numbers), style));
        let result = shifted(&design, request(None, &order.join(" "), "source"));
        assert_eq!(result.plan.order, order);
        styles::confirm(&design, &result, "now", "case now is");
    }
}
