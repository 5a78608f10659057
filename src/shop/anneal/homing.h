/* How an anneal brings a network back to the old plan of a shop that has one. */
#ifndef STARLING_SHOP_ANNEAL_HOMING_H
#define STARLING_SHOP_ANNEAL_HOMING_H

#include "core/random.h"
#include "shop/anneal/network.h"
#include "shop/decoder.h"

/* Writes the network's placements as the decoder would have them. Its timing must be complete. */
void homing_place(Network *network, const Decoder *model, Holding *holding);

/* The number of changes in those placements, made smooth: one that is nearly undone counts less. */
double homing_distance(const Network *network, double usual_duration);

/* Begins a trial in which an operation, perhaps with others of its job, goes back to its old
 * machine and its old neighbour. False if it found none to move; the trial must then be undone. */
bool homing_move(Network *network, Random *random);

#endif
