#include "solvers/swarm.h"

#include "core/vec_random.h"

VEC_INLINE void move_part(Swarm *swarm, size_t first, size_t count, const Pull *pulls, size_t part,
                          Boundary boundary, bool draws_factors) {
  const Domain domain = swarm->context->domain;
  const double *speed_limit = swarm->speed_limit;
  const Points positions = swarm->x, velocities = swarm->velocity, bests = swarm->best_x;
  VecRandom random = vec_random_open(swarm->context->random, part);
  for (size_t i = 0; i < count; i++) {
    const Pull pull = pulls[i];
    double *position = points_row(positions, first + i),
           *velocity = points_row(velocities, first + i);
    const double *own = points_row(bests, first + i), *leader = pull.leader;
    for (size_t d = part * VEC_LANES; d < simd_padded(domain.dim); d += SIMD_WIDTH) {
      Vec r1 = vec_all(1), r2 = vec_all(1);
      if (draws_factors)
        vec_random_pair(&random, &r1, &r2);
      Vec x = vec_load(position + d), limit = vec_load(speed_limit + d);
      Vec v = pull.inertia * vec_load(velocity + d) +
              pull.cognitive * r1 * (vec_load(own + d) - x) +
              pull.social * r2 * (vec_load(leader + d) - x);
      v = vec_clamp(v, -limit, limit);
      /* A dying velocity would settle on a subnormal number, where arithmetic is very slow. */
      v = vec_select(vec_abs(v) < vec_all(0x1p-1000), vec_all(0), v);
      Vec moved = x + v,
          inside = vec_clamp(moved, vec_load(domain.lower + d), vec_load(domain.upper + d));
      vec_store(position + d, boundary <= BOUNDARY_CLAMP ? inside : moved);
      vec_store(velocity + d,
                boundary == BOUNDARY_ABSORB ? vec_select(inside == moved, v, vec_all(0)) : v);
    }
  }
  vec_random_close(&random, swarm->context->random, part);
}

static void move(Swarm *swarm, size_t first, size_t count, const Pull *pulls, Flight flight) {
  for (size_t part = 0; part < VEC_PARTS; part++) {
    /* Constant arguments give the usual case a loop without branches. */
    if (flight.draws_factors && flight.boundary == BOUNDARY_ABSORB)
      move_part(swarm, first, count, pulls, part, BOUNDARY_ABSORB, true);
    else
      move_part(swarm, first, count, pulls, part, flight.boundary, flight.draws_factors);
  }
}

const SwarmKernels VEC_EXPORT(swarm_kernels) = {move};
