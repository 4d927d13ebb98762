`timescale 1ns / 1ps
// Hierarchy, buses in both directions, and every supported operator.
module half (input a, b, output sum, carry);
  xor #1 (sum, a, b);
  and g (carry, a, b);
endmodule

(* top *)
module structure (clk, rst_n, en, a, b, s, y, z, q, t);
  input clk, rst_n, en;
  input [3:0] a;
  input [0:2] b;
  input signed [1:0] s;
  output [7:0] y;
  output [5:0] z;
  output reg [2:0] q;
  output reg t = 1'b1;
  wire [1:0] pair;
  wire \odd.name = ^a;
  supply1 high;

  half first (a[0], b[0], pair[0], pair[1]), second (.b(~a[1]), .a(high), .sum(z[0]), .carry());
  assign y[3:0] = en ? a ^ {b, 1'b1} : s & 4'sb1110, y[7:4] = ~{2{pair}} | s;
  assign z[5:1] = {a == 4'd9, !b || &s && en, ~|a[2:1], a[3] ~^ b[2] & \odd.name , a[2:0] != b};

  always @(posedge clk or negedge rst_n)
    if (!rst_n) q[1:0] <= 2'h2;
    else begin
      q <= {q[1:0], en};
      if (a[0]) q[0] <= q[1] ^ b[1];
    end
  always @(posedge clk) if (en) t <= ~t;
endmodule
