// The roots found so far of a problem with real unknowns, arranged for finding the nearest ones.
#ifndef PS_SOLVE_EXTRACTOR_ATLAS_H
#define PS_SOLVE_EXTRACTOR_ATLAS_H

#include "solve/system.h"

enum { PS_MAX_NEIGHBOURS = 6 };

typedef struct {
  double key; // a projection that never exceeds the distance between two points
  size_t root;
} ps_atlas_entry;

typedef struct {
  const ps_system *system;
  size_t count, root_capacity, entry_capacity;
  ps_coordinate *roots;    // rows, in the order found
  ps_atlas_entry *entries; // by rising key
} ps_atlas;

// Roots with the same discrete coordinates as some point, nearest first.
typedef struct {
  int count;
  size_t root[PS_MAX_NEIGHBOURS];
  double distance[PS_MAX_NEIGHBOURS]; // the largest difference, as a share of the box's width
} ps_neighbours;

void ps_atlas_free(ps_atlas *atlas);
ps_status ps_atlas_add(ps_atlas *atlas, const ps_coordinate *root);
void ps_atlas_find(const ps_atlas *atlas, const ps_coordinate *x, int wanted, ps_neighbours *found);

static inline const ps_coordinate *ps_atlas_root(const ps_atlas *atlas, size_t root) {
  return atlas->roots + root * atlas->system->n;
}

#endif
