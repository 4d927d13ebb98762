// The models of gates.lib. The delays keep a simulator clear of races.
`timescale 1ns / 1ps
`define GATE_DELAY #1
`define BOTH(a, b) ((a) & \
                    (b))

primitive choose (y, a, b, s);
  output y; input a, b, s;
  table
    0 ? 0 : 0;  1 ? 0 : 1;
    ? 0 1 : 0;  ? 1 1 : 1;
    0 0 x : 0;  1 1 x : 1;
  endtable
endprimitive

primitive store (q, d, ck, clear, set, notifier);
  output q; reg q; input d, ck, clear, set, notifier;
  table
    ? ?    1    ?    ? : ? : 0;
    ? ?    0    1    ? : ? : 1;
    0 (01) 0    0    ? : ? : 0;
    1 r    0    0    ? : ? : 1;
    ? n    0    0    ? : ? : -;
    * ?    0    0    ? : ? : -;
    ? ?    (?0) 0    ? : ? : -;
    ? ?    0    (?0) ? : ? : -;
    ? ?    ?    ?    * : ? : x;
  endtable
endprimitive

// A latch that is written with edges.
primitive pass (q, d, g);
  output q; reg q; input d, g;
  table
    *    0    : ? : -;
    ?    (?0) : ? : -;
    (?0) 1    : ? : 0;
    (?1) 1    : ? : 1;
    0    (?1) : ? : 0;
    1    (?1) : ? : 1;
  endtable
endprimitive

`celldefine
module INV (Y, A); output Y; input A; not `GATE_DELAY (Y, A); endmodule
module CKINV (Y, A); output Y; input A; not (strong0, strong1) (Y, A); endmodule
module CKBUF (Y, A); output Y; input A; buf (Y, A); endmodule
module AOI (Y, A, B, C, VDD, VSS);
  output Y; input A, B, C; inout VDD, VSS;
  assign `GATE_DELAY Y = ~(`BOTH(A, B) | C);
  specify
    specparam rise = 0.1:0.2:0.3;
    if (B && !C) (A => Y) = (rise, 0.1);
  endspecify
endmodule
module XA #(parameter Invert = 1, parameter real Delay = 1.0) (output Y, input A, B, C);
`ifdef NEVER
  this is not Verilog
`elsif GATE_DELAY
  assign #Delay Y = A & (B ^ (Invert ? ~C : C));
`else
  `ifndef NEVER nor this `endif
`endif
endmodule
module MUX (Y, A, B, C); output Y; input A, B, C; choose #1 (Y, A, B, C); endmodule
module HA (Y, Z, A, B); output Y, Z; input A, B; xor #1 (Y, A, B); and #(1, 1) (Z, A, B); endmodule
module TIE (Y, Z); output Y, Z; pullup (Y); pulldown (Z); endmodule
module TBUF (Y, A, OFF); output Y; input A, OFF; bufif0 #1 (Y, A, OFF); endmodule
module DFF (Y, Z, A, CK);
  output Y, Z; input A, CK; reg notifier;
  store #20 (q, A, CK, 1'b0, 1'b0, notifier);
  buf (Y, q); not (Z, q);
endmodule
module DFFN (output reg Y, input A, CK); always @(negedge CK) Y <= #20 A; endmodule
module DFFE (Y, A, B, CK);
  output Y; input A, B, CK; reg notifier;
  choose (d, q, A, B);
  store #20 (q, d, CK, 1'b0, 1'b0, notifier);
  buf (Y, q);
endmodule
module DFFRS (Y, Z, A, CK, RN, SN);
  output Y, Z; input A, CK, RN, SN; reg notifier;
  store #20 (q, A, CK, !RN, !SN, notifier);
  buf (Y, q); and (Z, !q, SN);
endmodule
module SDFF (Y, Z, A, CK, RN, SE, SI);
  output Y, Z; input A, CK, RN, SE, SI; reg notifier;
  choose (d, A, SI, SE);
  store #20 (q, d, CK, !RN, 1'b0, notifier);
  buf (Y, q); not (Z, q);
endmodule
module LATCH (Y, A, CK); output Y; input A, CK; pass #20 (Y, A, CK); endmodule
module GATE (Y, A, CK);
  output Y; input A, CK; reg m;
  always @(CK or A) if (!CK) m <= A;
  and (Y, CK, m);
endmodule
module DFF2 (output reg Y, Z, input [1:0] D, input CK); always @(posedge CK) {Y, Z} <= #20 D; endmodule
module UNUSED (output Y, input A); assign Y = A + 1; endmodule
`endcelldefine
