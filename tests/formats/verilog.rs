//! The corners of netlist Verilog, checked against Icarus and Yosys.

use super::*;

/// The design, whose outputs must become known, runs in Icarus as it does here.
#[track_caller]
fn check(text: &str) {
    let design = support::load_text("m.v", text);
    let table = sequence(&design, 40);
    assert!(!table.lines().last().unwrap().contains('X'), "{text}\n{table}");
    let testbench = export(&design, &setup(Scan::None), &table, PatternFormat::VerilogTestbench);
    assert_passes(icarus(text, &testbench));
}

#[test]
fn numbers_without_a_size_are_as_in_icarus() {
    for number in [
        "2147483648",
        "4294967295",
        "68719476735",
        "'sh8",
        "'sh08",
        "'shF0",
        "'sb10",
        "'so7",
        "'sd8",
        "~'h1",
        "~0",
        "-1",
        "-5",
        "~'sh8",
        "'hFFFFFFFFF",
        "&4294967295",
        "&'hF",
        "'1",
        "4'sd8",
        "3 * 4 - 20",
    ] {
        check(&format!(
            "module m (input [39:0] a, output [39:0] y, z); assign y = {number}; assign z = a ^ ({number}); endmodule"
        ));
    }
    let unknown =
        support::load_text("m.v", "module m (input a, output [39:0] y); assign y = 'bx; endmodule");
    assert!(sequence(&unknown, 1).contains(&"X".repeat(40)));
}

#[test]
fn ports_arrays_and_parameters_are_as_in_icarus() {
    for text in [
        "module m (.k({p, q[1:0]}), .out(y), .z({u, v})); input p; input [1:0] q; output y, u, v;
         and (y, p, q[0]); not (u, q[1]); buf (v, p); endmodule",
        "module s ({a, b}, .o({y[0], y[1]}), ); input a, b; output [1:0] y; assign y = {a & ~b, b}; endmodule
         module m (input [1:0] i, output [1:0] o); s u (i, o, ); endmodule",
        "module m (input [3:0] a, input e, output [0:3] y, output [3:0] z);
         nand g [3:0] (y, a, e); xor h [0:1] (z[1:0], a[3:2], {e, a[0]}), k [1:0] (z[3:2], a[1:0], 2'b01); endmodule",
        "module s (input [1:0] a, input e, output y); assign y = a[1] & ~a[0] | e; endmodule
         module m (input [5:0] a, input e, output [2:0] y); s u [2:0] (a, e, y); endmodule",
        "module s #(parameter W = 2, parameter [7:0] Mask = ~0) (input [W-1:0] a, output [W-1:0] y);
         localparam Top = $clog2(W * 2) - 1; assign y = a ^ Mask[W-1:0] ^ {W{a[Top]}}; endmodule
         module m (input [3:0] a, output [3:0] x, y, output [1:0] z);
         s #(4, 5) u (a, x); s #(.W(2 + 2)) v (a, y); s w (a[1:0], z); defparam w.Mask = 2; endmodule",
        "`define W 3\nmodule m (input [`W-1:0] a, output [`W-1:0] y); assign y = a ^ `W'd5; endmodule",
        "module m (input a, b, e, output y, z); tri1 n; bufif1 (n, a, e); buf (y, n);
         notif0 (z, a, e); bufif1 (z, b, e); endmodule",
        "module m (inout a, inout y, inout VDD, input b); nand (y, a, b); endmodule",
        "module m (VSS, a, y); inout VSS; supply0 VSS; input a; output y; nor (y, a, VSS); endmodule",
        "module m (input a, output y); not (y, a); and (spare, a, nothing); endmodule",
    ] {
        check(text);
    }
}

#[test]
fn edges_clock_trees_and_latches_are_as_in_icarus() {
    for body in [
        "always @(negedge clk) p <= a; always @(negedge clk) q <= p ^ b;",
        "not (n, clk); always @(posedge n) p <= a; always @(negedge clk) q <= p ^ b;",
        "always @(posedge clk) p <= a; always @(negedge clk) q <= p ^ b;",
        "always @(negedge clk) p <= a & q; always @(posedge clk) q <= ~p & b;",
        "always @(negedge clk or posedge b) if (b) p <= 1; else p <= a; always @(posedge clk) q <= p;",
        "wire g = clk & b; always @(posedge g) p <= a; always @(posedge clk) q <= #1 a ^ b;",
        "always @(posedge clk) p <= a; always @* if (b) q = p;",
    ] {
        check(&format!("module m (input clk, a, b, output reg p, q); {body} endmodule"));
    }
}

#[test]
fn an_included_file_is_read_once_and_in_its_place() {
    let files = [
        ("inc/cell.v", "module c (input a, output y); assign y = `OP a; endmodule"),
        (
            "top.v",
            "`define OP ~\n`include \"cell.v\"\nmodule m (input a, output y); c u (a, y); endmodule",
        ),
    ];
    let design = Design::load(Source::new(files.map(|(name, text)| SourceFile::new(name, text))));
    assert!(grade(&design.unwrap(), Scan::None, "a | y\n0 | 1\n").unwrap().mismatches.is_empty());
}

#[test]
fn the_command_in_the_refusal_makes_behavioural_verilog_readable() {
    let text = "module add #(parameter W = 2) (input [W-1:0] a, b, output [W-1:0] y); assign y = a + b; endmodule
        module m (input clk, rst, g, input [2:0] a, output reg [2:0] n, output reg [2:0] r, output reg l);
          wire [2:0] s; reg [2:0] mem [0:1]; add #(3) u (a, n, s);
          always @(posedge clk or posedge rst) if (rst) n <= 1;
            else case (a[1:0]) 0: n <= s; 1: n <= n * 3; default: n <= n >> 1; endcase
          always @(negedge clk) begin mem[a[0]] <= n; r <= mem[a[1]]; end
          always @* if (g) l = n[0];
        endmodule";
    let refusal = Design::load(Source::new([SourceFile::new("m.v", text)])).err().unwrap();
    let script = refusal.problems[0].help.as_ref().unwrap().split('\'').nth(1).unwrap();
    let folder = tempfile::tempdir().unwrap();
    run_tool("yosys", folder.path(), &[("m.v", text)], &["-q", "-p", script, "m.v"]);
    let design = support::load(&folder.path().join("gates.v"));
    let table = sequence(&design, 60);
    assert!(!table.lines().last().unwrap().contains('X'), "{table}");
    let delayed = text.replace("n <= 1", "n <= #1 1");
    assert_passes(icarus(
        &delayed,
        &export(&design, &setup(Scan::None), &table, PatternFormat::VerilogTestbench),
    ));
}

#[test]
fn what_cannot_be_read_is_refused() {
    let module = |body: &str| format!("module m (input c, a, output y);\n{body}\nendmodule\n");
    let wide = "wire [1048575:0] p, q, r;";
    for (text, code) in [
        (module("`define A `A `A\nassign y = `A;"), "too-deep"),
        (module("`define A `A\nassign y = `A;"), "too-deep"),
        ("`include \"m.v\"\n".to_owned() + &module(""), "too-deep"),
        (module("assign y = `NOWHERE;"), "syntax"),
        (module("`ifdef A\n"), "syntax"),
        (module("always @(c) if (c) y = a;"), "unsupported"),
        (
            module("s #(.Nope(1)) u (a, y);")
                + "module s (input a, output y); buf (y, a); endmodule",
            "bad-connection",
        ),
        (module("wire [2:0] w; not g [1:0] (w, a);"), "bad-connection"),
        (
            "module m (input a, e, inout p, output y); bufif1 (p, a, e); buf (y, p); endmodule"
                .into(),
            "unsupported",
        ),
        (module(&format!("{wide} wire [1048575:0] s, t;")), "too-large"),
        (module(&format!("{wide} assign p = q & r | q ^ r;")), "too-large"),
        (module(&format!("{wide} assign y = ^(p & q | p ^ r);")), "too-large"),
        (module(&"not(y,a);".repeat(4_000_001)), "too-large"),
    ] {
        let result = Design::load(Source::new([SourceFile::new("m.v", &*text)]));
        assert_eq!(cause(result).0, code, "{}", &text[..text.len().min(99)]);
    }
}
