// Adding vertices to a network. Private to network.c, which decides what to add.
#ifndef PS_EXPR_NETWORK_STORE_H
#define PS_EXPR_NETWORK_STORE_H

#include "expr/network.h"

// factor * vertex^power. A constant has the power 0 and the vertex -1.
typedef struct {
  ps_interval factor;
  int vertex, power;
} ps_power_term;

typedef struct {
  ps_network *network;
  size_t vertex_capacity, term_count, term_capacity, polynomial_count, polynomial_capacity;
  // To find a vertex again: by vertex, the last one built on it, and the one before on its operand.
  struct ps_vertex_links {
    int last, previous;
  } * links;
  size_t link_capacity;
} ps_network_store;

// Each gives the vertex, which is an old one if that is certainly the same.
ps_status ps_store_vertex(ps_network_store *store, ps_vertex vertex, int *index);
ps_status ps_store_operation(ps_network_store *store, ps_node node, int *index);
ps_status ps_store_power(ps_network_store *store, int base, int power, int *index);
// It reorders and overwrites the terms.
ps_status ps_store_sum(ps_network_store *store, ps_power_term *terms, size_t count, int *index);

// Arithmetic on coefficients, which stays exact where it can so that equal ones are seen to be.
ps_interval ps_coefficient_product(ps_interval a, ps_interval b);

#endif
