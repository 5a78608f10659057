// pagmo's side of the benchmarks.
//   pagmo pso DIM PARTICLES ITERATIONS       prints nanoseconds per evaluation
//   pagmo cec FUNCTION DIM POINTS SECONDS    the same
//   pagmo nsga2 SIZE GENERATIONS SEED        prints seconds, and the last population's objectives
//   pagmo sade|de1220|cmaes FUNCTION DIM EVALUATIONS SEED   prints the best value on CEC2013
#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de1220.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <pagmo/problems/cec2013.hpp>
#include <pagmo/problems/rastrigin.hpp>
#include <pagmo/problems/zdt.hpp>

#include <chrono>
#include <cstdio>
#include <string>

using Clock = std::chrono::steady_clock;

static double seconds_since(Clock::time_point began) {
  return std::chrono::duration<double>(Clock::now() - began).count();
}

// Inertia 0.7298, c1 = c2 = 1.49618, a speed limit of half the box, and the global topology.
static double time_pso(unsigned dim, unsigned particles, unsigned iterations) {
  auto began = Clock::now();
  pagmo::population swarm{pagmo::rastrigin{dim}, particles, 1};
  pagmo::algorithm pso{pagmo::pso{iterations, 0.7298, 1.49618, 1.49618, 0.5, 1, 1, 4, false, 1}};
  swarm = pso.evolve(swarm);
  return seconds_since(began) / swarm.get_problem().get_fevals();
}

// Calls the function directly, without the checks that pagmo::problem adds.
static double time_cec(unsigned function, unsigned dim, unsigned points, double seconds) {
  pagmo::cec2013 suite{function, dim};
  pagmo::population batch{suite, points, 1};
  double evaluations = 0;
  auto began = Clock::now();
  for (; seconds_since(began) < seconds; evaluations += points)
    for (const auto &x : batch.get_x())
      suite.fitness(x);
  return seconds_since(began) / evaluations;
}

static void run_nsga2(unsigned size, unsigned generations, unsigned seed) {
  auto began = Clock::now();
  pagmo::population population{pagmo::zdt{1, 30}, size, seed};
  population = pagmo::nsga2{generations, 0.9, 20, 1.0 / 30, 20, seed}.evolve(population);
  std::printf("%g\n", seconds_since(began));
  for (const auto &f : population.get_f())
    std::printf("%.17g %.17g\n", f[0], f[1]);
}

static pagmo::algorithm optimiser(const std::string &name, unsigned generations, unsigned seed) {
  const double tolerance = 1e-10;
  if (name == "sade")
    return pagmo::algorithm{pagmo::sade{generations, 2, 1, tolerance, tolerance, false, seed}};
  if (name == "de1220")
    return pagmo::algorithm{pagmo::de1220{generations,
                                          pagmo::de1220_statics<void>::allowed_variants, 1,
                                          tolerance, tolerance, false, seed}};
  return pagmo::algorithm{
      pagmo::cmaes{generations, -1, -1, -1, -1, 0.3, tolerance, tolerance, false, true, seed}};
}

// A population that has converged starts again, until the evaluations are spent.
static double solve_cec(const std::string &name, unsigned function, unsigned dim,
                        unsigned evaluations, unsigned seed) {
  const unsigned size = 50;
  double best = HUGE_VAL;
  for (unsigned spent = 0; spent + 2 * size <= evaluations; seed += 1000) {
    pagmo::population population{pagmo::cec2013{function, dim}, size, seed};
    population = optimiser(name, (evaluations - spent) / size - 1, seed).evolve(population);
    spent += population.get_problem().get_fevals();
    best = std::min(best, population.champion_f()[0]);
  }
  return best;
}

int main(int argc, char **argv) {
  std::string mode = argc > 1 ? argv[1] : "";
  auto count = [&](int index) { return static_cast<unsigned>(std::stoul(argv[index])); };
  if (mode == "pso" && argc == 5)
    std::printf("%g\n", 1e9 * time_pso(count(2), count(3), count(4)));
  else if (mode == "cec" && argc == 6)
    std::printf("%g\n", 1e9 * time_cec(count(2), count(3), count(4), std::stod(argv[5])));
  else if (mode == "nsga2" && argc == 5)
    run_nsga2(count(2), count(3), count(4));
  else if (argc == 6)
    std::printf("%.17g\n", solve_cec(mode, count(2), count(3), count(4), count(5)));
  else
    return 2;
}
