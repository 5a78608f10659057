/* The variable neighbourhood search of mbo's variant "vns", on the best bird.
 *
 * Its neighbourhoods are: two operations of different jobs swap their order keys; one order key is
 * drawn again; an operation takes another machine. A round shakes the bird in one of them, and then
 * tries random neighbours one after another. The next round starts over at the first neighbourhood
 * if the bird has improved, and otherwise takes the next. */
#ifndef STARLING_SHOP_MBO_SEARCH_H
#define STARLING_SHOP_MBO_SEARCH_H

#include "solvers/shared/swarm.h"

typedef struct {
  Swarm *swarm;
  size_t bird;
  size_t round;
  size_t tried;         /* points in this round, of which the first is the shaken bird */
  size_t neighbourhood; /* that shakes it */
  Points current, trial;
  Score current_score;
} BirdSearch;

/* Changes the keys in a neighbourhood drawn at random. */
void bird_search_draw_neighbour(const SolverContext *context, double *keys);

/* The swarm's arena says whether memory ran out. */
void bird_search_init(BirdSearch *search, Swarm *swarm);

void bird_search_begin(BirdSearch *search);
bool bird_search_over(const BirdSearch *search);

/* One point at a time. Telling returns whether the bird has just improved. */
Points bird_search_ask(BirdSearch *search);
bool bird_search_tell(BirdSearch *search, Score score);

#endif
