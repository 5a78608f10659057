-- The figures printed in Z. Wu, S. Zhang and T. Wang, "A cooperative particle swarm optimization
-- with constriction factor based on simulated annealing", Computing 100(8), 2018.
return {
  -- Table 1: the schedule, its best and mean value, and the percentage of trapped runs.
  schedules = {
    {"constant", 1.0054, 0.9802, 19},
    {"linear", 1.0054, 0.9799, 15},
    {"concave", 1.0052, 0.9833, 4},
    {"convex", 1.0054, 0.9838, 11},
    {"exponential", 1.0049, 0.9826, 10},
  },
  -- Tables 3 to 5: f1 to f12, with the means of SA-CPSO and LDIW-PSO.
  functions = {
    {"sphere", 1.33142e-7, 2.96813e-6},
    {"schwefel_2_22", 0.000279646, 0.00174443},
    {"schwefel_1_2", 6.83989e-8, 5.94789e-6},
    {"schwefel_2_21", 8.92793e-5, 0.00190316},
    {"rosenbrock", -7167.14, -4.61934e53},
    {"step", 0, 0},
    {"quartic", 0.616765, 0.633663},
    {"schwefel", -71.035, -6.2685e41},
    {"rastrigin", 0.000306283, 0.206608},
    {"ackley", 0.000433824, 0.00458538},
    {"griewank", 5.36441e-8, 2.06929e-6},
    {"penalized", -15.3196, -15.323},
  },
}
