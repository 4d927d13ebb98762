// Input for Yosys, which makes flip-flops with enables and with both kinds of reset from it.
module parity (input [2:0] a, output y);
  assign y = ^a;
endmodule

module behaviour (input clk, rst, clear_n, en, input [3:0] a, b, output reg [3:0] sum, output reg [1:0] held,
                  output reg odd, output less);
  wire p;
  parity inner (a[2:0], p);
  assign less = a < b;
  always @(posedge clk) if (rst) sum <= 4'd5; else if (en) sum <= sum + (a & b);
  always @(posedge clk) if (!en) held <= rst ? 2'd1 : b[1:0];
  always @(posedge clk or negedge clear_n) if (!clear_n) odd <= 1; else if (b[3]) odd <= p;
endmodule
