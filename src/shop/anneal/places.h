/* Finds modes and places on machines for a move. */
#ifndef STARLING_SHOP_ANNEAL_PLACES_H
#define STARLING_SHOP_ANNEAL_PLACES_H

#include "core/random.h"
#include "shop/anneal/network.h"

#define NO_MODE UINT32_MAX

/* A place for an operation: behind a node of a mode's machine. */
typedef struct {
  uint32_t mode, before;
} Place;

static inline bool by_chance(Random *random, double probability) {
  return random_uniform(random) < probability;
}

static inline uint32_t machine_neighbour(const Network *network, uint32_t node, bool forwards) {
  return forwards ? network->nodes[node].after : network->nodes[node].before;
}

static inline Time middle_of(const Vertex *node) { return node->finish - node->duration / 2; }

/* NO_MODE if the operation cannot run there. */
uint32_t mode_on_machine(const Shop *shop, uint32_t op, uint32_t machine);

/* A random place on another of its machines, at a time that suits its job. It must have several. */
Place place_elsewhere(const Network *network, uint32_t op, Random *random);

#endif
