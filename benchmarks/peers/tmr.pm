// examples/redundancy, machine TMR, as a PRISM user would write it: one step is one iteration.
dtmc

const double p = 0.999998;

module first
  m1 : [0..1] init 1;
  [read] m1=1 -> p : true + 1-p : (m1'=0);
  [read] m1=0 -> true;
endmodule
module second = first [m1=m2] endmodule
module third = first [m1=m3] endmodule

label "operational" = m1+m2+m3 > 1;
