-- Table I of W. Zhang, "Modified Particle Swarm Optimization Combined with Trigonometric Function
-- and Variable Neighborhood Search", Journal of Computers 7(6), 2012.
-- The function and its dimension, then the means of LPSO, FPSO, RPSO and TFVNS-PSO.
return {
  {"rosenbrock", 20, 1039, 690.1, 20.8, 2.9094},
  {"rosenbrock", 80, 3403, 20011, 484.8, 38.9435},
  {"rosenbrock", 140, 62010, 66989, 1719, 123.573},
  {"rosenbrock", 200, 124344, 85569, 10288, 251.632},
  {"rastrigin", 20, 94.34, 67.3, 6.749, 3.1193},
  {"rastrigin", 80, 694.4, 376.6, 65.22, 51.8321},
  {"rastrigin", 140, 1200, 928.5, 164.2, 131.152},
  {"rastrigin", 200, 1859, 1005, 241.4, 216.516},
  {"sphere", 20, 6.874, 7.91, 9.037, 0},
  {"sphere", 80, 91.55, 65.34, 10.76, 0.2341},
  {"sphere", 140, 195.8, 95.04, 18.39, 1.1845},
  {"sphere", 200, 261.9, 193.6, 25.86, 3.9817},
  {"griewank", 20, 0.45, 0.27, 0.02, 0.0018},
  {"griewank", 80, 0.87, 0.66, 0.13, 0.0013},
  {"griewank", 140, 0.93, 0.79, 0.11, 0.004},
  {"griewank", 200, 1, 0.9, 0.05, 0.0255},
  {"schaffer", 20, 0.06, 0.05, 0.03, 0.0372},
  {"schaffer", 80, 0.16, 0.15, 0.07, 0.0781},
  {"schaffer", 140, 0.22, 0.21, 0.08, 0.1526},
  {"schaffer", 200, 0.27, 0.25, 0.08, 0.1847},
}
