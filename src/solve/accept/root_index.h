// The roots found so far of a problem with real unknowns, arranged for finding those near a point.
#ifndef PS_SOLVE_ACCEPT_ROOT_INDEX_H
#define PS_SOLVE_ACCEPT_ROOT_INDEX_H

#include "solve/problem.h"

enum { PS_MAX_NEIGHBOURS = 6 }; // enough extractors to surround a start in three dimensions

typedef struct {
  uint64_t lattice; // a hash of the discrete coordinates
  double key;       // a projection that never exceeds the distance between two points
  size_t root;
} ps_root_index_entry;

// It starts zeroed, but for `problem`. Distances are shares of the box's width.
typedef struct {
  const ps_problem *problem;
  size_t count, root_capacity, entry_capacity;
  ps_coordinate *roots;         // in the order found: a row of coordinates, then one of radii
  ps_root_index_entry *entries; // in runs, each by lattice and then by key
  double reach;                 // the widest root, along the projection
} ps_root_index;

// Roots with the same discrete coordinates as some point, nearest first.
typedef struct {
  int count;
  size_t root[PS_MAX_NEIGHBOURS];
  double distance[PS_MAX_NEIGHBOURS]; // the largest difference
} ps_neighbours;

void ps_root_index_free(ps_root_index *index);

// Each real coordinate of the root is within its `radius` of the truth; NULL stands for zeros.
ps_status ps_root_index_add(ps_root_index *index, const ps_coordinate *root,
                            const ps_coordinate *radius);

// The number of a root whose enclosure meets this one, or -1.
ptrdiff_t ps_root_index_match(const ps_root_index *index, const ps_coordinate *x,
                              const ps_coordinate *radius);

void ps_root_index_find(const ps_root_index *index, const ps_coordinate *x, int wanted,
                        ps_neighbours *found);

static inline const ps_coordinate *ps_root_index_root(const ps_root_index *index, size_t root) {
  return index->roots + 2 * root * index->problem->unknown_count;
}

#endif
