# What a faulty adder answered.
a1 a0 b1 b0 cin | cout s1 s0
0  0  0  0  0   | 0    0  0
0  1  0  1  0   | 0    1  0
0  1  0  0  1   | 0    0  0
1  1  0  0  1   | 0    1  0
1  0  1  0  0   | 1    0  0
1  1  0  1  0   | 1    0  0
0  0  1  1  0   | 0    1  1
1  1  1  1  1   | 1    1  1
