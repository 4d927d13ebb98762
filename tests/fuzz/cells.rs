//! Cell libraries, their Verilog models, and the netlists that use them.

use super::*;

const NETLIST: &str = "module top (clk, rn, se, si, a, b, .y({y, z}), so);
input clk, rn, se, si, a, b; output y, z, so; wire [1:0] w;
GATE g (.CK(clk), .A(se), .Y(gated));
INV i [1:0] (.A({a, p}), .Y(w));
HA h (.A(w[0]), .B(w[1]), .Y(s), .Z(c));
AOI o (.A(s), .B(c), .C(b), .Y(n));
XA x (.A(n), .B(l), .C(q), .Y(z));
MUX m (.A(a), .B(f), .C(r), .Y(d));
TBUF t (.A(d), .OFF(a), .Y(y)), u (.A(s), .OFF(b), .Y(y));
SDFF r1 (.A(n), .CK(gated), .RN(rn), .SE(se), .SI(si), .Y(p), .Z(so));
DFFN r2 (.A(c), .CK(clk), .Y(q));
DFFRS r3 (.A(q), .CK(clk), .RN(rn), .SN(b), .Z(r));
DFF2 r4 (.D(w), .CK(clk), .Y(f));
LATCH r5 (.A(p), .CK(a), .Y(l));
endmodule\n";

fn check(netlist: &str, library: &str) -> Result<(), Error> {
    let files = [SourceFile::new("top.v", netlist), SourceFile::new("library", library)];
    let design = Design::load(Source::new(files))?;
    let mut request = Generate::default();
    request.effort = Effort::Fast;
    let report = design.run(request).unwrap();
    let mut request = ListFaults::default();
    request.setup.fault_list = Some(SourceFile::new("list", report.list.names.join("\n")));
    if !report.list.names.is_empty() {
        assert_eq!(design.run(request).unwrap().names, report.list.names);
    }
    let mut request = ExportPatterns::default();
    (request.patterns, request.format) =
        (Some(SourceFile::new("t", report.table)), PatternFormat::Stil);
    assert!(design.run(request).err().is_none_or(|error| error.problems[0].code == "partial-scan"));
    Ok(())
}

#[test]
fn libraries() {
    fuzz(&["gates.lib", "gates.v"].map(sample), |library| check(NETLIST, library));
}

#[test]
fn netlists() {
    let library = sample("gates.lib");
    fuzz(&[NETLIST.to_owned()], |netlist| check(netlist, &library));
}
