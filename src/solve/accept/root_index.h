// The roots found so far of a problem with real unknowns, arranged for finding the nearest ones.
#ifndef PS_SOLVE_ACCEPT_ROOT_INDEX_H
#define PS_SOLVE_ACCEPT_ROOT_INDEX_H

#include "solve/newton/system.h"

enum { PS_MAX_NEIGHBOURS = 6 };

typedef struct {
  double key; // a projection that never exceeds the distance between two points
  size_t root;
} ps_root_index_entry;

typedef struct {
  const ps_system *system;
  size_t count, root_capacity, entry_capacity;
  ps_coordinate *roots;         // rows, in the order found
  ps_root_index_entry *entries; // by rising key
} ps_root_index;

// Roots with the same discrete coordinates as some point, nearest first.
typedef struct {
  int count;
  size_t root[PS_MAX_NEIGHBOURS];
  double distance[PS_MAX_NEIGHBOURS]; // the largest difference, as a share of the box's width
} ps_neighbours;

void ps_root_index_free(ps_root_index *index);
ps_status ps_root_index_add(ps_root_index *index, const ps_coordinate *root);
void ps_root_index_find(const ps_root_index *index, const ps_coordinate *x, int wanted,
                        ps_neighbours *found);

static inline const ps_coordinate *ps_root_index_root(const ps_root_index *index, size_t root) {
  return index->roots + root * index->system->n;
}

#endif
