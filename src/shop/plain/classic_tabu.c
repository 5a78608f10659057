#include "shop/plain/classic_tabu.h"

/* Slides the operation past one neighbour after another, and offers each place. Its estimate is the
 * longest path through the operation. */
static void slide(Choice *choice, uint32_t op, bool forwards) {
  const Walk *walk = choice->walk;
  const Node *nodes = choice->nodes;
  const Node *node = &nodes[op];
  uint32_t job_next = next_in_job(node, forwards);
  Time ready = lead(nodes, next_in_job(node, !forwards), forwards);
  Time rest = lead(nodes, job_next, !forwards);

  Time reached = lead(nodes, next_on_machine(node, !forwards), forwards);
  uint32_t passed = next_on_machine(node, forwards);
  for (uint32_t count = 1; passed != walk->graph.none; count++) {
    const Node *other = &nodes[passed];
    if (may_close_cycle(&walk->graph, job_next, passed, forwards))
      return;

    reached =
        time_later(reached, lead(nodes, next_in_job(other, !forwards), forwards)) + other->duration;
    if ((double)(reached + node->duration + rest) > choice->allowed.cost)
      return;

    passed = next_on_machine(other, forwards);
    Time estimate = time_later(reached, ready) + node->duration +
                    time_later(rest, lead(nodes, passed, !forwards));
    Move move = {(double)estimate, op, node->mode,
                 forwards ? node->place + count : node->place - count};
    choice_consider(choice, move, walk->mode_bans[node->mode], promises_record(walk, estimate));
  }
}

static Move choose(Walk *walk) {
  const Shop *shop = walk->graph.shop;
  Choice choice = walk_begin_choice(walk, false);
  for (uint32_t k = 0; k < walk->path_length; k++) {
    uint32_t op = walk->path[k];
    for (uint32_t mode = shop->first_mode[op]; mode < shop->first_mode[op + 1]; mode++)
      if (mode != choice.nodes[op].mode)
        choice_offer_mode(&choice, op, mode, (Appraisal){.may_aspire = true});
  }
  for (uint32_t k = 0; k < walk->path_length; k++) {
    slide(&choice, walk->path[k], true);
    slide(&choice, walk->path[k], false);
  }

  Move move = choice_made(&choice);
  walk->mode_bans[choice.nodes[move.op].mode] = walk->clock + 1 + ((ClassicTabu *)walk)->tenure;
  return move;
}

int64_t classic_tabu_improve(ClassicTabu *tabu, Schedule schedule, int64_t evals,
                             const Allowance *allowance) {
  return walk_improve(&tabu->walk, choose, schedule, evals, allowance);
}
