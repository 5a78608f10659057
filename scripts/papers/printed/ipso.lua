-- The figures printed in B. Chen, L. Liu, K. Su, H. Zhang and M. Li, "Chaos Adaptive Improved
-- Particle Swarm Optimization Algorithm and its Multi-objective Optimization Solution", 2018.
-- Each row has GD, SP and seconds.
return {
  problems = {
    {"sch1", 3.44e-4, 0.0034, 2.023},
    {"sch2", 3.36e-4, 0.0037, 2.134},
    {"zdt3", 3.27e-4, 0.0031, 2.213},
  },
  solvers = {
    {"ipso", 3.36e-4, 0.0034, 2.123},
    {"nsga2", 3.53e-4, 0.0036, 2.402},
    {"mopso", 3.55e-4, 0.0040, 0.076},
  },
}
